//! A page's markup, styles and scripts, joined into one file around its data.

use std::io::{self, Write};

/// The files of one directory here, by their names.
macro_rules! files {
    ($dir:literal: $($name:literal)+) => {
        &[$(include_str!(concat!($dir, "/", $name))),+]
    };
}

const SHARED_STYLE: &str = include_str!("shared/page.css");

const SHARED_SCRIPTS: &[&str] =
    files!("shared": "dom.js" "format.js" "theme.js" "choice.js" "address.js" "keys.js" "toast.js");

pub(super) const BLAME: Page = Page {
    markup: include_str!("blame/page.html"),
    styles: files!("blame": "controls.css" "page.css"),
    scripts: files!("blame":
        "weave.js" "view.js" "regions.js" "search.js" "commit.js" "palette.js" "row.js" "listing.js"
        "selection.js" "surface.js" "timeline.js" "overview.js" "heading.js" "card.js" "finder.js"
        "place.js" "page.js" "keyboard.js" "pointer.js" "main.js"
    ),
};

pub(super) const OWNERS: Page = Page {
    markup: include_str!("owners/page.html"),
    styles: files!("owners": "page.css"),
    scripts: files!("owners":
        "tree.js" "colors.js" "canvas.js" "layout.js" "map.js" "chart.js" "panels.js" "cards.js"
        "place.js" "page.js" "keyboard.js" "pointer.js" "main.js"
    ),
};

pub(super) struct Page {
    markup: &'static str,
    styles: &'static [&'static str],
    /// Modules, each after those that it imports. They become one, so no two may declare one name.
    scripts: &'static [&'static str],
}

impl Page {
    /// Writes the page. `data` writes JSON that has no `<`.
    pub(super) fn write<W: Write>(
        &self,
        out: W,
        data: impl FnOnce(&mut io::BufWriter<W>) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        write!(out, "{}<style>\n{SHARED_STYLE}{}</style>\n", self.markup, self.styles.concat())?;
        out.write_all(br#"<script type="application/json" id="data">"#)?;
        data(&mut out)?;
        out.write_all(b"</script>\n<script type=\"module\">\n")?;
        for script in SHARED_SCRIPTS.iter().chain(self.scripts) {
            without_imports(script).try_for_each(|line| writeln!(out, "{line}"))?;
        }
        out.write_all(b"</script>\n")?;
        out.flush()
    }
}

fn without_imports(script: &str) -> impl Iterator<Item = &str> {
    let mut continues = false;
    script.lines().filter(move |line| {
        let is_import = continues || line.starts_with("import ");
        continues = is_import && !line.ends_with(';');
        !is_import
    })
}

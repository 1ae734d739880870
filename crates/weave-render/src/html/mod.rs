//! A [`Blame`] as one web page, which holds every earlier version too; and the owners of a tree as another.

mod data;
mod owners;
mod text;
mod versions;

use std::io::{self, Write};

use weave_engine::Blame;

pub use self::owners::write_owners;
use crate::Lookup;

/// The page up to its data.
const HEAD: &str = concat!(
    include_str!("page.html"),
    "<style>\n",
    include_str!("page.css"),
    include_str!("code.css"),
    "</style>\n<script type=\"application/json\" id=\"data\">",
);

/// The page after its data. The scripts share one scope.
const TAIL: &str = concat!(
    "</script>\n<script type=\"module\">\n",
    include_str!("script/weave.js"),
    include_str!("script/view.js"),
    include_str!("script/format.js"),
    include_str!("script/hues.js"),
    include_str!("script/palette.js"),
    include_str!("script/row.js"),
    include_str!("script/listing.js"),
    include_str!("script/card.js"),
    include_str!("script/charts.js"),
    include_str!("script/main.js"),
    "</script>\n",
);

/// Writes a self-contained page that shows `blame` under the title `path`.
///
/// `lookup` turns an author's name and address into those to show, as a `.mailmap` does.
///
/// The page holds all the text that the file ever had, also what was removed. Content, names and
/// messages go into it only as JSON strings, and its script shows them only as text.
///
/// ```
/// use weave_engine::{CommitId, History};
///
/// let (mut history, id) = (History::new(), CommitId::from_hash(b"first id"));
/// history.add(id, &[], b"hello\n")?;
/// let mut page = Vec::new();
/// let blame = history.version(id)?.blame();
/// weave_render::html::write(&mut page, &blame, b"hello.txt", &())?;
/// assert!(page.starts_with(b"<!doctype html>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(
    out: &mut impl Write,
    blame: &Blame<'_>,
    path: &[u8],
    lookup: &dyn Lookup,
) -> io::Result<()> {
    let mut out = io::BufWriter::new(out);
    out.write_all(HEAD.as_bytes())?;
    data::write(&mut out, blame, path, lookup)?;
    out.write_all(TAIL.as_bytes())?;
    out.flush()
}

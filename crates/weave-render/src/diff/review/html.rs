//! A review as one web page. It has no script: a fold is a `<details>` element.

use std::fmt;
use std::io::{self, Write};

use bstr::ByteSlice;
use weave_engine::review::{Fate, FileChange, FileSide, Review, Stretch, hunks};
use weave_engine::{Side, Tag};

use super::patch::{context_sign, extent};
use super::text::Compared;
use super::{ReviewPrinter, folds};
use crate::Style;
use crate::diff::header::numbers;
use crate::diff::{joined, lines, paint};
use crate::terminal::sanitize;

const HEAD: &str = concat!(
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n",
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>\n",
    include_str!("page.css"),
    "</style>\n",
);

/// Any bytes as the text of an element, spelt as a terminal would get them.
fn escaped(bytes: &[u8]) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        let text = sanitize(bytes).replace("&", "&amp;").replace("<", "&lt;").replace("\r", "");
        f.write_str(&text.to_str_lossy())
    })
}

impl ReviewPrinter {
    /// Starts a page, for [`ReviewPrinter::write_section`] to add to. It needs no end.
    pub fn write_page_start(&self, out: &mut impl Write, title: &[u8]) -> io::Result<()> {
        writeln!(out, "{HEAD}<title>{}</title>", escaped(title))
    }

    /// Adds a review to a page, below the text `header`. `number` tells it from the page's others.
    pub fn write_section(
        &self,
        out: &mut impl Write,
        number: usize,
        header: &[u8],
        review: &Review,
    ) -> io::Result<()> {
        let page = Self { style: Style::new().quote_paths(false), ..self.clone() };
        writeln!(out, "<article>\n<header><pre>{}</pre>", escaped(header.trim_ascii_end()))?;
        if review.is_folded() {
            writeln!(out, "<p>{} {}.</p>", folds::NO_PATCH, folds::totals(review.totals()))?;
        }
        let files = || review.shown().filter(|file| !file.is_blank()).enumerate();
        writeln!(out, "<nav>")?;
        for (at, file) in files() {
            let (name, counts) = (page.name(file), counts(review, file));
            writeln!(out, "<a href=\"#f{number}-{at}\">{}</a>{counts}", escaped(&name))?;
        }
        writeln!(out, "</nav></header>")?;
        for (at, file) in files() {
            let (name, counts) = (page.name(file), counts(review, file));
            write!(out, "<details class=\"file\" id=\"f{number}-{at}\" open>")?;
            writeln!(
                out,
                "<summary><b>{}</b>{counts}</summary><div class=\"rows\">",
                escaped(&name)
            )?;
            page.write_rows(out, number, review, file)?;
            writeln!(out, "</div></details>")?;
        }
        writeln!(out, "</article>")
    }

    fn write_rows(
        &self,
        out: &mut impl Write,
        number: usize,
        review: &Review,
        file: &FileChange,
    ) -> io::Result<()> {
        let mut notes = self.status_lines(file, [file.old.as_ref(), file.new.as_ref()], false);
        notes.retain(|line| !line.starts_with(b"index "));
        notes.extend(
            (file.is_binary && file.changes_content()).then(|| "Binary files differ".into()),
        );
        notes.extend(file.is_unmerged.then(|| "Unmerged".into()));
        notes
            .iter()
            .try_for_each(|note| writeln!(out, "<p class=\"note\">{}</p>", escaped(note)))?;
        if let Some(line) = folds::relaid(file.stretches()) {
            writeln!(out, "<details class=\"fold\"><summary>{line}</summary>")?;
            for stretch in file.stretches().iter().filter(|stretch| stretch.fate == Fate::Relaid) {
                let both = [Stretch::new(Fate::Changed, stretch.old.clone(), stretch.new.clone())];
                write_heading(out, &both)?;
                write_stretch(out, file.sides(), &both[0], false)?;
            }
            writeln!(out, "</details>")?;
        }
        for hunk in hunks(file.stretches(), self.context) {
            write_heading(out, &hunk)?;
            for stretch in &hunk {
                match stretch.fate {
                    Fate::Left(_) | Fate::Arrived(_) => {
                        self.write_details(out, number, review, stretch)?
                    }
                    _ => write_stretch(out, file.sides(), stretch, false)?,
                }
            }
        }
        Ok(())
    }

    /// A fold that opens to the whole block. Its edits follow, and show while it is closed.
    fn write_details(
        &self,
        out: &mut impl Write,
        number: usize,
        review: &Review,
        at: &Stretch,
    ) -> io::Result<()> {
        let (index, own, other) = match at.fate {
            Fate::Left(index) => (index, "from", "to"),
            Fate::Arrived(index) => (index, "to", "from"),
            _ => return Ok(()),
        };
        let block = &review.moves()[index];
        let sides = review.sides_of(block);
        write!(out, "<details class=\"fold {own}\" id=\"{own}{number}-{index}\"><summary>")?;
        write!(out, "{}", escaped(&folds::line(review, at, self.style)))?;
        if !block.is_copy && [block.from, block.to].iter().all(|&it| review.files()[it].is_shown) {
            write!(out, " <a href=\"#{other}{number}-{index}\">other end</a>")?;
        }
        writeln!(out, "</summary>")?;
        block.stretches.iter().try_for_each(|stretch| write_stretch(out, sides, stretch, true))?;
        writeln!(out, "</details><div class=\"edits\">")?;
        for hunk in hunks(review.move_told_at(at).map_or(&[], |it| &it.stretches), self.context) {
            write_heading(out, &hunk)?;
            hunk.iter().try_for_each(|stretch| write_stretch(out, sides, stretch, true))?;
        }
        writeln!(out, "</div>")
    }
}

fn counts(review: &Review, file: &FileChange) -> String {
    let totals = review.totals_of(file);
    format!("<span><ins>+{}</ins> <del>−{}</del></span>", totals.added, totals.removed)
}

fn write_heading(out: &mut impl Write, hunk: &[Stretch]) -> io::Result<()> {
    let [old, new] = extent(hunk).map(numbers);
    writeln!(out, "<p class=\"note\">@@ -{old} +{new} @@</p>")
}

fn write_stretch(
    out: &mut impl Write,
    sides: [&FileSide; 2],
    stretch: &Stretch,
    is_moved: bool,
) -> io::Result<()> {
    let (mut old, mut new) = (stretch.old.clone(), stretch.new.clone());
    let compared = Compared::new(sides, stretch);
    for (side, tokens) in compared.lines(stretch) {
        let (class, sign, numbers) = match side {
            Side::Equal => ("same", context_sign(stretch, is_moved), [old.next(), new.next()]),
            Side::Removed => ("old", paint::sign(side), [old.next(), None]),
            Side::Inserted => ("new", paint::sign(side), [None, new.next()]),
        };
        let [old, new] =
            numbers.map(|line| line.map(|line| (line + 1).to_string()).unwrap_or_default());
        write!(
            out,
            "<div class=\"{class}\"><i>{old}</i><i>{new}</i><b>{}</b><code>",
            sign.as_bstr()
        )?;
        let is_edited = lines::is_edited(&tokens);
        let class = |token: &weave_engine::HunkToken<'_>| match token.tag() {
            _ if is_edited && token.side() != Side::Equal => "mark",
            Tag::KEYWORD | Tag::PREPROCESSOR => "key",
            Tag::STRING | Tag::NUMBER => "value",
            Tag::COMMENT => "aside",
            _ => "",
        };
        let line = joined(&tokens);
        let (mut body, line_end) = paint::split_line_end(&line);
        for group in tokens.chunk_by(|a, b| class(a) == class(b)) {
            let len: usize = group.iter().map(|token| token.text().len()).sum();
            let text = escaped(body.split_off(..len.min(body.len())).unwrap_or_default());
            match class(&group[0]) {
                "" => write!(out, "{text}")?,
                class => write!(out, "<span class=\"{class}\">{text}</span>")?,
            }
        }
        let end = match line_end {
            [] => "<small> no line end</small>",
            [_, _] if side != Side::Equal => "<small> CRLF</small>",
            _ => "",
        };
        writeln!(out, "{end}</code></div>")?;
    }
    Ok(())
}

//! One file of a patch: its header, and its hunks.

use std::io::{self, Write};
use std::ops::Range;

use bstr::ByteSlice;
use weave_engine::Side;
use weave_engine::review::{Fate, FileChange, FileSide, Review, Stretch, hunks};

use super::text::Compared;
use super::{ReviewPrinter, binary, folds};
use crate::details::hex;
use crate::diff::header::{self, Files, Headings};
use crate::diff::{DiffFile, DiffFormat, lines, paint, words};
use crate::palette::Slot;

/// The old and the new lines of some stretches in a row.
pub(super) fn extent(hunk: &[Stretch]) -> [Range<usize>; 2] {
    let (first, last) = (&hunk[0], &hunk[hunk.len() - 1]);
    [first.old.start..last.old.end, first.new.start..last.new.end]
}

pub(super) fn files([old, new]: [Option<&FileSide>; 2]) -> Files<'_> {
    Files { old: old.map(DiffFile::of), new: new.map(DiffFile::of) }
}

/// What leads a line of context, in a block that moved or elsewhere.
pub(super) fn context_sign(stretch: &Stretch, is_moved: bool) -> &'static [u8] {
    match stretch.fate {
        _ if is_moved => b"|",
        Fate::Relaid => b"~",
        _ => b" ",
    }
}

impl ReviewPrinter {
    pub(super) fn write_file(
        &self,
        out: &mut impl Write,
        review: &Review,
        file: &FileChange,
    ) -> io::Result<()> {
        let (old, new) = (file.old.as_ref(), file.new.as_ref());
        match &file.combined {
            Some(combined) if self.format == DiffFormat::Unified && !review.is_folded() => {
                self.write_combined(out, file, combined)
            }
            None if file.is_unmerged => out
                .write_all(&[b"* Unmerged path ", &*self.style.text(file.path()), b"\n"].concat()),
            _ if file.is_blank() => Ok(()),
            // A patch cannot turn a file into a link or back, except by deleting and creating it.
            _ if file.changes_kind() => {
                let [removed, added] = file.sides().map(|side| 0..side.line_count());
                let all = [Stretch::new(Fate::Changed, removed, 0..0)];
                self.write_sides(out, (review, file), [old, None], &all)?;
                let all = [Stretch::new(Fate::Changed, 0..0, added)];
                self.write_sides(out, (review, file), [None, new], &all)
            }
            _ => self.write_sides(out, (review, file), [old, new], file.stretches()),
        }
    }

    fn write_sides(
        &self,
        out: &mut impl Write,
        (review, file): (&Review, &FileChange),
        sides: [Option<&FileSide>; 2],
        stretches: &[Stretch],
    ) -> io::Result<()> {
        let texts = sides.map(|side| side.map_or(&[][..], FileSide::text));
        let is_binary = file.is_binary && texts[0] != texts[1];
        files(sides).write_title(out, self.style, false)?;
        for line in self.status_lines(file, sides, is_binary && self.binary) {
            header::write_line(out, self.style, &[&line])?;
        }
        match is_binary {
            true if self.binary => return binary::write(out, texts),
            true => return files(sides).write_binary(out, self.style),
            false if stretches.iter().all(|it| it.fate == Fate::Same) || texts == [b""; 2] => {
                return Ok(());
            }
            false => files(sides).write_labels(out, self.style)?,
        }
        if let Some(line) = folds::relaid(stretches) {
            self.write_colored(out, Slot::Frag, &[b"~ ", line.as_bytes()].concat())?;
        }
        let mut headings = Headings::new(texts[0], self.style);
        for hunk in hunks(stretches, self.context) {
            let [old, new] = extent(&hunk);
            headings.write(out, old, new)?;
            for stretch in &hunk {
                match stretch.fate {
                    Fate::Left(_) | Fate::Arrived(_) => self.write_fold(out, review, stretch)?,
                    _ => self.write_stretch(out, file.sides(), stretch, false)?,
                }
            }
        }
        Ok(())
    }

    /// The lines between the title and the hunks.
    pub(super) fn status_lines(
        &self,
        file: &FileChange,
        sides: [Option<&FileSide>; 2],
        needs_whole_ids: bool,
    ) -> Vec<Vec<u8>> {
        let mut lines = Vec::new();
        let mut line = |label: &str, value: &[u8]| lines.push([label.as_bytes(), value].concat());
        let mode = |side: &FileSide| side.mode.octal().as_bytes();
        let mut kept_mode = Vec::new();
        match sides {
            [None, Some(new)] => line("new file mode ", mode(new)),
            [Some(old), None] => line("deleted file mode ", mode(old)),
            [Some(old), Some(new)] if old.mode != new.mode => {
                line("old mode ", mode(old));
                line("new mode ", mode(new));
            }
            [old, _] => kept_mode.extend(old.iter().flat_map(|old| [b" ", mode(old)].concat())),
        }
        if let ([Some(old), Some(new)], Some(similarity)) = (sides, file.similarity) {
            line("similarity index ", format!("{similarity}%").as_bytes());
            line("rename from ", &self.style.path(&old.path));
            line("rename to ", &self.style.path(&new.path));
        }
        let ids = sides.map(|side| side.map(|side| &side.id));
        if ids[0] != ids[1] && ids.iter().flatten().all(|id| !id.is_empty()) {
            let [old, new] = sides.map(|side| self.id(side, file, needs_whole_ids));
            line("index ", &[&old[..], b"..", &new, &kept_mode].concat());
        }
        lines
    }

    /// The id of one side of `file`. It is zeros where that is absent.
    pub(super) fn id(&self, side: Option<&FileSide>, file: &FileChange, is_whole: bool) -> Vec<u8> {
        let (mut id, digits) = match side {
            Some(side) => (hex(&side.id), side.id_digits),
            None => {
                let parents = file.combined.iter().flat_map(|merge| merge.parents.iter().flatten());
                let len = parents.chain(file.sides()).map(|side| side.id.len()).max();
                (vec![b'0'; 2 * len.unwrap_or(0)], file.least_digits)
            }
        };
        id.truncate(if is_whole || self.full_index { usize::MAX } else { digits });
        id
    }

    fn write_fold(&self, out: &mut impl Write, review: &Review, at: &Stretch) -> io::Result<()> {
        let (sign, slot) = match at.fate {
            Fate::Left(_) => (b"< ", Slot::OldMoved),
            _ => (b"> ", Slot::NewMoved),
        };
        self.write_colored(out, slot, &[sign, &folds::line(review, at, self.style)[..]].concat())?;
        let Some(block) = review.move_told_at(at) else { return Ok(()) };
        for hunk in hunks(&block.stretches, self.context) {
            self.write_colored(out, Slot::Frag, folds::heading(&hunk).as_bytes())?;
            hunk.iter()
                .try_for_each(|it| self.write_stretch(out, review.sides_of(block), it, true))?;
        }
        Ok(())
    }

    pub(super) fn write_colored(
        &self,
        out: &mut impl Write,
        slot: Slot,
        line: &[u8],
    ) -> io::Result<()> {
        self.style.paint(out, self.style.sgr(slot), line)?;
        out.write_all(b"\n")
    }

    fn write_stretch(
        &self,
        out: &mut impl Write,
        sides: [&FileSide; 2],
        stretch: &Stretch,
        is_moved: bool,
    ) -> io::Result<()> {
        let sign = |side| {
            if side == Side::Equal { context_sign(stretch, is_moved) } else { paint::sign(side) }
        };
        if self.format != DiffFormat::Unified {
            return words::write(
                out,
                self.style,
                self.format,
                &Compared::new(sides, stretch).tokens(),
            );
        }
        if self.style.has_color() {
            let compared = Compared::new(sides, stretch);
            let mut all = compared.lines(stretch).into_iter();
            return all.try_for_each(|(side, line)| {
                lines::write_line(out, self.style, (sign(side), side), &line)
            });
        }
        let (old, new) = (sides[0].lines(stretch.old.clone()), sides[1].lines(stretch.new.clone()));
        let texts = match stretch.is_context() {
            true => [(Side::Equal, &[][..]), (Side::Equal, new)],
            false => [(Side::Removed, old), (Side::Inserted, new)],
        };
        for (side, text) in texts.into_iter().filter(|(_, text)| !text.is_empty()) {
            for line in self.style.text(text).lines_with_terminator() {
                out.write_all(sign(side))?;
                out.write_all(line)?;
            }
            out.write_all(if text.ends_with(b"\n") { b"" } else { lines::NO_NEWLINE })?;
        }
        Ok(())
    }
}

//! A merged file as git's `--cc` shows it, with a column for each parent.

use std::io::{self, Write};

use bstr::ByteSlice;
use weave_engine::review::{Combined, FileChange, FileSide};
use weave_engine::{HunkToken, Side};

use super::ReviewPrinter;
use crate::diff::header::{self, is_heading};
use crate::diff::lines;
use crate::palette::Slot;

/// A heading is cut from this many bytes of its line.
const HEADING_LEN: usize = 40;

impl ReviewPrinter {
    pub(super) fn write_combined(
        &self,
        out: &mut impl Write,
        file: &FileChange,
        Combined { parents, hunks, .. }: &Combined,
    ) -> io::Result<()> {
        let mode =
            |side: &Option<FileSide>| side.as_ref().map_or("000000", |side| side.mode.octal());
        let changes_mode = parents.iter().any(|parent| mode(parent) != mode(&file.new));
        if hunks.is_empty() && !changes_mode && !file.is_binary && !file.is_unmerged {
            return Ok(());
        }
        let mut line = |parts: &[&[u8]]| header::write_line(out, self.style, parts);
        line(&[b"diff --cc ", &self.style.path(file.path())])?;
        let ids = Vec::from_iter(parents.iter().map(|side| self.id(side.as_ref(), file, false)));
        // Git names no blob for a working file.
        let own = self.id(file.new.as_ref().filter(|_| !file.is_unmerged), file, false);
        line(&[b"index ", &ids.join(&b','), b"..", &own])?;
        let (modes, own) = (Vec::from_iter(parents.iter().map(mode)).join(","), mode(&file.new));
        match (&file.old, &file.new) {
            _ if !changes_mode => {}
            (None, _) => line(&[b"new file mode ", own.as_bytes()])?,
            (_, None) => line(&[b"deleted file mode ", modes.as_bytes()])?,
            _ => line(&[b"mode ", modes.as_bytes(), b"..", own.as_bytes()])?,
        }
        if file.is_binary {
            return out.write_all(b"Binary files differ\n");
        }
        for (marker, prefix, side) in [(b"--- ", b"a/", &file.old), (b"+++ ", b"b/", &file.new)] {
            let path = [prefix, file.path()].concat();
            line(&[
                marker,
                &if side.is_some() { self.style.path(&path) } else { b"/dev/null".into() },
            ])?;
        }
        let (merged, marker, mut done) = (file.sides()[1], "@".repeat(parents.len() + 1), 0);
        for hunk in hunks {
            let range =
                |sign, it: &std::ops::Range<usize>| format!(" {sign}{},{}", it.start + 1, it.len());
            let ranges = String::from_iter(hunk.old.iter().map(|old| range('-', old)))
                + &range('+', &hunk.new);
            self.style.paint(
                out,
                self.style.sgr(Slot::Frag),
                format!("{marker}{ranges} {marker}").as_bytes(),
            )?;
            let passed = merged.lines(std::mem::replace(&mut done, hunk.new.end)..hunk.new.start);
            let heading = passed.lines_with_terminator().rev().find(is_heading).unwrap_or_default();
            // Git leaves out the last byte.
            if let [heading @ .., _] = heading[..heading.len().min(HEADING_LEN)].trim_ascii_end()
                && !heading.is_empty()
            {
                out.write_all(b" ")?;
                self.style.paint(out, self.style.sgr(Slot::Func), heading)?;
            }
            out.write_all(b"\n")?;
            for line in &hunk.lines {
                let (mark, side) = match line.is_lost {
                    true => (b'-', Side::Removed),
                    false => (
                        b'+',
                        if line.differs.contains(&true) { Side::Inserted } else { Side::Equal },
                    ),
                };
                let signs =
                    Vec::from_iter(line.differs.iter().map(|&it| if it { mark } else { b' ' }));
                let text = [line.text.strip_suffix(b"\n").unwrap_or(&line.text), b"\n"].concat();
                let tokens =
                    merged.syntax().lex(&text).map(|it| HunkToken::new(it.text(), it.tag(), side));
                lines::write_line(out, self.style, (&signs, side), &Vec::from_iter(tokens))?;
            }
        }
        Ok(())
    }
}

//! Files by their names: `--name-only`, `--name-status` and `--summary`.

use std::io::{self, Write};

use weave_engine::review::{FileChange, FileSide};

use super::{Listing, ReviewPrinter};

fn status(file: &FileChange) -> String {
    let letter = |old: Option<&FileSide>| match (old, &file.new) {
        (None, _) => 'A',
        (_, None) => 'D',
        (Some(old), Some(new)) if !old.mode.is_kind_of(new.mode) => 'T',
        _ => 'M',
    };
    match (&file.combined, file.similarity) {
        _ if file.is_unmerged => "U".into(),
        (Some(merge), _) => merge
            .parents
            .iter()
            .map(|parent| match parent {
                Some(old) if old.path != file.path() => 'R',
                _ => letter(parent.as_ref()),
            })
            .collect(),
        (None, Some(similarity)) => format!("R{similarity:03}"),
        (None, None) => letter(file.old.as_ref()).into(),
    }
}

/// The old path of a file that was renamed.
pub(super) fn old_path(file: &FileChange) -> Option<&[u8]> {
    Some(&file.old.as_ref().filter(|_| file.similarity.is_some())?.path)
}

impl ReviewPrinter {
    pub(super) fn write_name(
        &self,
        out: &mut impl Write,
        file: &FileChange,
        listing: Listing,
    ) -> io::Result<()> {
        let (between, end): (&[u8], &[u8]) = if self.nul { (b"\0", b"\0") } else { (b"\t", b"\n") };
        let path = |path| if self.nul { self.style.text(path) } else { self.style.path(path) };
        if listing == Listing::Statuses {
            out.write_all(&[status(file).as_bytes(), between].concat())?;
            old_path(file).map_or(Ok(()), |old| out.write_all(&[&*path(old), between].concat()))?;
        }
        out.write_all(&[&*path(file.path()), end].concat())
    }

    pub(super) fn write_summary(&self, out: &mut impl Write, file: &FileChange) -> io::Result<()> {
        let (name, [old, new]) = (self.name(file), file.sides().map(|side| side.mode.octal()));
        let mut line = |start: String, name: &[u8], end: &str| {
            out.write_all(&[start.as_bytes(), name, end.as_bytes(), b"\n"].concat())
        };
        match (&file.old, &file.new, file.similarity) {
            _ if file.is_unmerged => Ok(()),
            (None, ..) => line(format!(" create mode {new} "), &name, ""),
            (_, None, _) => line(format!(" delete mode {old} "), &name, ""),
            (.., Some(similarity)) => {
                line(" rename ".into(), &name, &format!(" ({similarity}%)"))?;
                if old == new {
                    Ok(())
                } else {
                    line(format!(" mode change {old} => {new}"), b"", "")
                }
            }
            _ if old == new => Ok(()),
            _ => line(format!(" mode change {old} => {new} "), &name, ""),
        }
    }

    /// The file's path, or both paths, with the directories that they share given once.
    pub(super) fn name(&self, file: &FileChange) -> Vec<u8> {
        let new = self.style.path(file.path());
        let Some(old) = old_path(file).map(|old| self.style.path(old)) else { return new.into() };
        if old.starts_with(b"\"") || new.starts_with(b"\"") {
            return [&*old, b" => ", &new].concat();
        }
        let same = old.iter().zip(&*new).take_while(|(a, b)| a == b).count();
        let start = old[..same].iter().rposition(|&byte| byte == b'/').map_or(0, |at| at + 1);
        // One slash may end the start and begin the end, as in `a/{ => b}/c`.
        let ends = [&old, &new].map(|path| path[start.saturating_sub(1)..].iter().rev());
        let [old_end, new_end] = ends;
        let same = Vec::from_iter(old_end.zip(new_end).take_while(|(a, b)| a == b));
        let end = same.iter().rposition(|(byte, _)| **byte == b'/').map_or(0, |at| at + 1);
        let [from, to] = [&old, &new].map(|path| &path[start..start.max(path.len() - end)]);
        match start + end {
            0 => [from, b" => ", to].concat(),
            _ => [&old[..start], b"{", from, b" => ", to, b"}", &old[old.len() - end..]].concat(),
        }
    }
}

//! Weaving a new version in.

use std::collections::BTreeSet;

use bytes::Bytes;

use crate::body::{Edit, Gap};
use crate::diff::{self, Hunk};
use crate::weave::{Header, MAX_FILE_LEN};
use crate::{Error, Sha1, Version, Weave, lines, write};

impl Weave {
    /// Adds a version with any number of parents, and returns it.
    ///
    /// The text is compared line by line with what the parents hold together, so a merge is
    /// credited only with lines that it does not inherit. The same calls give the same file as
    /// in Breezy. As there, repeating an earlier call changes nothing and succeeds.
    ///
    /// The cost is a diff of the text, and one walk over the instructions of the body.
    ///
    /// # Errors
    ///
    /// After an error the weave is unchanged.
    ///
    /// - [`Error::UnknownVersion`] if a parent is missing.
    /// - [`Error::VersionExists`] if a version of this name has other parents or another text.
    /// - [`Error::InvalidName`] if the name holds a newline or ends in a colon.
    /// - [`Error::TooLarge`] if the file would reach 4 GiB.
    #[doc(alias = "add_lines")]
    pub fn add(
        &mut self,
        name: &[u8],
        parents: &[&[u8]],
        text: &[u8],
    ) -> Result<Version<'_>, Error> {
        check_name(name)?;
        self.add_named(name, parents, text)
    }

    /// Like [`Weave::add`], but takes a name that Bazaar reserves, which a parsed file may hold.
    pub(crate) fn add_named(
        &mut self,
        name: &[u8],
        parents: &[&[u8]],
        text: &[u8],
    ) -> Result<Version<'_>, Error> {
        if name.contains(&b'\n') {
            check_name(name)?;
        }
        if text.len() as u64 > MAX_FILE_LEN {
            return Err(Error::TooLarge);
        }
        let header = Header {
            name: Bytes::copy_from_slice(name),
            parents: parents.iter().map(|name| self.index_of(name)).collect::<Result<_, _>>()?,
            sha1: Sha1::of(text),
        };
        let index = match self.by_name.get(name) {
            None => self.weave_in(header, text)?,
            Some(&index) if same_version(&self.headers[index as usize], &header) => index,
            Some(_) => return Err(Error::VersionExists { name: name.into() }),
        };
        Ok(Version::new(self, index))
    }

    fn weave_in(&mut self, header: Header, text: &[u8]) -> Result<u32, Error> {
        let version = self.next_index();
        let (basis, gaps) = self.basis(&header.parents);
        let lines = lines::split(text);
        // A text that equals its only parent's inherits that parent's lines, even where they are
        // not split at newlines. The SHA-1 is only a hint, as the parent may be damaged.
        let unchanged = matches!(header.parents[..], [parent]
            if self.headers[parent as usize].sha1 == header.sha1 && basis.concat() == text);
        let hunks = if unchanged { Vec::new() } else { diff::hunks(&basis, &lines) };

        let file_len = self.file_len + write::header_len(&header) + growth(version, &hunks, &lines);
        if file_len > MAX_FILE_LEN {
            return Err(Error::TooLarge);
        }
        self.file_len = file_len;

        // An edit reaches right up to the next line that survives. A deletion therefore also
        // covers the lines in between, which this version cannot see.
        let edits = hunks.into_iter().map(|Hunk { old, new }| Edit {
            from: gaps[old.start],
            to: gaps[old.end],
            lines: self.lines.push_copies(&lines[new]),
        });
        self.body.splice(version, edits.collect());
        self.push_header(header);
        Ok(version)
    }

    /// Returns the lines that a child of `parents` inherits, and the gap before each of them
    /// followed by the end of the body.
    fn basis(&self, parents: &[u32]) -> (Vec<&[u8]>, Vec<Gap>) {
        let (mut lines, mut gaps) = (Vec::new(), Vec::new());
        for run in self.runs_of(parents) {
            lines.extend(self.lines.get(run.lines.clone()));
            gaps.extend(run.lines.map(|line| Gap { step: run.step, line }));
        }
        gaps.push(self.body.end());
        (lines, gaps)
    }
}

fn check_name(name: &[u8]) -> Result<(), Error> {
    let reason = if name.contains(&b'\n') {
        "the format has no room for a newline in a name"
    } else if name.ends_with(b":") {
        "Bazaar reserves the names that end in a colon"
    } else {
        return Ok(());
    };
    Err(Error::InvalidName { name: name.into(), reason })
}

fn same_version(a: &Header, b: &Header) -> bool {
    a.sha1 == b.sha1 && BTreeSet::from_iter(&a.parents) == BTreeSet::from_iter(&b.parents)
}

/// How many bytes `hunks` add to the body of the file.
fn growth(version: u32, hunks: &[Hunk], lines: &[&[u8]]) -> u64 {
    let deletions = hunks.iter().filter(|hunk| !hunk.old.is_empty());
    let insertions = hunks.iter().filter(|hunk| !hunk.new.is_empty());
    let inserted = insertions.map(|hunk| write::insertion_len(version, &lines[hunk.new.clone()]));
    deletions.count() as u64 * write::deletion_len(version) + inserted.sum::<u64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tracked_length_is_that_of_the_file() {
        let mut weave = Weave::new();
        weave.add(b"0", &[], b"").unwrap();
        for number in 1..120 {
            let (name, parent) = (number.to_string(), (number - 1).to_string());
            let text = format!("{}\nkept\n{}", number / 2, number / 3);
            weave.add(name.as_bytes(), &[parent.as_bytes(), b"0"], text.as_bytes()).unwrap();
            assert_eq!(weave.file_len, weave.to_bytes().len() as u64);
        }
    }

    #[test]
    fn a_version_that_would_not_fit_is_refused_and_leaves_no_trace() {
        let mut weave = Weave { file_len: MAX_FILE_LEN - 100, ..Weave::new() };
        assert_eq!(weave.add(b"long", &[], &[b'x'; 100]), Err(Error::TooLarge));
        assert_eq!(weave.to_bytes(), Weave::new().to_bytes());
        assert!(weave.add(b"short", &[], b"x").is_ok());
    }
}

//! What makes an answer less than it seems: history that is cut off, and text that is not read as
//! its writer meant it.

use std::collections::BTreeSet;
use std::fmt;

use bstr::ByteSlice;
use weave_engine::Version;
use weave_git::Repository;

use crate::ProjectFile;

/// A message names this many files, and counts the rest.
const NAMED: usize = 3;

/// Something that an answer leaves out, although nothing went wrong. Paths count from the top.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gap {
    /// The history reaches the edge of a shallow clone, whose commit gets all that is older.
    Shallow,
    /// These files are UTF-16, which counts as binary data.
    Utf16(BTreeSet<Vec<u8>>),
    /// The lines of these files end in CR alone, so that each is one line.
    CrLineEnds(BTreeSet<Vec<u8>>),
}

impl Gap {
    pub(crate) fn of_text(path: &[u8], text: &[u8]) -> Option<Self> {
        let paths = || BTreeSet::from([path.to_vec()]);
        if weave_tokenize::is_utf16(text) {
            return Some(Self::Utf16(paths()));
        }
        let text = text.trim_ascii_end();
        let is_one_line = text.find_byte(b'\n').is_none() && text.contains(&b'\r');
        (is_one_line && !weave_engine::is_binary(text)).then(|| Self::CrLineEnds(paths()))
    }

    /// The gap of a question about all files.
    pub(crate) fn of_repository(git: &Repository) -> Option<Self> {
        git.shallow_edges().is_ok_and(|edges| !edges.is_empty()).then_some(Self::Shallow)
    }

    /// Adds this to `gaps`, which has one of each kind.
    pub(crate) fn add_to(mut self, gaps: &mut Vec<Self>) {
        for known in gaps.iter_mut() {
            match (known, &mut self) {
                (Self::Utf16(all), Self::Utf16(new))
                | (Self::CrLineEnds(all), Self::CrLineEnds(new)) => {
                    return all.extend(std::mem::take(new));
                }
                (Self::Shallow, Self::Shallow) => return,
                _ => {}
            }
        }
        gaps.push(self);
    }
}

impl ProjectFile<'_> {
    /// What any answer about this file leaves out.
    pub fn gaps(&self) -> Vec<Gap> {
        self.gaps_with(&self.version().text())
    }

    /// The same, for a caller that has the version's text.
    pub fn gaps_with(&self, text: &[u8]) -> Vec<Gap> {
        let edges = self.loaded.git().and_then(|(git, _)| git.shallow_edges().ok());
        let edges = edges.unwrap_or_default();
        let is_edge = |it: Version<'_>| {
            it.commit().is_root && edges.iter().any(|edge| edge.as_bytes() == it.commit().hash)
        };
        let is_cut = !edges.is_empty() && self.version().ancestry().any(is_edge);
        is_cut.then_some(Gap::Shallow).into_iter().chain(Gap::of_text(self.path(), text)).collect()
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (paths, fact) = match self {
            Self::Shallow => {
                return f.write_str(
                    "this clone is shallow, so its oldest commits get all that came before them",
                );
            }
            Self::Utf16(paths) => (paths, "UTF-16 is taken for binary data, and not for text"),
            Self::CrLineEnds(paths) => {
                (paths, "lines that end in CR alone are one line, as in git")
            }
        };
        let names = Vec::from_iter(paths.iter().take(NAMED).map(|path| path.to_str_lossy()));
        write!(f, "{}", names.join(", "))?;
        if paths.len() > NAMED {
            write!(f, " and {} more", paths.len() - NAMED)?;
        }
        write!(f, ": {fact}")
    }
}

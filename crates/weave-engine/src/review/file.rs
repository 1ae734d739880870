//! One file of a review, before and after.

use std::fmt;
use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use bstr::ByteSlice;
use weave_tokenize::{Edit, Syntax};

use super::relaid::Structure;
use super::{Combined, Fate, Rules, Stretch};
use crate::FileMode;
use crate::step::text::Text;

/// What a tree can have at a path, but for a directory.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryMode {
    /// Git's `100644`.
    #[default]
    Regular,
    /// Git's `100755`.
    Executable,
    /// Git's `120000`.
    Link,
    /// Git's `160000`.
    Submodule,
}

impl EntryMode {
    /// The six digits by which git names it.
    pub fn octal(self) -> &'static str {
        match self {
            Self::Regular => FileMode::Regular.octal(),
            Self::Executable => FileMode::Executable.octal(),
            Self::Link => FileMode::Link.octal(),
            Self::Submodule => "160000",
        }
    }

    /// Whether both are files, both links or both submodules.
    pub fn is_kind_of(self, other: Self) -> bool {
        self == other || self.is_file() && other.is_file()
    }

    fn is_file(self) -> bool {
        matches!(self, Self::Regular | Self::Executable)
    }
}

impl From<FileMode> for EntryMode {
    fn from(mode: FileMode) -> Self {
        match mode {
            FileMode::Regular => Self::Regular,
            FileMode::Executable => Self::Executable,
            FileMode::Link => Self::Link,
        }
    }
}

/// A file as one tree has it.
#[non_exhaustive]
pub struct FileSide {
    /// Its path from the top.
    pub path: Vec<u8>,
    /// What kind of file it is.
    pub mode: EntryMode,
    /// The binary id of its content. It is empty if git has none.
    pub id: Vec<u8>,
    /// The digits to which the id may be shortened.
    pub id_digits: usize,
    pub(super) text: Text,
    syntax: OnceLock<Syntax>,
    pub(super) structure: OnceLock<Structure>,
}

static ABSENT: LazyLock<FileSide> =
    LazyLock::new(|| FileSide::new(b"", EntryMode::Regular, Vec::new()));

impl FileSide {
    /// A file with no id.
    pub fn new(path: &[u8], mode: EntryMode, text: Vec<u8>) -> Self {
        let (id, id_digits, syntax, structure) = Default::default();
        Self { path: path.to_vec(), mode, id, id_digits, text: Text::new(text), syntax, structure }
    }

    /// Its content.
    pub fn text(&self) -> &[u8] {
        &self.text.bytes
    }

    /// How many lines it has.
    pub fn line_count(&self) -> usize {
        self.text.len()
    }

    /// The bytes of some lines, counted from 0.
    ///
    /// # Panics
    ///
    /// If it has no such lines.
    pub fn lines(&self, lines: Range<usize>) -> &[u8] {
        &self.text.bytes[self.text.ranges(lines)]
    }

    /// Its language.
    pub fn syntax(&self) -> Syntax {
        *self.syntax.get_or_init(|| Syntax::for_file(&self.path, self.text()))
    }

    pub(super) fn or_absent(side: Option<&Self>) -> &Self {
        side.unwrap_or(&ABSENT)
    }
}

impl fmt::Debug for FileSide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FileSide").field("path", &self.path.as_bstr()).finish_non_exhaustive()
    }
}

/// What happened to one file.
#[derive(Debug)]
#[non_exhaustive]
pub struct FileChange {
    /// The file before, unless it is new.
    pub old: Option<FileSide>,
    /// The file after, unless it was deleted.
    pub new: Option<FileSide>,
    /// If it was renamed, how alike the two are, in percent.
    pub similarity: Option<u8>,
    /// Whether it is not compared by lines.
    pub is_binary: bool,
    /// Whether the index has a conflict here.
    pub is_unmerged: bool,
    /// A file that is not shown is there only for the blocks that left it or came to it.
    pub is_shown: bool,
    /// In a merge, how the file differs from each parent's.
    pub combined: Option<Combined>,
    /// The digits of a short id that is like no other, such as that of a side which is absent.
    pub least_digits: usize,
    pub(super) stretches: Vec<Stretch>,
}

impl FileChange {
    /// Compares the lines of two files.
    pub fn new(old: Option<FileSide>, new: Option<FileSide>, rules: Rules) -> Self {
        let mut change = Self::uncompared(old, new);
        change.stretches = compare(change.sides(), rules);
        change
    }

    /// A change whose lines are of no interest.
    pub fn uncompared(old: Option<FileSide>, new: Option<FileSide>) -> Self {
        let (similarity, is_binary, is_unmerged, combined, least_digits, stretches) =
            Default::default();
        Self {
            old,
            new,
            similarity,
            is_binary,
            is_unmerged,
            is_shown: true,
            combined,
            least_digits,
            stretches,
        }
    }

    /// The file's last path.
    pub fn path(&self) -> &[u8] {
        self.new.as_ref().or(self.old.as_ref()).map_or(&[], |side| &side.path)
    }

    /// The old side and the new. One that is absent has no path and no text.
    pub fn sides(&self) -> [&FileSide; 2] {
        [&self.old, &self.new].map(|side| FileSide::or_absent(side.as_ref()))
    }

    /// All the lines of both sides, in order, if they were compared.
    pub fn stretches(&self) -> &[Stretch] {
        &self.stretches
    }

    /// Whether one of a file, a link and a submodule became another.
    pub fn changes_kind(&self) -> bool {
        let sides = self.old.as_ref().zip(self.new.as_ref());
        sides.is_some_and(|(a, b)| !a.mode.is_kind_of(b.mode))
    }

    /// Whether the two sides hold other bytes.
    pub fn changes_content(&self) -> bool {
        let [old, new] = self.sides();
        old.text() != new.text()
    }

    /// Whether the lines were compared and found the same, and nothing else differs.
    pub fn is_blank(&self) -> bool {
        let sides = self.old.as_ref().zip(self.new.as_ref());
        sides.is_some_and(|(old, new)| old.path == new.path && old.mode == new.mode)
            && matches!(self.stretches[..], [Stretch { fate: Fate::Same, .. }])
            && !self.is_unmerged
    }

    pub(super) fn can_fold(&self) -> bool {
        !self.stretches.is_empty() && self.sides().iter().all(|side| side.mode.is_file())
    }
}

/// Stretches that are the same or changed, and that cover both texts.
pub(super) fn compare([old, new]: [&FileSide; 2], rules: Rules) -> Vec<Stretch> {
    let (a, b) = (&old.text, &new.text);
    let edits = match rules.ignore_space {
        _ if a.len() == 0 || b.len() == 0 => vec![Edit::new(0..a.len(), 0..b.len())],
        true => {
            let [a, b] = [a, b].map(|it| Vec::from_iter((0..it.len()).map(|line| it.line(line))));
            rules.algorithm.diff_listed(&a, &b, true)
        }
        false => {
            let numbers =
                |text: &Text, at: Range<usize>| text.line_at(at.start)..text.line_at(at.end);
            let edits = rules.algorithm.diff_lines(&a.bytes, &b.bytes).into_iter();
            edits.map(|it| Edit::new(numbers(a, it.removed()), numbers(b, it.inserted()))).collect()
        }
    };
    let (mut stretches, mut done) = (Vec::new(), (0, 0));
    for edit in edits.into_iter().chain([Edit::new(a.len()..a.len(), b.len()..b.len())]) {
        let (old, new) = (edit.removed(), edit.inserted());
        Stretch::new(Fate::Same, done.0..old.start, done.1..new.start).push_to(&mut stretches);
        done = (old.end, new.end);
        Stretch::new(Fate::Changed, old, new).push_to(&mut stretches);
    }
    stretches
}

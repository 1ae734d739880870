//! The blame of a buffer as it stood at one moment.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use self_cell::self_cell;
use weave_engine::{Blame, BlameLine, Version};
use weave_git::CommitHash;
use weave_project::{At, FileBlame, Project, Result};
use weave_render::Lookup;
use weave_store::Kind;
use weave_tokenize::{Likeness, Pair, Pairing, pair_lines};

use crate::Server;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

self_cell! {
    struct Loaded {
        owner: Project,
        #[covariant]
        dependent: FileBlame,
    }
}

struct Scanned<'a> {
    blame: Blame<'a>,
    lookup: Box<dyn Lookup + 'a>,
}

self_cell! {
    struct Answer {
        owner: Loaded,
        #[covariant]
        dependent: Scanned,
    }
}

/// The commit that is checked out, and the versions of the file's original history.
type Stamp = (Option<CommitHash>, Option<u64>);

pub(crate) struct Blamed {
    answer: Answer,
    /// The buffer that was blamed.
    pub(crate) text: String,
    /// How its lines relate to the blamed ones, if one of git's filters added or removed any.
    filtered: Option<Pairing>,
    /// The committed lines that the buffer lacked, trimmed.
    lost: HashSet<Vec<u8>>,
    path: PathBuf,
    stamp: Stamp,
}

impl Blamed {
    /// An editor that opens a symbolic link shows the file that it leads to.
    pub(crate) fn new(server: &Server, path: &Path, text: &str) -> Result<Self> {
        let target = path.is_symlink().then(|| path.canonicalize().ok()).flatten();
        let of_target = target.and_then(|target| Self::of_path(server, &target, text).ok());
        of_target.map_or_else(|| Self::of_path(server, path, text), Ok)
    }

    fn of_path(server: &Server, path: &Path, text: &str) -> Result<Self> {
        // A branch switch may have taken the file's directory away.
        let dir = path.ancestors().skip(1).find(|dir| dir.is_dir()).unwrap_or(path);
        let project = server.project.clone().open(dir)?;
        let (stamp, saved) = (stamp(&project, path), as_saved(text, path));
        let at = At::working().contents(&saved);
        let loaded = Loaded::try_new(project, |project| project.blame(path, at, &server.blame))?;
        let answer = Answer::new(loaded, |loaded| {
            let answer = loaded.borrow_dependent();
            Scanned { blame: answer.blame(), lookup: Box::new(answer.lookup()) }
        });
        let blame = &answer.borrow_dependent().blame;
        let is_filtered = blame.lines().len() != saved.lines().count();
        let filtered = is_filtered.then(|| pair_lines(blame.text(), &saved));
        let is_edited =
            answer.borrow_owner().borrow_dependent().file().is_uncommitted(blame.version());
        let lost = if is_edited { lost_lines(blame) } else { HashSet::new() };
        Ok(Self { answer, text: text.to_owned(), filtered, lost, path: path.to_owned(), stamp })
    }

    /// Whether `text`, which `pairing` compares with [`Blamed::text`], has a committed line back, as
    /// after an undo. This blame knows nothing of that line.
    pub(crate) fn is_undone_in(&self, text: &str, pairing: &Pairing) -> bool {
        let line = |index| text.as_bytes()[pairing.new_range(index)].trim_ascii();
        let mut edited = (0..pairing.new_len()).filter(|&index| !is_kept(pairing.of_new(index)));
        !self.lost.is_empty() && edited.any(|index| self.lost.contains(line(index)))
    }

    /// Whether the file's history has moved on since, by a commit or a switch of branch.
    pub(crate) fn is_stale(&self) -> bool {
        stamp(self.answer.borrow_owner().borrow_owner(), &self.path) != self.stamp
    }

    pub(crate) fn file(&self) -> &weave_project::ProjectFile<'_> {
        self.answer.borrow_owner().borrow_dependent().file()
    }

    pub(crate) fn lookup(&self) -> &dyn Lookup {
        &*self.answer.borrow_dependent().lookup
    }

    /// The blame of a line of [`Blamed::text`].
    pub(crate) fn line(&self, index: usize) -> Option<BlameLine<'_, '_>> {
        let blamed = |pairing: &Pairing| Some(pairing.of_new(index)?.old_line());
        self.answer
            .borrow_dependent()
            .blame
            .line(self.filtered.as_ref().map_or(Some(index), blamed)?)
    }

    /// The version, unless it is the buffer's own.
    pub(crate) fn committed<'v>(&self, version: Version<'v>) -> Option<Version<'v>> {
        (!self.file().is_uncommitted(version)).then_some(version)
    }
}

fn is_kept(pair: Option<Pair>) -> bool {
    pair.is_some_and(|pair| pair.likeness() == Likeness::Equal && !pair.is_moved())
}

/// The lines of its parents that the blamed version changed, moved or removed.
fn lost_lines(blame: &Blame<'_>) -> HashSet<Vec<u8>> {
    let mut lost = HashSet::new();
    for text in blame.version().parents().map(|parent| parent.text()) {
        let pairing = pair_lines(&text, blame.text());
        let gone = (0..pairing.old_len()).filter(|&index| !is_kept(pairing.of_old(index)));
        lost.extend(gone.map(|index| text[pairing.old_range(index)].trim_ascii().to_vec()));
    }
    lost
}

/// What changes whenever the file gets another history.
fn stamp(project: &Project, path: &Path) -> Stamp {
    let original = || {
        let (store, name) = (project.store().ok()?, project.original_path(path).ok()?);
        Some(store.entry(Kind::Original, &name).ok()??.versions())
    };
    (project.repository().and_then(|git| git.head().ok()?), original())
}

/// The buffer in the bytes of its file. An editor hides a byte-order mark and decodes a code page,
/// and lines that differ only by that are not edits.
fn as_saved<'t>(text: &'t str, path: &Path) -> Cow<'t, [u8]> {
    let is_like_text =
        |found: fs::Metadata| found.is_file() && found.len() <= 4 * text.len() as u64 + 16;
    let disk = fs::metadata(path).is_ok_and(is_like_text).then(|| fs::read(path).ok()).flatten();
    let (text, disk) = (text.as_bytes(), disk.unwrap_or_default());
    if disk.starts_with(BYTE_ORDER_MARK) && !text.starts_with(BYTE_ORDER_MARK) {
        return [BYTE_ORDER_MARK, text].concat().into();
    }
    if disk.is_utf8() {
        return text.into();
    }
    // The code page is unknown, so lines go by what they have in ASCII, and then in order.
    let ascii = |line: &[u8]| Vec::from_iter(line.iter().copied().filter(u8::is_ascii));
    let mut saved = HashMap::<_, Vec<_>>::new();
    for line in disk.lines_with_terminator().rev().filter(|line| !line.is_ascii()) {
        saved.entry(ascii(line)).or_default().push(line);
    }
    let lines = text.lines_with_terminator().map(|line| match line.is_ascii() {
        true => line,
        false => saved.get_mut(&ascii(line)).and_then(Vec::pop).unwrap_or(line),
    });
    Vec::from_iter(lines).concat().into()
}

//! The blame of a buffer as it stood at one moment.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use self_cell::self_cell;
use weave_engine::{Blame, BlameLine, Policy, RemovedLine, Version};
use weave_git::CommitHash;
use weave_project::{At, FileBlame, Project, Result};
use weave_render::Lookup;
use weave_store::Kind;
use weave_tokenize::{Likeness, Pair, Pairing, pair_lines};

use crate::Server;
use crate::saved::as_saved;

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
        // Reading maps git's packs, which on Windows keeps `git gc` from deleting them. So the
        // project that reads is closed, and the answer is kept with one that has read nothing.
        let (kept, reading) = (open(server, path)?, open(server, path)?);
        let (stamp, saved) = (stamp(&kept, path), as_saved(text, path));
        let answer = reading.blame(path, At::working().contents(&saved), &server.blame)?;
        let loaded = Loaded::new(kept, |kept| answer.moved_to(kept));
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

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The file's project, for one question.
    pub(crate) fn open(&self, server: &Server) -> Result<Project> {
        open(server, &self.path)
    }

    /// The same blame, from `project`.
    pub(crate) fn again<'p>(&self, server: &Server, project: &'p Project) -> Result<FileBlame<'p>> {
        let saved = as_saved(&self.text, &self.path);
        project.blame(&self.path, At::working().contents(&saved), &server.blame)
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

    /// The deleted lines that stood next to a blamed one. It reads no other file, and so no pack.
    pub(crate) fn removed_beside(&self, index: usize) -> Vec<RemovedLine<'_>> {
        let version = self.answer.borrow_dependent().blame.version();
        version.removed_lines(std::slice::from_ref(&(index..index + 1)), &Policy::new())
    }

    /// The version, unless it is the buffer's own.
    pub(crate) fn committed<'v>(&self, version: Version<'v>) -> Option<Version<'v>> {
        (!self.file().is_uncommitted(version)).then_some(version)
    }
}

fn open(server: &Server, file: &Path) -> Result<Project> {
    // A branch switch may have taken the file's directory away.
    let dir = file.ancestors().skip(1).find(|dir| dir.is_dir()).unwrap_or(file);
    server.project.clone().open(dir)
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

//! A repository, and the names of its files.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use gix::objs::Kind as ObjectKind;

use crate::CommitHash;
use crate::error::{Error, Result, lossy};
use crate::graph::view::View;
use crate::objects::commit::Header;
use crate::objects::finder::Finder;
use crate::objects::tree::{self, Entry, Kind};
use crate::objects::{Objects, Reader};
use crate::open::{GitOptions, canonical};
use crate::refs::revision::{branch_in_reftable, replacements_in_reftable};
use crate::settings::{config, worktree};

/// The extensions of the repository format that are supported, or that change nothing read here.
const EXTENSIONS: [&str; 10] = [
    "compatObjectFormat",
    "noop",
    "noop-v1",
    "objectFormat",
    "partialClone",
    "preciousObjects",
    "refStorage",
    "relativeWorktrees",
    "submodulePathConfig",
    "worktreeConfig",
];

/// A git repository, seen from one directory.
///
/// Paths given as bytes are *repository paths*: from the top, with `/` between their parts.
/// [`Repository::path_of`] makes one from what a user typed.
///
/// Settings and replace refs are read once, when it is opened. Other refs, objects and the shallow
/// edges are read as they are at each call. It can be sent to another thread, but not shared: give
/// each thread a clone, which is cheap.
#[derive(Clone)]
pub struct Repository {
    pub(crate) git: gix::Repository,
    pub(crate) objects: Arc<Objects>,
    /// The directory that relative paths start from, with symbolic links resolved.
    pub(crate) current_dir: PathBuf,
    work_tree: Option<PathBuf>,
    pub(crate) has_reftable: bool,
    pub(crate) has_worktree_includes: bool,
    pub(crate) options: GitOptions,
    /// Other parents than the commits have, for the histories of files.
    pub(crate) view: Option<Arc<View>>,
}

impl fmt::Debug for Repository {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Repository").field("git_dir", &self.git.git_dir()).finish_non_exhaustive()
    }
}

impl Repository {
    /// Opens the repository that git would if it were started in `dir`, by `GIT_DIR` and the other
    /// variables of its environment.
    ///
    /// # Errors
    ///
    /// [`Error::NotARepository`] if there is none, and another if it cannot be read.
    pub fn discover(dir: impl AsRef<Path>) -> Result<Self> {
        GitOptions::new().discover(dir)
    }

    /// Opens the repository that `dir` is in, whichever one the environment names. This suits a
    /// program that serves several repositories, or that may be started by a hook.
    ///
    /// # Errors
    ///
    /// As for [`Repository::discover`].
    pub fn open(dir: impl AsRef<Path>) -> Result<Self> {
        GitOptions::new().open(dir)
    }

    pub(crate) fn new(
        mut git: gix::Repository,
        current_dir: PathBuf,
        more_objects: Vec<PathBuf>,
        options: GitOptions,
    ) -> Result<Self> {
        check_extensions(&git)?;
        // A namespace is for serving fetches and pushes.
        git.clear_namespace();
        let work_tree = git.workdir().map(canonical).transpose()?;
        let has_reftable = git
            .config_snapshot()
            .string("extensions.refStorage")
            .is_some_and(|name| name == "reftable");
        if has_reftable && config::depends_on_branch(&git) {
            let branch = branch_in_reftable(&git)?;
            config::include_for_branch(&mut git, branch.as_deref())?;
        }
        let branch = |git: &gix::Repository| match has_reftable {
            true => branch_in_reftable(git),
            false => Ok(git.head_name().ok().flatten().map(|name| name.as_bstr().to_vec())),
        };
        if let overrides @ [_, ..] = config::from_first_include(&options.settings) {
            let branch = branch(&git)?;
            config::override_with_includes(&mut git, overrides, branch.as_deref())?;
        }
        let has_worktree_includes = worktree::is_tested(git.config_snapshot().plumbing());
        if let Some(top) = work_tree.as_deref().filter(|_| has_worktree_includes) {
            let branch = branch(&git)?;
            worktree::include(&mut git, top, branch.as_deref())?;
        }
        let replacements = match has_reftable {
            // `gix` read them before it knew of every included file.
            _ if git.config_snapshot().boolean("core.useReplaceRefs") == Some(false) => Vec::new(),
            true => replacements_in_reftable(&git)?,
            false => git.objects.store_ref().replacements().collect(),
        };
        let objects = Arc::new(Objects::new(git.objects.store(), more_objects, replacements));
        Ok(Self {
            git,
            objects,
            current_dir,
            work_tree,
            has_reftable,
            has_worktree_includes,
            options,
            view: None,
        })
    }

    /// The git directory of this working tree.
    pub fn git_dir(&self) -> &Path {
        self.git.git_dir()
    }

    /// The git directory that all linked working trees share.
    pub fn common_dir(&self) -> &Path {
        self.git.common_dir()
    }

    /// Whether the repository belongs to this user, or is listed in `safe.directory`. A program
    /// should keep no store in one that is not.
    pub fn is_trusted(&self) -> bool {
        self.git.git_dir_trust() == gix::sec::Trust::Full
    }

    /// The top of the working tree, unless the repository is bare.
    pub fn work_tree(&self) -> Option<&Path> {
        self.work_tree.as_deref()
    }

    /// The reason why `commit` has no file at `path`: [`Error::NoSuchPath`], [`Error::Directory`]
    /// or [`Error::Submodule`].
    pub fn why_absent(&self, path: &[u8], commit: CommitHash) -> Error {
        match Self::entry(&mut Reader::new(&self.objects), commit, path) {
            Ok(Some(Entry { kind: Kind::Directory, .. })) if path.is_empty() => {
                Error::Directory(".".to_owned())
            }
            Ok(Some(Entry { kind: Kind::Directory, .. })) => Error::Directory(lossy(path)),
            Ok(Some(Entry { kind: Kind::Submodule, .. })) => Error::Submodule(lossy(path)),
            Ok(_) => Error::NoSuchPath { path: lossy(path), commit },
            Err(error) => error,
        }
    }

    /// The files that `commit` has at or below `path`, in order. The empty path is the top.
    ///
    /// # Errors
    ///
    /// If the commit has no file or directory at `path`, or a tree cannot be read.
    pub fn files(&self, path: &[u8], commit: CommitHash) -> Result<Vec<Vec<u8>>> {
        let mut reader = Reader::new(&self.objects);
        match Self::entry(&mut reader, commit, path)? {
            Some(entry) if entry.is_blob() => Ok(vec![path.to_vec()]),
            Some(Entry { kind: Kind::Directory, id }) => {
                let separator: &[u8] = if path.is_empty() { b"" } else { b"/" };
                let mut files = Vec::new();
                tree::diff(&mut reader, None, Some(id), |below, _, _| {
                    files.push([path, separator, below].concat());
                })?;
                files.sort_unstable();
                Ok(files)
            }
            _ => Err(self.why_absent(path, commit)),
        }
    }

    pub(crate) fn entry(
        reader: &mut Reader,
        commit: CommitHash,
        path: &[u8],
    ) -> Result<Option<Entry>> {
        let header = Header::parse(&commit.0, &reader.read(&commit.0, ObjectKind::Commit)?)?;
        Finder::new(path).find(reader, header.tree)
    }
}

/// From format 1 on, a reader must refuse an extension that it does not know.
fn check_extensions(git: &gix::Repository) -> Result<()> {
    let config = git.config_snapshot();
    let is_binding = config.integer("core.repositoryFormatVersion") == Some(1);
    let sections = config.plumbing().sections_by_name("extensions").into_iter().flatten();
    for section in
        sections.filter(|section| is_binding && section.meta().source == gix::config::Source::Local)
    {
        let mut names = section.value_names().map(|name| name.to_string());
        if let Some(name) =
            names.find(|name| !EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(name)))
        {
            let reason = format!("it needs extensions.{name}, which weave does not know");
            return Err(cannot_open(reason));
        }
    }
    match config.string("extensions.refStorage") {
        Some(storage) if storage != "files" && storage != "reftable" => {
            Err(refs_elsewhere("extensions.refStorage", &storage))
        }
        _ => Ok(()),
    }
}

/// The refs that were left behind in the git directory would give an old answer without a sign.
pub(crate) fn refs_elsewhere(setting: &str, storage: &[u8]) -> Error {
    cannot_open(format!("{setting} puts its refs in {:?}, which weave cannot read", lossy(storage)))
}

fn cannot_open(reason: String) -> Error {
    Error::Repository { action: "open the repository".into(), reason }
}

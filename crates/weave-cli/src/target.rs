//! The arguments `[REV…] [--] PATH`, which the reading commands share.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use anyhow::{Result, bail};
use bstr::ByteSlice;
use weave_project::{At, Project};

use crate::mistake::Mistake;

/// Revisions, and paths.
type Split<'a> = (Vec<&'a [u8]>, Vec<&'a [u8]>);

#[derive(Clone, clap::Args)]
pub(crate) struct Target {
    /// Revisions, and then any path that does not follow `--`
    #[arg(value_name = "REV|PATH")]
    words: Vec<OsString>,
    /// A path
    #[arg(last = true, value_name = "PATH")]
    paths: Vec<OsString>,
}

impl Target {
    /// Takes out the first argument, for a command that has one of its own before these.
    pub(crate) fn shift(&mut self) -> Option<OsString> {
        let mut lists = [&mut self.words, &mut self.paths].into_iter();
        lists.find(|list| !list.is_empty()).map(|list| list.remove(0))
    }

    /// The revisions, of which there may be `most`, and the path.
    pub(crate) fn split(&self, most: usize) -> Result<(Vec<&[u8]>, &Path)> {
        let (revisions, path) = match (&self.words[..], &self.paths[..]) {
            (revisions, [path]) | ([revisions @ .., path], []) => (revisions, path),
            ([], []) => bail!(Mistake("name a file".into())),
            _ => bail!(Mistake("name one file only; each has a history of its own".into())),
        };
        if let Some(extra) = revisions.get(most) {
            let extra = extra.display();
            bail!(Mistake(format!(
                "unexpected argument '{extra}'; name one file, after the revisions"
            )));
        }
        Ok((revisions.iter().map(|name| name.as_encoded_bytes()).collect(), Path::new(path)))
    }

    /// The revisions of a command that takes no path, unless there is one.
    pub(crate) fn revisions_alone(&self) -> Option<Vec<&[u8]>> {
        self.paths
            .is_empty()
            .then(|| self.words.iter().map(|name| name.as_encoded_bytes()).collect())
    }

    /// The one revision, if it is given, and the path.
    pub(crate) fn single(&self, project: &Project) -> Result<(Option<&[u8]>, &Path)> {
        let (revisions, path) = self.path_first(project).map_or_else(|| self.split(1), Ok)?;
        Ok((revisions.first().copied(), path))
    }

    /// Any number of revisions and ranges, and the path.
    pub(crate) fn revisions(&self, project: &Project) -> Result<(Vec<&[u8]>, &Path)> {
        self.path_first(project).map_or_else(|| self.split(usize::MAX), Ok)
    }

    /// Git also takes the path and then one revision.
    fn path_first(&self, project: &Project) -> Option<(Vec<&[u8]>, &Path)> {
        let is_revision = |word: &OsStr| {
            project
                .repository()
                .is_some_and(|repository| repository.resolve(word.as_encoded_bytes()).is_ok())
        };
        let (path, revision) = match (&self.words[..], &self.paths[..]) {
            ([], [path, revision])
                if is_revision(revision) || is_range(revision.as_encoded_bytes()) =>
            {
                (path, revision)
            }
            ([path, revision], [])
                if Path::new(path).is_file() && !is_revision(path) && is_revision(revision) =>
            {
                (path, revision)
            }
            _ => return None,
        };
        Some((vec![revision.as_encoded_bytes()], Path::new(path)))
    }

    /// The revision, which is `HEAD` unless it is given, and any number of git's pathspecs.
    pub(crate) fn many(&self, project: &Project) -> Result<(&[u8], Vec<&[u8]>)> {
        let is_path = |word: &OsStr| {
            may_be_path(project, word.as_encoded_bytes())
                || word.as_encoded_bytes().iter().any(|byte| b"*?[".contains(byte))
        };
        let is_revision = |word: &OsStr| {
            project.repository().is_some_and(|git| git.resolve(word.as_encoded_bytes()).is_ok())
        };
        let (revision, paths) = match (&self.words[..], &self.paths[..]) {
            ([_, extra, ..], [_, ..]) => {
                bail!(Mistake(format!(
                    "unexpected argument '{}'; name one revision",
                    extra.display()
                )))
            }
            (revision, paths @ [_, ..]) => (revision.first(), paths),
            ([word, ..], []) if exists(project, word.as_encoded_bytes()) && is_revision(word) => {
                bail!(Mistake(format!(
                    "'{0}' is both a revision and a path; write '{0}^0' or './{0}'",
                    word.display()
                )))
            }
            // `:/text` can name a commit too, but far more often names a path from the top.
            ([first, rest @ ..], [])
                if !first.as_encoded_bytes().starts_with(b":") && is_revision(first) =>
            {
                (Some(first), rest)
            }
            (paths, []) => (None, paths),
        };
        // Among several, a mistyped revision or path would match nothing and go unnoticed.
        let mut unsure = paths.iter().filter(|_| self.paths.is_empty() && paths.len() > 1);
        if let Some(word) = unsure.find(|word| !is_path(word)) {
            let word = word.display();
            bail!("'{word}' is no revision and no path in the working tree; put paths after `--`");
        }
        let paths = paths.iter().map(|path| path.as_encoded_bytes()).collect();
        Ok((revision.map_or(b"HEAD", |name| name.as_encoded_bytes()), paths))
    }

    /// Up to `most` revisions and the path, if the arguments name one file and nothing else.
    pub(crate) fn one_file(&self, project: &Project, most: usize) -> Option<(Vec<&[u8]>, &Path)> {
        let (revisions, path) = self.split(most).ok()?;
        let is_path = |word: &[u8]| exists(project, word) || !names_tree(project, word);
        // Where the last word is a path, those before it may be paths too.
        let is_sure = !self.paths.is_empty()
            || is_path(path.as_os_str().as_encoded_bytes())
                && !revisions
                    .iter()
                    .any(|word| is_pathspec(project, word) && !names_tree(project, word));
        (is_sure && project.names_one_file(path, &revisions)).then_some((revisions, path))
    }

    /// Any number of revisions and ranges, and then any number of git's pathspecs.
    pub(crate) fn revisions_and_pathspecs(&self, project: &Project) -> Result<Split<'_>> {
        let [mut words, paths] = [&self.words, &self.paths]
            .map(|all| Vec::from_iter(all.iter().map(|it| it.as_encoded_bytes())));
        if !paths.is_empty() {
            return Ok((words, paths));
        }
        // What is neither is taken for a revision, of which the error can say more.
        let first =
            words.iter().position(|word| is_pathspec(project, word) && !names_tree(project, word));
        let paths = words.split_off(first.unwrap_or(words.len()));
        if let Some(word) = paths.iter().find(|word| !is_pathspec(project, word)) {
            bail!("'{}' is no path in the working tree; put paths after `--`", word.as_bstr());
        }
        Ok((words, paths))
    }

    /// Whether [`Target::single`] would take a second path for the revision of the first.
    pub(crate) fn has_second_path(&self, project: &Project) -> bool {
        self.path_first(project).is_some_and(|(revisions, _)| may_be_path(project, revisions[0]))
    }

    /// Whether more than one argument is a path, and no revision.
    pub(crate) fn has_several_paths(&self, project: &Project) -> bool {
        let is_path = |word: &OsString| {
            let word = word.as_encoded_bytes();
            exists(project, word)
                && project.repository().is_some_and(|git| git.resolve(word).is_err())
        };
        let last = usize::from(self.paths.is_empty());
        let before = &self.words[..self.words.len().saturating_sub(last)];
        (self.paths.len() > 1 || before.iter().any(is_path)) && self.path_first(project).is_none()
    }

    /// The word that [`Target::single`] takes for the revision, if it can be the first of two paths.
    pub(crate) fn doubtful_revision(&self, project: &Project) -> Option<&OsStr> {
        let ([first, _], []) = (&self.words[..], &self.paths[..]) else { return None };
        let is_doubtful =
            may_be_path(project, first.as_encoded_bytes()) && self.path_first(project).is_none();
        is_doubtful.then_some(first.as_os_str())
    }

    /// Like [`Target::single`], for commands that read the working file if no revision is given.
    pub(crate) fn at(&self, project: &Project) -> Result<(At<'_>, &Path)> {
        let (revision, path) = self.single(project)?;
        Ok((revision.map_or_else(At::working, At::revision), path))
    }
}

/// Whether a word names something on disk. A git directory's own files, such as `HEAD`, do not count.
fn exists(project: &Project, word: &[u8]) -> bool {
    let is_gits = |path: &Path| {
        let git_dir = project.repository()?.git_dir().canonicalize().ok()?;
        Some(path.canonicalize().ok()?.parent()? == git_dir)
    };
    word.to_path().is_ok_and(|path| path.symlink_metadata().is_ok() && is_gits(path) != Some(true))
}

/// Whether a word names something on disk, or has a pathspec's magic.
fn may_be_path(project: &Project, word: &[u8]) -> bool {
    exists(project, word) || word.starts_with(b":")
}

fn is_pathspec(project: &Project, word: &[u8]) -> bool {
    may_be_path(project, word) || word.find_byteset("*?[").is_some()
}

/// Whether a word names a commit or a tree, or is a range.
fn names_tree(project: &Project, word: &[u8]) -> bool {
    let Some(git) = project.repository() else { return false };
    let is_side = |side: &[u8]| side.is_empty() || git.resolve(side).is_ok();
    match word.split_once_str("...").or(word.split_once_str("..")) {
        _ if git.snapshot(word).is_ok() => true,
        Some((old, new)) => is_side(old) && is_side(new) && !exists(project, word),
        None => is_range(word),
    }
}

/// Whether a word has the form of a range, or of a revision to leave out.
pub(crate) fn is_range(word: &[u8]) -> bool {
    word.starts_with(b"^") || ["..", "^!", "^-"].iter().any(|sign| word.contains_str(sign))
}

/// The file and the `-L` range of a place as compilers and code hosts write it: `PATH:12`,
/// `PATH:12:5`, `PATH:12-20` or `PATH:12,20`. A file that really has such a name comes first.
pub(crate) fn with_lines<'a>(project: &Project, word: &'a Path) -> Option<(&'a Path, String)> {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    let bytes = word.as_os_str().as_encoded_bytes();
    let (path, lines) = bytes.strip_suffix(b":").unwrap_or(bytes).rsplit_once_str(":")?;
    let lines = lines.to_str().ok()?;
    let before_column = path.rsplit_once_str(":").filter(|_| is_number(lines));
    let before_column = before_column.and_then(|(path, line)| Some((path, line.to_str().ok()?)));
    let (path, lines) = before_column.filter(|(_, line)| is_number(line)).unwrap_or((path, lines));
    let (first, last) = lines.split_once(['-', ',']).unwrap_or((lines, lines));
    let is_place = !path.is_empty() && is_number(first) && is_number(last);
    let is_tracked = || project.repository()?.is_tracked(&project.path_of(word).ok()?).ok();
    (is_place && !exists(project, bytes) && is_tracked() != Some(true))
        .then(|| Some((path.to_path().ok()?, format!("{first},{last}"))))?
}

#[test]
fn a_place_names_a_file_and_its_lines() {
    let dir = tempfile::tempdir().unwrap();
    let project = Project::open(dir.path()).unwrap();
    let read = |word| {
        with_lines(&project, Path::new(word)).map(|(it, lines)| format!("{} {lines}", it.display()))
    };
    for word in ["a.c:12", "a.c:12:", "a.c:12:5", "a.c:12:5:"] {
        assert_eq!(read(word).unwrap(), "a.c 12,12");
    }
    assert_eq!(read("x:y.c:12-20").unwrap(), "x:y.c 12,20");
    assert_eq!(["a.c", ":12", "HEAD:a.c", "a.c:1-"].map(read), [None, None, None, None]);
}

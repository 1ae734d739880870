//! Settling the conflicts at which git stopped.

mod file;
mod labels;
mod marked;
mod pasts;

use std::panic::AssertUnwindSafe;
use std::path::Path;
use std::{fmt, fs};

use bstr::ByteSlice;
use weave_engine::{MergePolicy, Syntax, is_binary};
use weave_git::{Repository, UnmergedFile};

use self::file::{Conflicted, Merged};
use self::pasts::Sides;
use crate::{Error, Project, RequestError, Result, Warning};

/// What can be done for one file in conflict.
#[derive(Debug)]
pub struct Resolution {
    file: UnmergedFile,
    places: Vec<ResolvedPlace>,
    /// The bytes that the working file had.
    found: Option<Vec<u8>>,
    content: Option<Vec<u8>>,
    /// The text to stage, or why there is none.
    outcome: Result<Vec<u8>, Unresolved>,
    /// An error's source may be any type, but nothing here changes one once it is made.
    warnings: AssertUnwindSafe<Vec<Warning>>,
}

/// Settled files that are ready to be staged. [`Project::staging`] makes one.
#[derive(Debug)]
#[must_use]
pub struct Staging<'a>(Option<weave_git::Staging<'a>>);

/// Some lines of a working file, and what takes their place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ResolvedPlace {
    line: usize,
    before: Vec<u8>,
    after: Vec<u8>,
    is_settled: bool,
}

/// Why a file is left to a person.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unresolved {
    /// This many conflicts remain.
    Conflicts(usize),
    /// The working file is no longer what git wrote, and still has markers.
    Edited,
    /// It has no markers any more, so somebody has seen to it.
    NoMarkers,
    /// It is binary, by its content or its attributes.
    Binary,
    /// Its attributes, or `merge.default`, name this merge driver.
    Driver(Vec<u8>),
    /// A side or the working tree lacks it, or has a link or a submodule there.
    NotAFile,
    /// Its place or its mode is in dispute, which no merge of its text settles.
    NotTheText,
    /// Git wrote no markers, as for a file that it took for binary, and nobody has changed it since.
    Untouched,
}

impl Resolution {
    /// The file's path from the top of the project.
    pub fn path(&self) -> &[u8] {
        self.file.path()
    }

    /// Where the working tree has the file.
    pub fn location(&self) -> &Path {
        self.file.location()
    }

    /// The bytes to write to [`Resolution::location`], if anything was settled.
    pub fn content(&self) -> Option<&[u8]> {
        self.content.as_deref()
    }

    /// Whether the working file still has the bytes that were read. If somebody has saved it since,
    /// writing [`Resolution::content`] would lose that, so ask right before the file is replaced.
    pub fn is_current(&self) -> bool {
        fs::symlink_metadata(self.location()).is_ok_and(|found| found.is_file())
            && fs::read(self.location()).is_ok_and(|bytes| Some(bytes) == self.found)
    }

    /// What went wrong, so that less may have been settled.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Every place in which [`Resolution::content`] differs from the working file, in order.
    pub fn places(&self) -> &[ResolvedPlace] {
        &self.places
    }

    /// What is left to do, unless the whole file is settled.
    pub fn unresolved(&self) -> Option<&Unresolved> {
        self.outcome.as_ref().err()
    }
}

impl Staging<'_> {
    /// Stages all of the files, or none. Only this locks the index. It runs no filter and waits for
    /// nothing, so a program can hold back signals meanwhile, and never leave the lock behind.
    ///
    /// # Errors
    ///
    /// If the index is locked or cannot be written, or has changed for one of the files.
    pub fn commit(&self) -> Result<()> {
        Ok(self.0.as_ref().map_or(Ok(()), weave_git::Staging::commit)?)
    }
}

impl ResolvedPlace {
    /// The line of the new text at which it starts, counted from 0.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The lines that git wrote, with their markers.
    pub fn before(&self) -> &[u8] {
        &self.before
    }

    /// The new lines.
    pub fn after(&self) -> &[u8] {
        &self.after
    }

    /// Whether those have no conflict. Otherwise its markers only stand around other lines.
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }
}

impl fmt::Display for Unresolved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Conflicts(1) => f.write_str("1 conflict remains"),
            Self::Conflicts(count) => write!(f, "{count} conflicts remain"),
            Self::Edited => f.write_str("left alone: it was edited after git wrote it"),
            Self::NoMarkers => f.write_str("left alone: it has no conflict markers"),
            Self::Binary => f.write_str("left alone: it is binary"),
            Self::Driver(name) => write!(f, "left alone: its merge driver is {}", name.as_bstr()),
            Self::NotAFile => f.write_str("left alone: it was deleted, or is no regular file"),
            Self::NotTheText => f.write_str("left alone: its place or its mode is in conflict"),
            Self::Untouched => {
                f.write_str("left alone: git did not merge it, and nobody has since")
            }
        }
    }
}

impl Project {
    /// Merges anew each file that git has in conflict at or below one of `paths`, or with no paths
    /// anywhere. Nothing is written. A file is read only when the iterator comes to it.
    ///
    /// # Errors
    ///
    /// Outside a working tree, if the index cannot be read, or if there is no conflict at a path.
    pub fn resolve<P: AsRef<Path>>(
        &self,
        paths: &[P],
    ) -> Result<impl ExactSizeIterator<Item = Result<Resolution>> + use<'_, P>> {
        self.resolve_with(paths, MergePolicy::new())
    }

    /// Like [`Project::resolve`], with a policy.
    ///
    /// # Errors
    ///
    /// As for [`Project::resolve`].
    pub fn resolve_with<P: AsRef<Path>>(
        &self,
        paths: &[P],
        policy: MergePolicy,
    ) -> Result<impl ExactSizeIterator<Item = Result<Resolution>> + use<'_, P>> {
        let git = self.merging_repository()?;
        let mut files = git.unmerged_files()?;
        let is_within = |file: &UnmergedFile, place: &[u8]| {
            place.is_empty() || matches!(file.path().strip_prefix(place), Some([] | [b'/', ..]))
        };
        let mut places = Vec::new();
        for path in paths.iter().map(P::as_ref) {
            let place = self.path_of(path)?;
            if !files.iter().any(|file| is_within(file, &place)) {
                return Err(RequestError::NoConflict(path.to_path_buf()).into());
            }
            places.push(place);
        }
        files.retain(|file| places.is_empty() || places.iter().any(|place| is_within(file, place)));
        let resolver = Resolver { git, sides: Sides::default(), policy };
        Ok(files.into_iter().map(move |file| resolver.resolve(file)))
    }

    /// Stages those of `resolutions` that leave nothing to do, as `git add` would.
    ///
    /// # Errors
    ///
    /// If the index is locked or cannot be written, or has changed for one of the files.
    pub fn stage(&self, resolutions: &[Resolution]) -> Result<()> {
        self.staging(resolutions)?.commit()
    }

    /// The slow part of [`Project::stage`], which reads working files and may run filters. Nothing
    /// is written or locked.
    ///
    /// # Errors
    ///
    /// If the index cannot be read.
    pub fn staging<'a>(&'a self, resolutions: &'a [Resolution]) -> Result<Staging<'a>> {
        let settled =
            resolutions.iter().filter_map(|each| Some((&each.file, each.outcome.as_deref().ok()?)));
        Ok(Staging(match &Vec::from_iter(settled)[..] {
            [] => None,
            files => Some(self.merging_repository()?.staging(files)?),
        }))
    }

    fn merging_repository(&self) -> Result<&Repository> {
        match self.repository() {
            None => Err(Error::NeedsGit("settling git's conflicts")),
            Some(_) if self.is_bare() => Err(RequestError::NoWorkTree.into()),
            Some(git) => Ok(git),
        }
    }
}

struct Resolver<'a> {
    git: &'a Repository,
    sides: Sides,
    policy: MergePolicy,
}

impl Resolver<'_> {
    fn resolve(&self, file: UnmergedFile) -> Result<Resolution> {
        let (places, warnings, outcome) =
            (Vec::new(), AssertUnwindSafe(Vec::new()), Err(Unresolved::NotAFile));
        let found = self.git.unmerged_working_bytes(&file)?;
        let mut resolution = Resolution { file, places, found, content: None, outcome, warnings };
        resolution.outcome = self.settle(&mut resolution)?;
        Ok(resolution)
    }

    /// Fills in what is to be written, and returns the outcome.
    fn settle(&self, resolution: &mut Resolution) -> Result<Result<Vec<u8>, Unresolved>> {
        let (git, file) = (self.git, &resolution.file);
        match file.driver() {
            Some(b"binary") => return Ok(Err(Unresolved::Binary)),
            Some(name) => return Ok(Err(Unresolved::Driver(name.to_vec()))),
            None => {}
        }
        let (Some(texts), Some(found)) = (git.unmerged_texts(file)?, &resolution.found) else {
            return Ok(Err(Unresolved::NotAFile));
        };
        if texts.iter().any(|text| is_binary(text)) {
            return Ok(Err(Unresolved::Binary));
        }
        if file.has_mode_conflict() {
            return Ok(Err(Unresolved::NotTheText));
        }
        let ([base, ours, theirs], working) = (&texts, git.checked_in(file, found)?);
        let pasts = self.sides.pasts(git, file.path(), &mut resolution.warnings);
        let (record, subject) = (git.auto_merged_text(file), git.stopped_patch_subject());
        let conflicted = Conflicted {
            path: file.path(),
            base,
            sides: &pasts.branches([ours, theirs]),
            working: &working,
            record: record.as_deref(),
            subject: subject.as_deref(),
            syntax: Syntax::for_file(file.path(), base),
            policy: self.policy,
        };
        let Merged { mut text, conflicts, places } = match conflicted.merge() {
            Ok(merged) => merged,
            Err(why) => return Ok(Err(why)),
        };
        if !places.is_empty() {
            // A filter may have dropped a person's edits on the way to `working`.
            if *found != working && *found != git.checked_out(file, &working)? {
                return Ok(Err(Unresolved::Edited));
            }
            let content = git.checked_out(file, &text)?;
            text = git.checked_in(file, &content)?;
            (resolution.content, resolution.places) = (Some(content), places);
        }
        Ok(if conflicts == 0 { Ok(text) } else { Err(Unresolved::Conflicts(conflicts)) })
    }
}

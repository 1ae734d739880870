//! Settling the conflicts at which git stopped.
//!
//! The three texts are in the index, so the file is merged anew from those. That is safe only while
//! the working file is still what git wrote, which is checked first.

mod marked;

use std::fmt;
use std::path::Path;

use bstr::ByteSlice;
use weave_engine::{ConflictStyle, Favor, MergeAlgorithm, MergeOptions, Merger, Syntax, is_binary};
use weave_git::{Repository, UnmergedFile};

use self::marked::{Block, Marked, count_markers, opens_conflict};
use crate::{Error, Project, Result};

const MARKER_SIZE: u16 = 7;
/// `git merge` lines texts up in the second way, and older commands in the first.
const ALGORITHMS: [MergeAlgorithm; 2] = [MergeAlgorithm::Myers, MergeAlgorithm::Histogram];

/// What can be done for one file in conflict.
#[derive(Debug)]
pub struct Resolution {
    file: UnmergedFile,
    places: Vec<ResolvedPlace>,
    content: Option<Vec<u8>>,
    /// The text to stage, or why there is none.
    outcome: Result<Vec<u8>, Unresolved>,
}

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

    /// Every place in which [`Resolution::content`] differs from the working file, in order.
    pub fn places(&self) -> &[ResolvedPlace] {
        &self.places
    }

    /// What is left to do, unless the whole file is settled.
    pub fn unresolved(&self) -> Option<&Unresolved> {
        self.outcome.as_ref().err()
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
        let git = self.merging_repository()?;
        let mut files = git.unmerged_files()?;
        let is_within = |file: &UnmergedFile, place: &[u8]| {
            place.is_empty() || matches!(file.path().strip_prefix(place), Some([] | [b'/', ..]))
        };
        let mut places = Vec::new();
        for path in paths.iter().map(P::as_ref) {
            let place = self.path_of(path)?;
            if !files.iter().any(|file| is_within(file, &place)) {
                return Err(Error::Refused(format!("git has no conflict in {}", path.display())));
            }
            places.push(place);
        }
        files.retain(|file| places.is_empty() || places.iter().any(|place| is_within(file, place)));
        Ok(files.into_iter().map(move |file| resolve(git, file)))
    }

    /// Stages those of `resolutions` that leave nothing to do, as `git add` would.
    ///
    /// # Errors
    ///
    /// If the index is locked or cannot be written, or has changed for one of the files.
    pub fn stage(&self, resolutions: &[Resolution]) -> Result<()> {
        let settled =
            resolutions.iter().filter_map(|each| Some((&each.file, each.outcome.as_deref().ok()?)));
        match &Vec::from_iter(settled)[..] {
            [] => Ok(()),
            files => Ok(self.merging_repository()?.stage_resolved(files)?),
        }
    }

    fn merging_repository(&self) -> Result<&Repository> {
        match self.repository() {
            None => Err(Error::NeedsGit("settling git's conflicts")),
            Some(_) if self.is_bare() => {
                Err(Error::Refused("a bare repository has no conflicts".into()))
            }
            Some(git) => Ok(git),
        }
    }
}

fn resolve(git: &Repository, file: UnmergedFile) -> Result<Resolution> {
    let left =
        |file, why| Ok(Resolution { file, places: Vec::new(), content: None, outcome: Err(why) });
    match file.driver().map(<[u8]>::to_vec) {
        Some(name) if name == b"binary" => return left(file, Unresolved::Binary),
        Some(name) => return left(file, Unresolved::Driver(name)),
        None => {}
    }
    let Some(texts) = git.unmerged_texts(&file)? else { return left(file, Unresolved::NotAFile) };
    if texts.iter().any(|text| is_binary(text)) {
        return left(file, Unresolved::Binary);
    }
    let Some(working) = git.unmerged_working_text(&file)? else {
        return left(file, Unresolved::NotAFile);
    };
    let [base, ours, theirs] = &texts;
    let merger = Merger::new(Syntax::for_file(file.path(), base));
    if file.has_mode_conflict() {
        return left(file, Unresolved::NotTheText);
    }
    // The merge itself may have changed the attribute, after git had read it.
    let mut sizes = [file.marker_size(), Some(MARKER_SIZE)].into_iter().flatten();
    let size = sizes.find(|&size| opens_conflict(&working, size.into()));
    let size = size.unwrap_or(MARKER_SIZE);
    let Some(marked) = Marked::parse(&working, size.into()) else {
        return left(file, Unresolved::Edited);
    };
    let before = marked.blocks().count();

    let options = options_of(&marked).marker_size(size);
    let merge = |algorithm| {
        let mut text = Vec::new();
        let merge = merger.algorithm(algorithm).merge(base, ours, theirs);
        let conflicts = merge.write(&mut text, &options);
        let is_progress =
            conflicts < before || conflicts == before && !merge.settled(&options).is_empty();
        (text, conflicts, is_progress)
    };
    let outcome = |text, conflicts| {
        if conflicts == 0 { Ok(text) } else { Err(Unresolved::Conflicts(conflicts)) }
    };
    let as_git_did = |algorithm: &_| {
        before > 0 && is_merge_by_lines(&marked, merger.algorithm(*algorithm), &texts)
    };
    let is_on_record =
        || before > 0 && git.auto_merged_text(&file).is_some_and(|text| text == working);
    let repeated = ALGORITHMS.into_iter().find(as_git_did);
    let Some(algorithm) = repeated.or_else(|| is_on_record().then_some(MergeAlgorithm::Histogram))
    else {
        let is_clean_by_lines = |algorithm| {
            merger.algorithm(algorithm).lines_only(true).merge(base, ours, theirs).is_clean()
        };
        let has_markers = count_markers(&working) > count_markers(ours).max(count_markers(theirs));
        // An earlier run may have written it.
        let outcome = match ALGORITHMS.into_iter().map(merge).find(|(text, ..)| *text == working) {
            Some(_) if ALGORITHMS.into_iter().all(is_clean_by_lines) => Err(Unresolved::NotTheText),
            Some((text, conflicts, _)) => outcome(text, conflicts),
            None if has_markers || before > 0 && size < MARKER_SIZE => Err(Unresolved::Edited),
            None => Err(Unresolved::NoMarkers),
        };
        return Ok(Resolution { file, places: Vec::new(), content: None, outcome });
    };
    let (text, conflicts, is_progress) = merge(algorithm);
    // What git settled by an option such as `-Xignore-space-change` must not become a conflict.
    let reopens = |place: &ResolvedPlace| {
        repeated.is_none() && !place.is_settled && !opens_conflict(&place.before, size.into())
    };
    let Some(places) = Marked::parse(&text, size.into())
        .map(|new| marked.changes_to(&new))
        .filter(|places| is_progress && !places.iter().any(reopens))
    else {
        return left(file, Unresolved::Conflicts(before));
    };
    if !git.is_checkout_of(&file, &working)? {
        return left(file, Unresolved::Edited);
    }
    let content = Some(git.checked_out(&file, &text)?);
    Ok(Resolution { file, places, content, outcome: outcome(text, conflicts) })
}

/// The style and the labels of the markers that are there.
fn options_of(marked: &Marked<'_>) -> MergeOptions {
    let Some(block) = marked.blocks().next() else { return MergeOptions::new() };
    let options = MergeOptions::new().labels(block.sides.iter().map(|side| side.label));
    let Some(base) = &block.base else { return options };
    let is_zealous = !marked.blocks().any(Block::has_common_edge);
    let style = if is_zealous { ConflictStyle::ZealousDiff3 } else { ConflictStyle::Diff3 };
    options.style(style).base_label(base.label)
}

/// Whether `marked` holds just what a merge by lines gives, wherever it draws its markers.
fn is_merge_by_lines(
    marked: &Marked<'_>,
    merger: Merger,
    [base, ours, theirs]: &[Vec<u8>; 3],
) -> bool {
    // A marker needs a line of its own, so git ends a side's last line if the side did not.
    fn unended(text: &[u8]) -> &[u8] {
        text.strip_suffix(b"\r\n").or(text.strip_suffix(b"\n")).unwrap_or(text)
    }
    let merge = merger.lines_only(true).merge(base, ours, theirs);
    let has_side = |(side, favor)| {
        let (mut text, found) = (Vec::new(), marked.favoring(side));
        merge.write(&mut text, &MergeOptions::new().favor(favor));
        found == text || !text.ends_with(b"\n") && unended(&found) == text
    };
    let mut bases = marked.blocks().filter_map(|block| block.base.as_ref());
    bases.all(|section| base.contains_str(unended(section.text)))
        && [Favor::Ours, Favor::Theirs].into_iter().enumerate().all(has_side)
}

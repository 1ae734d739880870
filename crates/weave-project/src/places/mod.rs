//! Where some text of one revision is in another.
//!
//! | stage | file |
//! |---|---|
//! | read the places, and word the answers | this one |
//! | follow text through the history of one file after another | `journey.rs` |
//! | tell which file of the other revision a history leads to | `goals.rs` |
//! | take the working tree's step at either end | `working.rs` |
//! | find text that left its file in the other files of that commit | `across.rs`, `surplus.rs` |
//! | bring the places in a stack trace or a log up to date | `rewrite.rs`, `mentions.rs` |

pub(crate) mod across;
mod goals;
pub(crate) mod journey;
mod mentions;
mod rewrite;
mod surplus;
mod working;

use std::collections::BTreeMap;
use std::sync::Arc;

use bstr::ByteSlice;
use weave_engine::{Ending, Located, Place, PlaceState, PlacedText, Whereabouts};
use weave_git::{CommitHash, CommitReader};

use self::journey::{Arrival, Cause, Journey, Traveller};
pub use self::rewrite::Rewritten;
pub(crate) use self::surplus::Surpluses;
use crate::error::lossy;
use crate::many::note;
use crate::parallel::map_with;
use crate::revisions::HEAD;
use crate::{Error, Gap, Project, Result, Warning};

/// For more files than this, one walk through the commits finds the versions of all.
const FEW_FILES: usize = 8;

/// The answer of [`Project::locate`].
#[derive(Debug)]
pub struct Locations {
    answers: Vec<Result<Whereabouts>>,
    warnings: Vec<Warning>,
    gaps: Vec<Gap>,
}

impl Locations {
    /// For each place, in order, what became of it, or why that cannot be said.
    pub fn answers(&self) -> &[Result<Whereabouts>] {
        &self.answers
    }

    /// What may have hidden text that is said to be gone.
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    /// Gives up the answers.
    pub fn into_answers(self) -> Vec<Result<Whereabouts>> {
        self.answers
    }

    /// What went wrong without changing an answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

/// One end of the way.
#[derive(Clone, Copy)]
struct End<'r> {
    /// With none, it is the working tree.
    revision: Option<&'r [u8]>,
    /// The commit that it is, or stands on, if git has one.
    commit: Option<CommitHash>,
}

impl End<'_> {
    fn name(self) -> Vec<u8> {
        self.commit.map_or(self.revision.unwrap_or(HEAD).to_vec(), |it| it.to_string().into_bytes())
    }
}

impl Project {
    /// Finds each of `places`, which are in the revision `from`, in the revision `to`. The two may be
    /// any, and `None` is the working tree. Paths start at the project's directory.
    ///
    /// The places of one file share all their work, and files are spread over the cores.
    ///
    /// # Errors
    ///
    /// If a revision is unknown. What is wrong with one place is that place's answer.
    #[doc(alias = "where")]
    pub fn locate(
        &self,
        places: &[Place],
        from: Option<&[u8]>,
        to: Option<&[u8]>,
    ) -> Result<Locations> {
        let paths = places.iter().map(|place| self.path_of(place.path().to_path_lossy()));
        self.locate_at(places, paths, from, to)
    }

    /// The same, with the path of each place from the top.
    fn locate_at(
        &self,
        places: &[Place],
        paths: impl Iterator<Item = Result<Vec<u8>>>,
        from: Option<&[u8]>,
        to: Option<&[u8]>,
    ) -> Result<Locations> {
        let ends = [self.end(from)?, self.end(to)?];
        let (mut files, mut answers) = (BTreeMap::<_, Vec<usize>>::new(), Vec::new());
        for (index, path) in paths.enumerate() {
            answers.push(
                path.map(|path| files.entry(path).or_default().push(index))
                    .map(|()| Whereabouts::default()),
            );
        }
        let files = Vec::from_iter(files);
        let mut warnings = Vec::new();
        if let Some((git, commit)) = self.answering_repository().zip(ends[1].commit)
            && files.len() > FEW_FILES
            && let Some(store) = self.cache(&mut warnings)
        {
            let paths = Vec::from_iter(files.iter().map(|file| file.0.clone()));
            // What fails here fails again for its own places.
            git.index_together(&paths, &[ends[0].commit.unwrap_or(commit), commit], &store).ok();
        }
        let reader =
            || Ok(self.answering_repository().map(|git| git.commit_reader()).transpose()?);
        let found = map_with(&files, reader, |reader, (path, indices)| {
            let (own, mut warnings) =
                (Vec::from_iter(indices.iter().map(|&it| &places[it])), Vec::new());
            let found = self.locate_in(reader.as_mut(), path, &own, ends, &mut warnings);
            Ok((found.map_err(|error| error.with_causes()), warnings))
        })?;
        for ((_, indices), (found, own)) in files.iter().zip(found) {
            own.into_iter().for_each(|each| note(&mut warnings, each));
            let found = found.unwrap_or_else(|reason| vec![Err(reason); indices.len()]);
            for (&index, found) in indices.iter().zip(found) {
                answers[index] = found.map_err(|reason| Error::BadPlace { reason });
            }
        }
        let is_gone = answers.iter().flatten().any(|answer| answer.ending.is_some());
        let gaps = self.answering_repository().filter(|_| is_gone).and_then(Gap::of_repository);
        Ok(Locations { answers, warnings, gaps: Vec::from_iter(gaps) })
    }

    fn end<'r>(&self, revision: Option<&'r [u8]>) -> Result<End<'r>> {
        let revision = revision.or(self.is_bare().then_some(HEAD));
        let commit = match (self.answering_repository(), revision) {
            (Some(git), Some(name)) => Some(git.resolve(name)?),
            (Some(git), None) => git.head()?,
            (None, _) => None,
        };
        Ok(End { revision, commit })
    }

    /// Answers for the places of one file.
    fn locate_in(
        &self,
        reader: Option<&mut CommitReader<'_>>,
        path: &[u8],
        places: &[&Place],
        [from, to]: [End<'_>; 2],
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Result<Whereabouts, String>>> {
        let mut journey = Journey::new(self, reader, Vec::from_iter(to.commit));
        let working = from.revision.is_none().then(|| self.working_texts(path)).transpose()?;
        let first_path = working.as_ref().map_or(path, |working| &working.old_path);
        // With both revisions, so that the history is folded and stored once.
        let load = || self.load(first_path, &[&from.name(), &to.name()]);
        let (loaded, text) = match &working {
            Some(working) => {
                let is_needed = working.old.is_some() && to.revision.is_some();
                let text = working.new.clone().ok_or_else(|| Error::NoSuchPath(lossy(path)))?;
                (is_needed.then(load).transpose()?, text)
            }
            None => {
                let loaded = load()?;
                let text = Arc::new(PlacedText::new(loaded.version(0)?.text()));
                (Some(loaded), text)
            }
        };
        let ranges = Vec::from_iter(places.iter().map(|place| text.range_of(place)));
        let known =
            ranges.iter().enumerate().filter_map(|(it, range)| Some((it, range.clone().ok()?)));
        let mut travellers =
            Vec::from_iter(known.map(|(owner, it)| Traveller::new(owner, it, vec![0])));

        let arrivals = if working.is_some() && to.revision.is_none() {
            travellers.into_iter().map(|each| Arrival::new(each, path, &text)).collect()
        } else {
            if let Some(working) = &working {
                travellers =
                    journey.leave_working_tree(from.commit, (path, working), travellers)?;
            }
            loaded.map(|loaded| journey.follow(loaded, travellers)).transpose()?;
            journey.run()?;
            if to.revision.is_none() {
                journey.enter_working_tree(to.commit)?;
            }
            warnings.append(&mut journey.warnings);
            journey.arrivals
        };
        let mut by_place = vec![Vec::new(); places.len()];
        arrivals.into_iter().for_each(|each| by_place[each.traveller.owner].push(each));
        let all = ranges.into_iter().zip(places).zip(by_place);
        Ok(all.map(|((range, place), own)| Ok(answer(place, &text.bytes()[range?], own))).collect())
    }
}

/// What the `arrivals` of one place, whose text is `asked`, come to.
fn answer(place: &Place, asked: &[u8], mut arrivals: Vec<Arrival>) -> Whereabouts {
    let is_whole = place.columns().is_none();
    let located =
        |it: &Arrival| it.text.located(&it.path, it.traveller.range.clone(), (asked, is_whole));
    let is_same = |found: &Located| found.has_text(asked);
    arrivals.sort_by_cached_key(|each| (each.end.is_some(), !is_same(&located(each))));
    let mut answer = Whereabouts::default();
    let Some(first) = arrivals.first() else { return answer };
    for commit in &first.traveller.commits {
        if !answer.commits.iter().any(|known| known.details().hash == commit.details().hash) {
            answer.commits.push(commit.clone());
        }
    }
    if let Some(Cause { is_removal, commit }) = first.end.clone() {
        answer.ending = Some(Ending::new(is_removal, commit, located(first)));
        return answer;
    }
    let is_best = is_same(&located(first));
    for found in arrivals.iter().filter(|each| each.end.is_none()).map(located) {
        if is_same(&found) == is_best && !answer.found.contains(&found) {
            answer.found.push(found);
        }
    }
    answer.state = if is_best { PlaceState::Same } else { PlaceState::Changed };
    answer
}

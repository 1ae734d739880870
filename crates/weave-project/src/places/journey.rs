//! Following text from one commit to others, through the history of one file after another.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use rapidhash::RapidHashSet;
use weave_engine::{CommitBuf, Fate, Locator, PlacedText};
use weave_git::{CommitHash, CommitReader, OldFile};

use super::across::{self, Found};
use super::goals::Goal;
use crate::file::Loaded;
use crate::{Error, Project, Result, Warning};

/// The target of a traveller that goes back until it comes to where it was written.
pub(crate) const NOWHERE: usize = usize::MAX;

/// Some bytes of a text, on their way.
#[derive(Clone)]
pub(crate) struct Traveller {
    pub(crate) owner: usize,
    pub(crate) range: Range<usize>,
    /// Those of the journey's targets that it is bound for, ascending.
    pub(crate) targets: Vec<usize>,
    /// The commits that have changed it so far.
    pub(crate) commits: Vec<CommitBuf>,
    /// Whether its way has led forward, and so to something that is not in the past of its start.
    pub(crate) has_turned: bool,
}

impl Traveller {
    pub(crate) fn new(owner: usize, range: Range<usize>, targets: Vec<usize>) -> Self {
        Self { owner, range, targets, commits: Vec::new(), has_turned: false }
    }
}

/// What removed some text, or else added it. With no commit, it was the working tree.
#[derive(Clone)]
pub(crate) struct Cause {
    pub(crate) is_removal: bool,
    pub(crate) commit: Option<CommitBuf>,
}

/// Where a traveller is in its targets, or else where it was last.
#[derive(Clone)]
pub(crate) struct Arrival {
    pub(crate) traveller: Traveller,
    pub(crate) path: Vec<u8>,
    pub(crate) text: Arc<PlacedText>,
    pub(crate) end: Option<Cause>,
}

impl Arrival {
    pub(super) fn new(traveller: Traveller, path: &[u8], text: &Arc<PlacedText>) -> Self {
        Self { traveller, path: path.to_vec(), text: text.clone(), end: None }
    }
}

/// Travellers that one step took out of their file.
pub(super) struct Stranded {
    /// The file that last had them.
    pub(super) path: Vec<u8>,
    pub(super) text: Arc<PlacedText>,
    pub(super) cause: Cause,
    pub(super) travellers: Vec<Traveller>,
}

/// A file as it last was, and the commit that deleted it.
type Deletion = (OldFile, CommitHash);

/// The commit of a step, whether it is taken forward, and the file's path on its far side.
type Border = (Vec<u8>, bool, Vec<u8>);

pub(crate) struct Journey<'p, 'a, 'r> {
    pub(super) project: &'p Project,
    /// Without git, text stays in its file.
    pub(super) reader: Option<&'a mut CommitReader<'r>>,
    pub(super) targets: Vec<CommitHash>,
    /// The travellers that wait at a file of a commit.
    legs: BTreeMap<(CommitHash, Vec<u8>), Vec<Traveller>>,
    /// Each owner and target with the files that it has entered, so that no way is a circle.
    entered: RapidHashSet<(usize, usize, CommitHash, Vec<u8>, usize)>,
    /// Finding a deletion takes a walk through many commits, so none is looked for twice.
    pub(super) deletions: BTreeMap<(Vec<u8>, CommitHash), Option<Deletion>>,
    pub(crate) arrivals: Vec<Arrival>,
    pub(crate) warnings: Vec<Warning>,
}

impl<'p, 'a, 'r> Journey<'p, 'a, 'r> {
    pub(crate) fn new(
        project: &'p Project,
        reader: Option<&'a mut CommitReader<'r>>,
        targets: Vec<CommitHash>,
    ) -> Self {
        let (legs, entered, deletions, arrivals, warnings) = Default::default();
        Self { project, reader, targets, legs, entered, deletions, arrivals, warnings }
    }

    /// Has `traveller` set out from a file of `commit`.
    pub(crate) fn add(&mut self, commit: CommitHash, path: &[u8], mut traveller: Traveller) {
        let (owner, start) = (traveller.owner, traveller.range.start);
        traveller
            .targets
            .retain(|&it| self.entered.insert((owner, it, commit, path.to_vec(), start)));
        if !traveller.targets.is_empty() {
            self.legs.entry((commit, path.to_vec())).or_default().push(traveller);
        }
    }

    /// Takes every traveller as far as it goes.
    pub(crate) fn run(&mut self) -> Result<()> {
        while let Some(((commit, path), travellers)) = self.legs.pop_first() {
            let loaded = self.load_from(commit, &path)?;
            self.follow(loaded, travellers)?;
        }
        Ok(())
    }

    /// Loads a history at `commit`, and then at each target. The store remembers the commits that it
    /// was last asked about, so none is left out.
    pub(super) fn load_from(&mut self, commit: CommitHash, path: &[u8]) -> Result<Loaded<'p>> {
        self.load(path, &[&[commit], &self.targets[..]].concat())
    }

    pub(super) fn load(&mut self, path: &[u8], commits: &[CommitHash]) -> Result<Loaded<'p>> {
        let reader =
            self.reader.as_mut().ok_or(Error::NeedsGit("following text to other files"))?;
        let history =
            reader.history(path, commits, self.project.cache(&mut self.warnings).as_ref())?;
        let mut loaded = Loaded::from_git(self.project, path, history, path, Vec::new());
        self.warnings.append(&mut loaded.warnings);
        Ok(loaded)
    }

    /// Takes `travellers` through the history of one file, which is `loaded` at their commit and then
    /// at each target.
    pub(super) fn follow(
        &mut self,
        mut loaded: Loaded<'p>,
        travellers: Vec<Traveller>,
    ) -> Result<()> {
        self.warnings.append(&mut loaded.warnings);
        let mut wanted =
            Vec::from_iter(travellers.iter().flat_map(|it| it.targets.iter().copied()));
        wanted.sort_unstable();
        wanted.dedup();
        let (files, goals) = self.goals(loaded, wanted)?;
        let ranges = travellers.iter().map(|traveller| traveller.range.clone());
        let mut locator = Locator::new(files[0].version(0)?, ranges);
        let past = RapidHashSet::from_iter(files[0].version(0)?.ancestry().map(|it| it.id()));
        let mut stranded = BTreeMap::<Border, (Stranded, Option<OldFile>)>::new();
        for Goal { version, deletion, targets } in goals {
            let (file, mut text) = (&files[version.map_or(0, |it| it.0)], None);
            let target = version.and_then(|(_, id)| file.history().get(id));
            let is_bound = |owner: usize| {
                targets.iter().any(|target| travellers[owner].targets.binary_search(target).is_ok())
            };
            for Fate { owner, version, range, changes, loss, .. } in
                locator.locate(target, is_bound)
            {
                let mut traveller = Traveller { range, ..travellers[owner].clone() };
                traveller.targets.retain(|target| targets.binary_search(target).is_ok());
                traveller.commits.extend(changes.into_iter().map(|it| it.commit().into()));
                traveller.has_turned |= loss.map_or_else(
                    || deletion.is_some() || !past.contains(&version.id()),
                    |loss| loss.is_forward,
                );
                let placed = || Arc::new(PlacedText::new(version.text()));
                let (border, path, commit) = match (loss, &deletion) {
                    (None, None) => {
                        let text = text.get_or_insert_with(placed);
                        self.arrivals.push(Arrival::new(traveller, &file.path, text));
                        continue;
                    }
                    (None, Some((old, deleter, details))) => (
                        (deleter.as_bytes().to_vec(), true, old.path().to_vec()),
                        old.path(),
                        details.clone(),
                    ),
                    (Some(loss), _) => {
                        let holder = if loss.is_forward { file } else { &files[0] };
                        let mut paths = [loss.at.commit().path, holder.previous_path(loss.at)];
                        paths.rotate_left(usize::from(loss.is_forward));
                        let hash = loss.at.commit().hash.to_vec();
                        (
                            (hash, loss.is_forward, paths[1].to_vec()),
                            paths[0],
                            loss.by.commit().into(),
                        )
                    }
                };
                let cause = Cause { is_removal: border.1, commit: Some(commit) };
                let deleted = deletion.as_ref().filter(|_| loss.is_none()).map(|it| it.0.clone());
                let new = || Stranded {
                    path: path.to_vec(),
                    text: placed(),
                    cause,
                    travellers: Vec::new(),
                };
                stranded.entry(border).or_insert_with(|| (new(), deleted)).0.join(traveller);
            }
        }
        for ((commit, is_forward, far_path), (group, deleted)) in stranded {
            let commit = CommitHash::from_bytes(&commit).filter(|_| files[0].git().is_some());
            let mut far = match self.reader.as_mut().zip(commit) {
                Some((reader, commit)) if is_forward => reader.new_files(commit)?,
                Some((reader, commit)) => reader.old_files(commit, false)?,
                None => Vec::new(),
            };
            far.retain(|file| file.path() != far_path || deleted.is_some());
            for (traveller, found) in self.cross(group, &far, deleted.as_ref())? {
                self.add(found.file.commit(), found.file.path(), traveller);
            }
        }
        Ok(())
    }

    /// Looks for a `group` in the files on the `far` side of its step. Those that are in none have
    /// arrived. If the step `deleted` their file, it may have renamed it.
    pub(super) fn cross(
        &mut self,
        group: Stranded,
        far: &[OldFile],
        deleted: Option<&OldFile>,
    ) -> Result<Vec<(Traveller, Found)>> {
        let Stranded { path, text, cause, travellers } = group;
        let ranges = Vec::from_iter(travellers.iter().map(|traveller| traveller.range.clone()));
        let found = match &mut self.reader {
            Some(reader) => across::find(
                (reader, &self.project.surpluses),
                (&path, text.bytes()),
                &ranges,
                far,
                deleted,
            )?,
            None => vec![Vec::new(); ranges.len()],
        };
        let mut crossed = Vec::new();
        for (traveller, places) in travellers.into_iter().zip(found) {
            if places.is_empty() {
                let arrival = Arrival::new(traveller, &path, &text);
                self.arrivals.push(Arrival { end: Some(cause.clone()), ..arrival });
                continue;
            }
            for found in places {
                let mut next = Traveller { range: found.range.clone(), ..traveller.clone() };
                let texts =
                    (&text.bytes()[traveller.range.clone()], &found.text[next.range.clone()]);
                next.commits.extend(
                    cause.commit.clone().filter(|_| texts.0.trim_ascii() != texts.1.trim_ascii()),
                );
                crossed.push((next, found));
            }
        }
        Ok(crossed)
    }
}

impl Stranded {
    /// The ways to many targets mostly end at the same step.
    fn join(&mut self, new: Traveller) {
        let is_same = |it: &&mut Traveller| (it.owner, &it.range) == (new.owner, &new.range);
        match self.travellers.iter_mut().find(is_same) {
            Some(known) => {
                known.targets.extend(new.targets);
                known.targets.sort_unstable();
            }
            None => self.travellers.push(new),
        }
    }
}

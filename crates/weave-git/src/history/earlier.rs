//! What a file's path held before the file was made there.
//!
//! A file's graph starts where a commit added it, as git's blame does. A log and a search go on to
//! whatever had that path before, and was deleted or renamed away.

use std::cell::RefCell;
use std::collections::VecDeque;

use gix::ObjectId;
use rapidhash::RapidHashSet;
use rapidhash::v3::rapidhash_v3;
use weave_engine::Version;
use weave_store::Store;

use crate::error::{Result, Warning};
use crate::graph::commits::{Commits, Source};
use crate::history::note::{Input, put_string};
use crate::history::promised::nearest_trees;
use crate::history::refresh::SHORT_WALK;
use crate::history::step::{Node, Place, Step, Tracer};
use crate::{CommitHash, Repository};

const MEMO: &str = "earlier lives";
const FORMAT: u8 = 1;

/// A commit that took a file away from a path.
#[derive(Debug, Clone, PartialEq)]
pub struct Vacancy {
    /// The path.
    pub path: Vec<u8>,
    /// The commit.
    pub commit: CommitHash,
    /// Its parents, which all have a file there.
    pub parents: Vec<CommitHash>,
}

#[doc(hidden)]
impl Repository {
    /// Where the paths at which `roots` were added had been vacated, and so on for the files that
    /// were there. The later comes first.
    ///
    /// For a path that was never used before, this walks to the first commit, so a store keeps the
    /// answer as a memo of `path`.
    ///
    /// # Errors
    ///
    /// If an object is missing or damaged.
    pub fn vacancies(
        &self,
        path: &[u8],
        roots: &[Version<'_>],
        store: Option<&Store>,
    ) -> Result<(Vec<Vacancy>, Option<Warning>)> {
        let births = roots.iter().map(|root| root.commit()).filter(|commit| !commit.is_root);
        let births = Vec::from_iter(
            births.filter_map(|it| Some((CommitHash::from_bytes(it.hash)?, it.path))),
        );
        self.vacancies_before(path, &births, store)
    }

    /// Like [`Repository::vacancies`], from commits that lack a path or have just added it.
    ///
    /// # Errors
    ///
    /// If an object is missing or damaged.
    pub fn vacancies_before(
        &self,
        path: &[u8],
        births: &[(CommitHash, &[u8])],
        store: Option<&Store>,
    ) -> Result<(Vec<Vacancy>, Option<Warning>)> {
        let mut question = Commits::new(&Source::of(self)?).fingerprint().to_le_bytes().to_vec();
        for (commit, path) in births {
            put_string(&mut question, commit.as_bytes());
            put_string(&mut question, path);
        }
        let (digest, store) = (rapidhash_v3(&question), store.filter(|_| self.view.is_none()));
        if let Some(known) = store.and_then(|store| decode(digest, &store.memo(path, MEMO).ok()??))
        {
            return Ok((known, None));
        }
        let found = RefCell::new(Vec::<Vacancy>::new());
        let prefetch = |git: &Self| {
            let (starts, mut trees) =
                (births.iter().map(|(commit, _)| commit.0).collect(), Vec::new());
            nearest_trees(&mut Commits::new(&Source::of(git)?), starts, usize::MAX, &mut trees)?;
            git.fetch_missing(trees)?;
            let found = found.borrow();
            let lasts = found
                .iter()
                .flat_map(|each| each.parents.iter().map(|&last| (last, &each.path[..])));
            git.reopened().fetch_history(lasts, None)
        };
        let steps = self.fetching(prefetch, |git| {
            let mut commits = Commits::new(&Source::of(git)?);
            commits.allow_scout(true);
            search(&mut Tracer::new(&mut commits, None, path), births, &mut found.borrow_mut())
        })?;
        let found = found.into_inner();
        let kept = store
            .filter(|_| steps > SHORT_WALK)
            .map(|store| store.put_memo(path, MEMO, &encode(digest, &found)));
        Ok((found, kept.and_then(Result::err).map(Warning::NotWritten)))
    }
}

/// Fills `found`, and returns how many commits that took.
fn search(
    tracer: &mut Tracer<'_>,
    births: &[(CommitHash, &[u8])],
    found: &mut Vec<Vacancy>,
) -> Result<usize> {
    found.clear();
    let mut births: VecDeque<_> = births
        .iter()
        .map(|(commit, path)| Place { commit: commit.0, path: tracer.path_id(path) })
        .collect();
    let (mut vacant, mut traced) = (RapidHashSet::default(), RapidHashSet::default());
    while let Some(birth) = births.pop_front() {
        let Some((commit, mut pending)) = vacated(tracer, birth, &mut vacant)? else { continue };
        let parents = pending.iter().map(|node| CommitHash(node.place.commit)).collect();
        found.push(Vacancy {
            path: tracer.path(birth.path).to_vec(),
            commit: CommitHash(commit),
            parents,
        });
        while let Some(node) = pending.pop() {
            match traced.insert(node.place).then(|| tracer.step(node)).transpose()? {
                Some(Step::Same(parent)) => pending.push(parent),
                Some(Step::New { parents, .. }) if parents.is_empty() => {
                    births.push_back(node.place)
                }
                Some(Step::New { parents, .. }) => pending.extend(parents),
                None => {}
            }
        }
    }
    Ok(vacant.len() + traced.len())
}

/// The nearest commit from `place` back whose parents all have a file at that path, and those files.
/// As in git's log, a merge is followed into the first parent that lacks the path too.
fn vacated(
    tracer: &mut Tracer<'_>,
    mut place: Place,
    seen: &mut RapidHashSet<Place>,
) -> Result<Option<(ObjectId, Vec<Node>)>> {
    'commits: while seen.insert(place) {
        if let Some(commit) = tracer.shortcut(place)? {
            place.commit = commit;
            continue;
        }
        let mut files = Vec::new();
        while let Some(commit) = tracer.parent(&place.commit, files.len())? {
            let Some(file) = tracer.node(Place { commit, ..place })? else {
                place.commit = commit;
                continue 'commits;
            };
            files.push(file);
        }
        return Ok((!files.is_empty()).then_some((place.commit, files)));
    }
    Ok(None)
}

fn encode(digest: u64, vacancies: &[Vacancy]) -> Vec<u8> {
    let mut out = [&[FORMAT][..], &digest.to_le_bytes()].concat();
    out.extend((vacancies.len() as u32).to_le_bytes());
    for Vacancy { path, commit, parents } in vacancies {
        put_string(&mut out, path);
        out.extend((parents.len() as u32).to_le_bytes());
        [commit].into_iter().chain(parents).for_each(|each| put_string(&mut out, each.as_bytes()));
    }
    out
}

/// Returns `None` for a memo of another format or another question, which is then made again.
fn decode(digest: u64, bytes: &[u8]) -> Option<Vec<Vacancy>> {
    let mut input = Input(bytes.strip_prefix(&[FORMAT])?.strip_prefix(&digest.to_le_bytes())?);
    let count = u32::from_le_bytes(input.array()?);
    let mut vacancy = || {
        let (path, parents) = (input.string()?.to_vec(), u32::from_le_bytes(input.array()?));
        let mut commits = (0..=parents).map(|_| CommitHash::from_bytes(input.string()?));
        Some(Vacancy { path, commit: commits.next()??, parents: commits.collect::<Option<_>>()? })
    };
    (0..count).map(|_| vacancy()).collect()
}

#[test]
fn a_memo_of_format_1_is_read_whole_and_only_for_its_question() {
    let [commit, parent] = [1, 2].map(|byte| CommitHash::from_bytes(&[byte; 20]).unwrap());
    let vacancies = vec![Vacancy { path: b"old".to_vec(), commit, parents: vec![parent] }];
    let golden = include_bytes!("../../../../testdata/git-past/earlier-v1");
    assert_eq!(encode(9, &vacancies), golden);
    assert_eq!([9, 8].map(|digest| decode(digest, golden)), [Some(vacancies), None]);
    assert!((0..golden.len()).all(|len| decode(9, &golden[..len]).is_none()));
}

//! When each token came and went, read off the weaves of all files, deleted ones too.

use std::convert::Infallible;
use std::ops::ControlFlow;

use rapidhash::RapidHashMap;
use weave_engine::Version;
use weave_engine::owners::Survival;
use weave_git::{Life, Past, Progress};

use super::count::is_solid;
use super::{LeftOut, Owners};
use crate::{Result, Warning, many, parallel};

pub(super) fn measure(
    past: &Past,
    since: Option<i64>,
    is_named: impl Fn(&[u8]) -> bool + Sync,
    answer: &mut Owners,
    progress: impl Fn(Progress),
) {
    let paths = Vec::from_iter(past.paths());
    let work = |index| -> Result<_> {
        let (mut file, mut survival) = (past.file(index)?, Survival::new());
        // What a merge turned down was never part of the project.
        for life in file.lives()?.iter().filter(|life| life.successor().is_none()) {
            add_life(life, since, is_named(paths[index]), &mut survival);
        }
        Ok((survival, file.take_warnings()))
    };
    let ControlFlow::<Infallible>::Continue(()) =
        parallel::in_order(paths.len(), work, |index, outcome| {
            progress(Progress::Reading { done: index, total: paths.len() });
            match outcome {
                Ok((survival, warnings)) => {
                    answer.survival.absorb(survival);
                    warnings
                        .into_iter()
                        .for_each(|each| many::note(&mut answer.warnings, Warning::Git(each)));
                }
                Err(error) => answer.failures.push((paths[index].to_vec(), error)),
            }
            ControlFlow::Continue(())
        });
}

fn add_life(life: &Life<'_>, since: Option<i64>, is_named: bool, survival: &mut Survival) {
    let blame = life.last().blame();
    if LeftOut::for_text(blame.text(), is_named).is_some() {
        return;
    }
    let time = |version: Version<'_>| version.commit().committer.seconds;
    // A file that left the paths in question is gone from them since its last version there.
    let left = (!life.is_wanted(life.last()))
        .then(|| life.last().ancestry().filter(|&version| life.is_wanted(version)).map(time).max());
    let end = left.flatten().or(life.end().map(time));
    let mut counts = RapidHashMap::default();
    for run in blame.runs() {
        let (author, inserter) = (run.author(), run.inserter());
        let until = run.removers().map(time).chain(end).min();
        if life.is_wanted(inserter) && (life.owns(inserter) || until.is_none()) {
            let tokens = run.tokens().filter(|(token, _)| is_solid(token)).count() as u64;
            counts.entry((author.index(), time(inserter), until)).or_insert((author, 0)).1 +=
                tokens;
        }
    }
    for ((_, from, until), (version, tokens)) in counts {
        let author = version.commit().author;
        if tokens > 0 && since.is_none_or(|since| author.seconds >= since) {
            survival.add(author, from, until, tokens);
        }
    }
}

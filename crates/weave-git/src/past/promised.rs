//! Fetching what a partial clone lacks of the past, in at most three batches: the trees, the files
//! by which renames are recognised, and the versions of the files that were asked about.

use super::Past;
use super::changes::ChangeGraph;
use crate::error::Result;
use crate::graph::commits::{Commits, Source};
use crate::history::index;
use crate::history::promised::{nearest_trees, rename_candidates};
use crate::history::survey::Survey;
use crate::objects::fetch::promised_id;
use crate::{IndexReport, Progress, Repository};

impl Past {
    pub(super) fn take_survey(
        &mut self,
        git: &Repository,
        progress: &(impl Fn(Progress) + Sync),
    ) -> Result<Survey> {
        let fetch_trees = |git: &Repository| {
            let (tips, mut trees) = (self.tips.iter().map(|tip| tip.0).collect(), Vec::new());
            nearest_trees(&mut Commits::new(&self.source), tips, usize::MAX, &mut trees)?;
            git.fetch_missing(trees).map(drop)
        };
        let surveying = |done, total| progress(Progress::Surveying { done, total });
        let (source, survey) = git.fetching(fetch_trees, |git| {
            let source = Source::new(&git.git, &git.objects)?;
            Survey::take(&source, &self.tips, index::threads(), &surveying).map(|it| (source, it))
        })?;
        self.source = source;
        Ok(survey)
    }

    /// Fetches what the changes that could not be traced need, and says whether there was any.
    pub(super) fn fetch_rename_candidates(
        &mut self,
        git: &Repository,
        graph: &ChangeGraph<'_>,
    ) -> Result<bool> {
        if graph.unknown().next().is_none() || !git.may_fetch() {
            return Ok(false);
        }
        let (survey, mut commits) = (graph.survey, Commits::new(&self.source));
        let (mut wanted, mut seen) = (Vec::new(), rapidhash::RapidHashSet::default());
        for change in graph.unknown() {
            let commit = survey.id(change.commit);
            wanted.extend(survey.changes(graph.paths[change.path]).last(&commit).map(|it| it.1.id));
            if seen.insert(commit) {
                rename_candidates(&mut commits, commit, &mut wanted)?;
            }
        }
        self.fetch(git, wanted)
    }

    /// Fetches every version of the files, if `report` of [`Past::index`] shows that some are
    /// missing or there is no store to tell. Says whether it has fetched any.
    ///
    /// # Errors
    ///
    /// If the remote cannot give them.
    pub fn fetch_versions(
        &mut self,
        git: &Repository,
        report: &IndexReport,
        progress: impl Fn(Progress) + Sync,
    ) -> Result<bool> {
        let lacks_some = report.failures().any(|(_, error)| promised_id(error).is_some());
        if !git.may_fetch() || self.store.is_some() && !lacks_some {
            return Ok(false);
        }
        let survey = self.survey.take().map_or_else(|| self.take_survey(git, &progress), Ok)?;
        let paths = self.files.iter().flat_map(|file| file.former.iter().chain([&file.path]));
        let mut wanted = Vec::new();
        paths.for_each(|path| wanted.extend(survey.changes(path).blobs()));
        // A memo from another clone spares tracing the renames here, but folding meets them again.
        let tracing = |done, total| progress(Progress::Tracing { done, total });
        let graph = ChangeGraph::new(&self.source, &survey, index::threads(), &tracing)?;
        let has_fetched = self.fetch_rename_candidates(git, &graph)? | self.fetch(git, wanted)?;
        self.survey = Some(survey);
        Ok(has_fetched)
    }

    fn fetch(&mut self, git: &Repository, wanted: Vec<gix::ObjectId>) -> Result<bool> {
        let has_fetched = git.reopened().fetch_missing(wanted)?;
        self.source = Source::new(&git.git, &git.reopened().objects)?;
        Ok(has_fetched)
    }
}

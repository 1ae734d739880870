//! Where a revision stands, given what it has of each part of a fix.

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_engine::{CommitBuf, FixState, Policy, Verdict};
use weave_git::{CommitHash, Repository};

use super::code::Code;
use super::judge::{Finding, Findings};
use super::parts::{Fix, Part};
use crate::{Project, Result};

pub(super) struct Verdicts<'a> {
    project: &'a Project,
    git: &'a Repository,
    fix: &'a Fix,
    /// Whether a commit is in the past of the fix.
    is_earlier: RapidHashMap<Vec<u8>, bool>,
}

impl<'a> Verdicts<'a> {
    pub(super) fn new(project: &'a Project, git: &'a Repository, fix: &'a Fix) -> Self {
        Self { project, git, fix, is_earlier: RapidHashMap::default() }
    }

    pub(super) fn of(&mut self, target: CommitHash, findings: &Findings) -> Result<Verdict> {
        let all = || self.fix.parts.iter().zip(&findings.parts);
        let size = |part: &Part| part.phrases[0].len() + part.phrases[1].len();
        let changed = all().filter(|it| it.1.is_changed).max_by_key(|it| size(it.0));
        let mut verdict = Verdict::default();
        let has_some = match changed {
            Some((part, finding)) if !findings.is_later => {
                verdict.backport = self.backport(target, part, finding)?;
                verdict.backport.is_some()
            }
            _ => changed.is_some(),
        };
        let lacking = all().filter(|it| it.1.is_found() && !it.1.is_changed).map(|it| it.0);
        verdict.missing.extend(lacking.filter(|_| has_some).map(|part| self.fix.place_of(part)));
        // The lines around a part stand for it only if it has none of its own.
        let has_code = |(part, finding): (&Part, &Finding)| {
            let has_lines = part.anchors[0].iter().any(|anchor| anchor.is_own);
            !finding.is_changed
                && (finding.has_own || finding.has_neighbour && (!has_lines || findings.is_later))
        };
        verdict.state = match has_some {
            true if verdict.missing.is_empty() => FixState::Fixed,
            false if !all().any(has_code) => FixState::Absent,
            _ => FixState::Affected,
        };
        Ok(verdict)
    }

    /// The commit that brought `target` the change of `part`. There is none if that is older than
    /// the fix, which then only restored what the code had been.
    fn backport(
        &mut self,
        target: CommitHash,
        part: &Part,
        finding: &Finding,
    ) -> Result<Option<CommitBuf>> {
        let Some((path, bytes)) = &finding.at else { return Ok(None) };
        let file = self.project.load(path, &[target.to_string().as_bytes()])?.into_first()?;
        let text = file.version().text();
        let lines = [bytes.start, bytes.end].map(|end| text[..end].lines_with_terminator().count());
        let policy = Policy::new().ignore_space(true);
        let changes =
            file.version().line_history_with(Some(lines[0]..lines[1]), &policy, |_| false);
        // It is the change that brought those lines most of the way to the fix.
        let nearness = |text: &[u8]| {
            let code = Code::new(path, text, true);
            let phrases = code.phrases(0..code.len());
            let [old, new] =
                part.phrases.each_ref().map(|it| it.intersection(&phrases).count() as isize);
            new - old
        };
        let gains = changes
            .iter()
            .map(|it| (nearness(it.after().text()) - nearness(it.before().text()), it));
        let Some((_, change)) = gains.rev().max_by_key(|it| it.0) else { return Ok(None) };
        let (commit, before) = (change.version().commit(), self.fix.commits[0]);
        if !self.is_earlier.contains_key(commit.hash) {
            let hash = CommitHash::from_bytes(commit.hash).unwrap_or(before);
            self.is_earlier
                .insert(commit.hash.to_vec(), self.git.descendants_among(hash, &[before])?[0]);
        }
        Ok((!self.is_earlier[commit.hash]).then(|| commit.into()))
    }
}

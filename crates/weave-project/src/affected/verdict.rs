//! Where a revision stands, given what it has of each part of a fix.

use std::rc::Rc;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_engine::{CommitBuf, FixState, LineChange, Policy, Snippet, Verdict};
use weave_git::{CommitHash, Repository};

use super::code::Code;
use super::judge::{Finding, Findings, Standing};
use super::parts::{Fix, Kind, Part};
use crate::{Project, Result};

/// The share of the lines that a fix changes which a revision has, if it has that code. With less, it
/// has only what the code was later put between.
const HAS_CODE: f32 = 0.6;

/// The commits that changed a stretch of a file, each with how much nearer to a part it brought that.
pub(super) type Changes = Rc<[(CommitBuf, isize)]>;

pub(super) struct Verdicts<'a> {
    project: &'a Project,
    git: &'a Repository,
    fix: &'a Fix,
    /// The positions of the parts that decide.
    deciding: Vec<usize>,
    /// Whether a commit is in the past of the fix.
    is_earlier: RapidHashMap<Vec<u8>, bool>,
}

impl<'a> Verdicts<'a> {
    /// `ends` has the findings of the commits just before and after the fix. A part decides only if it
    /// tells those two apart, as one does not whose lines the fix moved to another.
    pub(super) fn new(
        project: &'a Project,
        git: &'a Repository,
        fix: &'a Fix,
        ends: &[Findings],
    ) -> Self {
        let (all, supporting) = (0..fix.parts.len(), fix.supporting());
        let tells = |&part: &usize| {
            ends.iter().map(|it| it.parts[part].standing == Standing::Changed).eq([false, true])
        };
        let telling = Vec::from_iter(all.clone().filter(tells));
        let main = Vec::from_iter(telling.iter().copied().filter(|&part| !supporting[part]));
        let deciding =
            [main, telling].into_iter().find(|it| !it.is_empty()).unwrap_or_else(|| all.collect());
        Self { project, git, fix, deciding, is_earlier: RapidHashMap::default() }
    }

    pub(super) fn of(&mut self, target: CommitHash, findings: &Findings) -> Result<Verdict> {
        let (fix, is_later, mut verdict) = (self.fix, findings.is_later, Verdict::default());
        let all =
            Vec::from_iter(self.deciding.iter().map(|&it| (&fix.parts[it], &findings.parts[it])));
        let size = |part: &Part| part.phrases[0].len() + part.phrases[1].len();
        let changed =
            all.iter().filter(|it| it.1.standing == Standing::Changed).max_by_key(|it| size(it.0));
        let bringer = match changed {
            Some((part, finding)) if !is_later => self.backport(target, part, finding)?,
            _ => None,
        };
        if bringer.is_none() && (changed.is_none() || !is_later) {
            let has_code = match is_later {
                true => all.iter().any(|it| it.1.standing != Standing::NotFound),
                false => share_of_code(&all) >= HAS_CODE || all.iter().any(is_intact),
            };
            verdict.state = if has_code { FixState::Affected } else { FixState::Absent };
            return Ok(verdict);
        }
        for (part, finding) in all {
            let is_missing = match (finding.standing, &bringer) {
                (Standing::Unchanged, _) => true,
                // Code that is like neither side was adjusted, if the backport changed it.
                (Standing::Unclear, Some(bringer)) if part.kind != Kind::Deletion => {
                    let changes = self.changes(target, part, finding)?;
                    changes.iter().all(|it| it.0.details().hash != bringer.details().hash)
                }
                (Standing::NotFound, Some(_)) => part.kind == Kind::NewFile,
                _ => false,
            };
            verdict.missing.extend(is_missing.then(|| fix.place_of(part)));
        }
        verdict.backport = bringer.filter(|it| it.details().hash != fix.commits[1].as_bytes());
        verdict.state =
            if verdict.missing.is_empty() { FixState::Fixed } else { FixState::Affected };
        Ok(verdict)
    }

    /// The commit that brought `target` most of the change of `part`. There is none if that is older
    /// than the fix, which then only restored what the code had been.
    fn backport(
        &mut self,
        target: CommitHash,
        part: &Part,
        finding: &Finding,
    ) -> Result<Option<CommitBuf>> {
        if part.kind == Kind::Deletion {
            return Ok(finding.remover.clone());
        }
        let changes = self.changes(target, part, finding)?;
        let best = changes.iter().rev().max_by_key(|it| it.1).filter(|it| it.1 > 0);
        let Some((commit, _)) = best else { return Ok(None) };
        let (hash, before) = (commit.details().hash, self.fix.commits[0]);
        if !self.is_earlier.contains_key(hash) {
            let commit = CommitHash::from_bytes(hash).unwrap_or(before);
            self.is_earlier
                .insert(hash.to_vec(), self.git.descendants_among(commit, &[before])?[0]);
        }
        Ok((!self.is_earlier[hash]).then(|| commit.clone()))
    }

    /// The history of the lines of `target` where `part` was looked for.
    fn changes(&self, target: CommitHash, part: &Part, finding: &Finding) -> Result<Changes> {
        let Some((path, bytes)) = &finding.at else { return Ok(Changes::default()) };
        let changes =
            finding.changes.get().cloned().map(Ok).unwrap_or_else(|| -> Result<Changes> {
                let file =
                    self.project.load(path, &[target.to_string().as_bytes()])?.into_first()?;
                let (text, policy) = (file.version().text(), Policy::new());
                let lines =
                    [bytes.start, bytes.end].map(|end| text[..end].lines_with_terminator().count());
                let nearness = |lines: &Snippet| {
                    let code = Code::new(path, lines.text(), self.fix.with_prose);
                    let phrases = code.phrases(0..code.len());
                    let [old, new] = part
                        .phrases
                        .each_ref()
                        .map(|it| it.intersection(&phrases).count() as isize);
                    new - old
                };
                let changes =
                    file.version().line_history_with(Some(lines[0]..lines[1]), &policy, |_| false);
                let gain = |it: &LineChange<'_>| {
                    (it.version().commit().into(), nearness(it.after()) - nearness(it.before()))
                };
                Ok(changes.iter().map(gain).collect())
            })?;
        Ok(finding.changes.get_or_init(|| changes).clone())
    }
}

/// The share of a fix's lines that are there. For a part that has none, a neighbour stands in.
fn share_of_code(parts: &[(&Part, &Finding)]) -> f32 {
    let (mut found, mut all) = (0, 0);
    let parts = parts.iter().filter(|it| !it.0.anchors[0].is_empty());
    // A part that restores what the code once was may not have been needed yet.
    for (part, finding) in parts.clone().filter(|it| it.1.standing != Standing::Changed) {
        found += match part.own_lines(0) {
            0 => finding.neighbours.min(1),
            _ => finding.own,
        };
        all += part.own_lines(0).max(1);
    }
    // A fix that only makes a file may be needed anywhere.
    if parts.count() == 0 { 1.0 } else { found as f32 / all.max(1) as f32 }
}

/// Whether a part stands there as the fix found it, with every line and both its neighbours.
fn is_intact((part, finding): &(&Part, &Finding)) -> bool {
    finding.standing == Standing::Unchanged
        && part.own_lines(0) > 0
        && finding.own + finding.neighbours == part.anchors[0].len()
}

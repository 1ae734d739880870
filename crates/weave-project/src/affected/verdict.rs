//! Where a revision stands, given what it has of each part of a fix.

use std::rc::Rc;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_engine::{CommitBuf, FixState, LineChange, Policy, Snippet, Verdict};
use weave_git::{CommitHash, Repository};

use super::code::Code;
use super::judge::{Finding, Findings};
use super::parts::{Fix, Part};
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
    /// Whether a commit is in the past of the fix.
    is_earlier: RapidHashMap<Vec<u8>, bool>,
}

impl<'a> Verdicts<'a> {
    pub(super) fn new(project: &'a Project, git: &'a Repository, fix: &'a Fix) -> Self {
        Self { project, git, fix, is_earlier: RapidHashMap::default() }
    }

    pub(super) fn of(&mut self, target: CommitHash, findings: &Findings) -> Result<Verdict> {
        let (fix, mut verdict) = (self.fix, Verdict::default());
        let all = || fix.parts.iter().zip(&findings.parts);
        let size = |part: &Part| part.phrases[0].len() + part.phrases[1].len();
        let changed = all().filter(|it| it.1.is_changed).max_by_key(|it| size(it.0));
        if let Some((part, finding)) = changed.filter(|_| !findings.is_later) {
            verdict.backport = self.backport(target, part, finding)?;
        }
        if verdict.backport.is_none() && (changed.is_none() || !findings.is_later) {
            let has_code = match findings.is_later {
                true => findings.parts.iter().any(Finding::is_found),
                false => share_of_code(all()) >= HAS_CODE || all().any(is_intact),
            };
            verdict.state = if has_code { FixState::Affected } else { FixState::Absent };
            return Ok(verdict);
        }
        for (part, finding) in all().filter(|it| it.1.is_found() && !it.1.is_changed) {
            // Code that is like neither side was adjusted, if the backport changed it.
            let backport = verdict.backport.as_ref().filter(|_| !finding.is_unchanged);
            let changes = backport.map(|_| self.changes(target, part, finding)).transpose()?;
            let is_backport = |it: &CommitBuf| {
                backport.is_some_and(|own| own.details().hash == it.details().hash)
            };
            if !changes.is_some_and(|all| all.iter().any(|it| is_backport(&it.0))) {
                verdict.missing.push(fix.place_of(part));
            }
        }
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
                let (text, policy) = (file.version().text(), Policy::new().ignore_space(true));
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

/// How many lines a part has of its own before the fix.
fn own_lines(part: &Part) -> usize {
    part.anchors[0].iter().filter(|anchor| anchor.is_own).count()
}

/// The share of a fix's lines that are there. The lines around a part that has none stand for one.
fn share_of_code<'f>(parts: impl Iterator<Item = (&'f Part, &'f Finding)>) -> f32 {
    let (mut found, mut all) = (0.0, 0);
    for (part, finding) in parts.filter(|it| !it.0.anchors[0].is_empty()) {
        found += match own_lines(part) {
            _ if finding.is_changed => 0.0,
            0 => finding.neighbours as f32 / part.anchors[0].len() as f32,
            _ => finding.own as f32,
        };
        all += own_lines(part).max(1);
    }
    found / all.max(1) as f32
}

/// Whether a part stands there as the fix found it, with every line and both its neighbours.
fn is_intact((part, finding): (&Part, &Finding)) -> bool {
    finding.is_unchanged
        && own_lines(part) > 0
        && finding.own + finding.neighbours == part.anchors[0].len()
}

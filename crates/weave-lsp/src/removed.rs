//! The lines that were deleted beside others: in a hover, and as a report.

use std::io::Write;
use std::ops::Range;

use weave_engine::{RemovedLine, Version};
use weave_project::Project;

use crate::Server;
use crate::document::{Line, View};
use crate::hover::{date, summary};
use crate::markup::one_line;
use crate::protocol;
use crate::report::Failure;

/// What one commit deleted on one side of a line.
pub(crate) struct Deletion<'d> {
    pub(crate) remover: Version<'d>,
    pub(crate) is_above: bool,
    pub(crate) lines: Vec<RemovedLine<'d>>,
    /// How many more were deleted beside the line.
    pub(crate) others: usize,
}

impl<'d> View<'d> {
    /// The latest deletion next to `line`. Blank lines do not count.
    pub(crate) fn latest_deletion(&self, line: &Line<'d>) -> Option<Deletion<'d>> {
        let index = line.was?.number() - 1;
        let mut lines = self.blamed.removed_beside(index);
        lines.retain(|it| self.is_worth_telling(it));
        let side = |it: &RemovedLine<'d>| (it.removed_by().index(), it.lines_before() == index);
        let (all, latest) = (lines.len(), lines.iter().map(side).max()?);
        lines.retain(|it| side(it) == latest);
        let (remover, others) = (lines[0].removed_by(), all - lines.len());
        Some(Deletion { remover, is_above: latest.1, lines, others })
    }

    /// All that was deleted within or next to `range`, in the manner of a diff.
    pub(crate) fn removed_report(
        &self,
        server: &Server,
        project: &Project,
        range: protocol::Range,
    ) -> Result<Vec<u8>, Failure> {
        let answer = self.blamed.again(server, project)?;
        let mut removed = answer.removed_lines(&[self.blamed_lines(range)?])?;
        removed.retain(|it| !answer.file().is_uncommitted(it.removed_by()));
        let (blame, mut text) = (answer.blame(), Vec::new());
        let key = |it: &RemovedLine<'_>| (it.removed_by().index(), it.lines_before());
        for lines in removed.chunk_by(|a, b| key(a) == key(b)) {
            if lines.iter().all(|it| it.text().trim_ascii().is_empty()) {
                continue;
            }
            let (remover, before) = (lines[0].removed_by(), lines[0].lines_before());
            let author = self.author(remover);
            writeln!(text, "commit {}", one_line(&remover.commit().name()))?;
            writeln!(text, "Deleted by {} on {}", one_line(author.name), date(&author, "short"))?;
            writeln!(text, "\n    {}\n\n@@ after line {before} @@", summary(remover))?;
            let present = |index| Some((b" ", blame.line(index)?.text()));
            let rows = (before.checked_sub(1).and_then(present).into_iter())
                .chain(lines.iter().map(|it| (b"-", it.text())))
                .chain(present(before));
            rows.for_each(|(sign, row)| text.extend([sign, row.trim_ascii_end(), b"\n"].concat()));
            text.push(b'\n');
        }
        if text.is_empty() { Err(Failure::Nothing("no lines were deleted here")) } else { Ok(text) }
    }

    fn is_worth_telling(&self, line: &RemovedLine<'d>) -> bool {
        self.blamed.committed(line.removed_by()).is_some() && !line.text().trim_ascii().is_empty()
    }

    /// The blamed lines that those of `range` were.
    fn blamed_lines(&self, range: protocol::Range) -> Result<Range<usize>, Failure> {
        let numbers =
            self.lines_in(range).filter_map(|index| Some(self.line(index)?.was?.number()));
        let ends = numbers.clone().min().zip(numbers.max());
        ends.map(|(first, last)| first - 1..last).ok_or(Failure::Nothing("these lines are new"))
    }
}

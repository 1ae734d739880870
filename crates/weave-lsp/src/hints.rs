//! What the server says at the end of a line.

use serde_json::{Value, json};
use weave_engine::Version;

use crate::document::{Line, View};
use crate::hover::{UNCOMMITTED, age, summary};
use crate::markup::{cut_to, one_line};
use crate::protocol::{Position, Range};
use crate::report::Kind;

/// Git's own advice for a summary. A longer one would reach past most windows.
const MAX_SUMMARY: usize = 50;
/// A hint's own padding is one column, which leaves it looking like part of the code.
const GAP: &str = "   ";

impl<'d> View<'d> {
    /// The hints that stand within `range`. Blank lines have none.
    ///
    /// For an editor that `displays` them, only the first of a commit's adjacent lines has one.
    /// Any other client gets the bare author and age of every line.
    pub(crate) fn hints(&self, range: Range, displays: bool) -> Vec<Value> {
        let [start, end] = [range.start, range.end].map(|position| self.buffer.offset(position));
        let is_written = |line: &Line<'d>| !self.text_of(line).trim().is_empty();
        let first = self.line_index(start);
        let above = (0..first).rev().filter_map(|index| self.line(index)).find(is_written);
        let mut previous = above.map(|line| self.last_change(&line));

        let lines = (first..).map_while(|index| self.line(index));
        let lines = lines.take_while(|line| self.end_of(line) <= end).filter(is_written);
        let hint = |line: Line<'d>| {
            let version = self.last_change(&line);
            let label = match (displays, previous.replace(version) == Some(version)) {
                (true, true) => return None,
                (true, false) => GAP.to_owned() + &self.label(version),
                (false, _) => self.byline(version),
            };
            let position = self.buffer.position(self.end_of(&line));
            Some(json!({ "position": position, "label": label, "paddingLeft": true }))
        };
        lines.filter_map(hint).collect()
    }

    /// The hint for one line, whatever its neighbours are.
    pub(crate) fn note(&self, position: Position) -> Option<Value> {
        let line = self.line(self.line_index(self.buffer.offset(position)))?;
        let version = self.last_change(&line);
        Some(json!({ "label": self.label(version), "commit": version.map(Kind::commit) }))
    }

    fn end_of(&self, line: &Line<'d>) -> usize {
        line.bytes.start + self.text_of(line).trim_end_matches(['\r', '\n']).len()
    }

    fn byline(&self, version: Option<Version<'d>>) -> String {
        match version.map(|version| self.author(version)) {
            None => UNCOMMITTED.into(),
            Some(author) if author.seconds == 0 => one_line(author.name),
            Some(author) => format!("{}, {}", one_line(author.name), age(&author)),
        }
    }

    fn label(&self, version: Option<Version<'d>>) -> String {
        match version.map(summary).filter(|summary| !summary.is_empty()) {
            Some(summary) => {
                format!("{} · {}", self.byline(version), cut_to(&summary, MAX_SUMMARY))
            }
            None => self.byline(version),
        }
    }
}

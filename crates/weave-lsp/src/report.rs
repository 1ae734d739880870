//! Answers that are documents of their own, and the code actions that ask for them.

use std::path::Path;
use std::{fs, io};

use bstr::ByteSlice;
use serde_derive::{Deserialize, Serialize};
use serde_json::{Value, json};
use tempfile::TempDir;
use weave_project::{At, FileLog, Project};
use weave_render::Style;
use weave_render::log::LogPrinter;
use weave_tokenize::pair_lines;

use crate::Server;
use crate::document::View;
use crate::protocol::{Range, file_uri};

/// The command of `workspace/executeCommand`. Its one argument is a [`Question`].
pub(crate) const COMMAND: &str = "weave.report";

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Question {
    pub(crate) uri: String,
    #[serde(flatten)]
    pub(crate) kind: Kind,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub(crate) enum Kind {
    /// The commits that changed some lines.
    History { range: Range },
    /// The lines that were deleted within or next to some others.
    Removed { range: Range },
    /// A commit's message, and what it did to the file, which then had `path`.
    Commit { commit: String, path: Option<String> },
    /// The page of `weave blame --html`.
    Page,
}

#[derive(Serialize)]
pub(crate) struct Report {
    /// A name for its file, whose extension tells its language.
    pub(crate) name: String,
    text: String,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("{}", .0.with_causes())]
    Project(#[from] weave_project::Error),
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("{0}")]
    Nothing(&'static str),
    #[error("that text is gone: {0}")]
    Gone(String),
}

/// Editors also ask whenever the cursor rests, and would then mark every line as having a fix.
pub(crate) fn are_actions_wanted(context: &Value) -> bool {
    const AUTOMATIC: u8 = 2;
    context["triggerKind"] != AUTOMATIC && context["only"].is_null()
}

impl View<'_> {
    pub(crate) fn actions(&self, uri: &str, range: Range) -> Vec<Value> {
        let line = self.line(self.line_index(self.buffer.offset(range.start)));
        let commit = line.and_then(|line| self.last_change(&line)).map(Kind::commit);
        let kinds = [
            ("History of these lines", Some(Kind::History { range })),
            ("Lines that were deleted here", Some(Kind::Removed { range })),
            ("The commit that last changed this line", commit),
            ("Blame page of this file", Some(Kind::Page)),
        ];
        let action = |(title, kind): (&str, Option<Kind>)| {
            let question = Question { uri: uri.into(), kind: kind? };
            Some(
                json!({ "title": format!("weave: {title}"), "command": COMMAND, "arguments": [question] }),
            )
        };
        kinds.into_iter().filter_map(action).collect()
    }

    pub(crate) fn report(&self, server: &Server, question: &Question) -> Result<Report, Failure> {
        let (project, path) = (self.blamed.open(server)?, self.blamed.path());
        let file = path.file_name().unwrap_or_default().display();
        let (name, text) = match &question.kind {
            Kind::History { range } => {
                let [first, last] = self.committed_lines(&project, *range)?;
                let ranges = [(&*format!("{first},{last}"), path.to_owned())];
                let log = project.log_lines(&ranges, &[], &server.log.clone().patches(true))?;
                (format!("{file} {first}-{last}.diff"), printed(&log)?)
            }
            Kind::Removed { range } => {
                (format!("{file} deleted.diff"), self.removed_report(server, &project, *range)?)
            }
            Kind::Commit { commit, path: then } => {
                let top = project.repository().and_then(|git| git.work_tree());
                let then = top.zip(then.as_ref()).map_or(path.to_owned(), |(top, it)| top.join(it));
                let options = weave_project::LogOptions::new().max_count(1).patches(true);
                let log = project.log(then, &[commit.as_bytes()], &options)?;
                let short: String =
                    commit.chars().filter(|c| c.is_alphanumeric()).take(8).collect();
                (format!("{short}.diff"), printed(&log)?)
            }
            Kind::Page => {
                // A lookup that has read messages keeps git's packs open, so this one is not kept.
                let answer = self.blamed.again(server, &project)?;
                let mut page = Vec::new();
                weave_render::html::write(
                    &mut page,
                    &answer.blame(),
                    answer.file().path(),
                    &answer.lookup(),
                )?;
                (format!("{file}.html"), page)
            }
        };
        Ok(Report { name, text: text.to_str_lossy().into() })
    }

    /// The indexes of the lines in `range`. One that it only reaches the start of is not among them.
    pub(crate) fn lines_in(&self, range: Range) -> std::ops::RangeInclusive<usize> {
        let [start, end] = [range.start, range.end].map(|position| self.buffer.offset(position));
        self.line_index(start)..=self.line_index(end.saturating_sub(1).max(start))
    }

    /// The numbers in `HEAD` of the first and the last line of `range` that it has.
    fn committed_lines(&self, project: &Project, range: Range) -> Result<[usize; 2], Failure> {
        let head = project.file(self.blamed.path(), At::revision("HEAD"))?.version().text();
        let [old, new] =
            [&head[..], self.buffer.text().as_bytes()].map(|it| it.replace("\r\n", "\n"));
        let pairing = pair_lines(&old, &new);
        let lines = self.lines_in(range).filter(|&index| index < pairing.new_len());
        let pairs = Vec::from_iter(lines.filter_map(|index| pairing.of_new(index)));
        // A line that was moved in from afar must not stretch the range over all that lies between.
        let is_settled = pairs.iter().any(|pair| !pair.is_moved());
        let pairs = pairs.iter().filter(|pair| !(is_settled && pair.is_moved()));
        let numbers = pairs.map(|pair| pair.old_line() + 1);
        let ends = numbers.clone().min().zip(numbers.max());
        ends.map(Into::into).ok_or(Failure::Nothing("these lines are not committed yet"))
    }
}

impl Kind {
    pub(crate) fn commit(version: weave_engine::Version<'_>) -> Self {
        let commit = version.commit();
        let path = commit.path.to_str().ok().filter(|path| !path.is_empty()).map(String::from);
        Self::Commit { commit: commit.name().to_str_lossy().into(), path }
    }
}

fn printed(log: &FileLog<'_>) -> Result<Vec<u8>, Failure> {
    let (lookup, mut text) = (log.file().lookup(), Vec::new());
    let printer = LogPrinter::new(Style::new()).lookup(&lookup);
    for (index, entry) in log.entries().enumerate() {
        printer.write_entry(&mut text, &entry?, index == 0)?;
    }
    Ok(text)
}

/// Where reports are saved for a client that can only open files. They last as long as the server.
#[derive(Default)]
pub(crate) struct Shelf {
    /// One for each report, so that no file changes under the editor.
    dirs: Vec<TempDir>,
}

impl Shelf {
    /// Saves a report, and returns the parameters of `window/showDocument`.
    pub(crate) fn put(&mut self, report: &Report) -> io::Result<Value> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let dir = builder.prefix("weave-").tempdir()?;
        let path = dir.path().join(&report.name);
        fs::write(&path, &report.text)?;
        self.dirs.push(dir);
        let is_page = Path::new(&report.name).extension().is_some_and(|it| it == "html");
        Ok(json!({ "uri": file_uri(&path), "external": is_page, "takeFocus": true }))
    }
}

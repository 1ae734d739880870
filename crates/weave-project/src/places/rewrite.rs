//! Bringing the places in a stack trace or a log up to date.

use std::ops::Range;

use bstr::ByteSlice;
use weave_engine::Place;

use super::mentions::{Files, Mention, mentions};
use crate::revisions::HEAD;
use crate::{Project, Result, Warning};

/// The answer of [`Project::rewrite_places`].
#[derive(Debug)]
pub struct Rewritten {
    text: Vec<u8>,
    warnings: Vec<Warning>,
}

impl Rewritten {
    /// The text, with its places changed or marked, and every other byte as it was.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// What went wrong without changing the answer.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

impl Project {
    /// Rewrites each place of the revision `from` that `text` mentions as a place of `to`. They are
    /// as for [`Project::locate`].
    ///
    /// It knows `path:line[:column]`, Python's `File "path", line N` and the JVM's `(Name.java:N)`.
    /// A path may be of another machine, and is matched by its longest ending that only one file has.
    /// A path that matches none is left. Any other place that has no single answer is left too, and
    /// followed by `[gone]`, `[ambiguous]` or `[unknown]`.
    ///
    /// # Errors
    ///
    /// If a revision is unknown, or there is no git repository.
    pub fn rewrite_places(
        &self,
        text: &[u8],
        from: Option<&[u8]>,
        to: Option<&[u8]>,
    ) -> Result<Rewritten> {
        let (git, commit) = self.commit_for("rewriting places", from.unwrap_or(HEAD))?;
        let paths = git.files(b"", commit)?;
        let files = Files::new(&paths);
        let known =
            mentions(text).into_iter().filter_map(|it| Some((place_of(text, &it, &files)?, it)));
        let (places, mentions): (Vec<_>, Vec<_>) = known.unzip();
        let paths = places.iter().map(|place| Ok(place.path().to_vec()));
        let found = self.locate_at(&places, paths, from, to)?;

        let (mut out, mut done) = (Vec::new(), 0);
        let mut replace = |range: Range<usize>, with: &[u8]| {
            out.extend_from_slice(&text[std::mem::replace(&mut done, range.end)..range.start]);
            out.extend_from_slice(with);
        };
        for ((old, mention), answer) in places.iter().zip(mentions).zip(&found.answers) {
            let new = match answer.as_ref().map(|answer| &answer.found[..]) {
                Ok([one]) => one.place(),
                other => {
                    let mark = other
                        .map_or("unknown", |all| if all.is_empty() { "gone" } else { "ambiguous" });
                    replace(mention.end..mention.end, format!(" [{mark}]").as_bytes());
                    continue;
                }
            };
            if new.path() != old.path() {
                let written = &text[mention.path.clone()];
                let path = match mention.package {
                    Some(_) => new.path().rsplit_str("/").next().unwrap_or_default().to_vec(),
                    None => renamed(written, old.path(), new.path()),
                };
                replace(mention.path, &path);
            }
            let columns = old.columns().and(new.columns());
            let numbers = [
                (Some(mention.line), Some(new.lines().0)),
                (mention.column, columns.map(|it| it.0)),
                (mention.end_line, Some(new.lines().1)),
                (mention.end_column, columns.map(|it| it.1)),
            ];
            for (at, number) in numbers.into_iter().filter_map(|(at, number)| at.zip(number)) {
                replace(at, number.to_string().as_bytes());
            }
        }
        replace(text.len()..text.len(), b"");
        Ok(Rewritten { text: out, warnings: found.warnings })
    }
}

/// The path `new`, as the machine would write it that wrote `written` for `old`.
fn renamed(written: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let slashed = written.replace("\\", "/");
    let mut starts = [0].into_iter().chain(old.find_iter("/").map(|slash| slash + 1));
    let start = starts.find(|&start| slashed.ends_with(&old[start..])).unwrap_or(old.len());
    let top = &written[..written.len() - (old.len() - start)];
    match new.strip_prefix(&old[..start]) {
        Some(rest) if !top.is_empty() => [top, rest].concat(),
        _ => new.to_vec(),
    }
}

fn place_of(text: &[u8], mention: &Mention, files: &Files<'_>) -> Option<Place> {
    let number = |at: &Range<usize>| text[at.clone()].to_str().ok()?.parse::<usize>().ok();
    let name = &text[mention.path.clone()];
    let path = match &mention.package {
        Some(package) => files.ending_as(
            &[&text[package.clone()].replace(".", "/"), &b"/"[..], name].concat(),
            true,
        )?,
        None => files.ending_as(name, false)?,
    };
    let line = number(&mention.line)?;
    let place = Place::new(path, line, mention.end_line.as_ref().map_or(Some(line), number)?);
    // Some tools give 0 where they know no column.
    Some(match mention.column.as_ref().and_then(number).filter(|&column| column > 0) {
        Some(column) => {
            place.with_columns(column, mention.end_column.as_ref().map_or(Some(column), number)?)
        }
        None => place,
    })
}

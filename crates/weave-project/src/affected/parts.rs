//! A fix as the parts that decide: its changes to code.

use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;
use rapidhash::RapidHashSet;
use weave_engine::{Place, is_binary};
use weave_git::{CommitHash, CommitReader, Pathspec};
use weave_tokenize::diff_lines;

use super::code::{Code, Phrases};
use crate::Result;

/// Directories and first names of files whose changes go with a fix, and are not the fix.
const ASIDE: [&str; 16] = [
    "test",
    "tests",
    "testing",
    "testdata",
    "spec",
    "specs",
    "__tests__",
    "doc",
    "docs",
    "documentation",
    "changelog",
    "changes",
    "news",
    "readme",
    "release-notes",
    "thanks",
];
const PROSE: [&str; 5] = ["md", "rst", "adoc", "pod", "rdoc"];
/// Changes with no more lines of code between them are one part, since they share phrases.
const MAX_BETWEEN: usize = 1;
/// How many lines of code on each side of an anchor are looked at, beyond those of the part.
pub(super) const MARGIN: usize = 2;
/// A line with fewer letters and digits, such as `else`, is no landmark.
const LEAST_ANCHOR: usize = 6;

/// One file of a fix. Its sides are before and after.
pub(super) struct File {
    pub(super) paths: [Vec<u8>; 2],
    pub(super) texts: [Arc<Vec<u8>>; 2],
}

/// One stretch that a fix changed. Its sides are before and after.
pub(super) struct Part {
    pub(super) file: usize,
    pub(super) lines: [Range<usize>; 2],
    /// The phrases that only this side has, near the part.
    pub(super) phrases: [Phrases; 2],
    /// The lines by which the part is found: its own, and a neighbour on each side.
    pub(super) anchors: [Vec<Anchor>; 2],
    /// How many lines of code the longer side has.
    pub(super) len: usize,
}

pub(super) struct Anchor {
    pub(super) line: usize,
    pub(super) range: Range<usize>,
    pub(super) is_own: bool,
    /// The words of it that the other side lacks.
    pub(super) words: Vec<Range<usize>>,
}

pub(super) struct Fix {
    /// Before and after.
    pub(super) commits: [CommitHash; 2],
    pub(super) files: Vec<File>,
    pub(super) parts: Vec<Part>,
    /// Whether comments count, because the fix has nothing else.
    pub(super) with_prose: bool,
}

impl Fix {
    pub(super) fn read(
        reader: &mut CommitReader<'_>,
        commits: [CommitHash; 2],
        pathspec: &mut Pathspec<'_>,
    ) -> Result<Self> {
        let [old, new] = [
            reader.files_unlike(commits[0], commits[1])?,
            reader.files_unlike(commits[1], commits[0])?,
        ];
        let mut pairs = Vec::new();
        for file in &old {
            let same =
                new.binary_search_by_key(&file.path(), |it| it.path()).ok().map(|at| &new[at]);
            pairs.push([
                Some(file),
                if file.is_alone() { reader.most_like(file, &new)? } else { same },
            ]);
        }
        let is_new = |path: &[u8]| !pairs.iter().flat_map(|it| it[1]).any(|it| it.path() == path);
        let added = Vec::from_iter(new.iter().filter(|it| it.is_alone() && is_new(it.path())));
        pairs.extend(added.into_iter().map(|file| [None, Some(file)]));
        pairs.retain(|pair| pair.iter().flatten().any(|file| pathspec.matches(file.path())));

        let mut fix = Self { commits, files: Vec::new(), parts: Vec::new(), with_prose: false };
        for (with_aside, with_prose) in [(false, false), (false, true), (true, true)] {
            (fix.with_prose, fix.files) = (with_prose, Vec::new());
            for pair in &pairs {
                let path = |side: usize| {
                    pair[side].or(pair[1 - side]).map_or(&b""[..], |it| it.path()).to_vec()
                };
                if with_aside || !is_aside(&path(1)) {
                    let mut text = |side: usize| pair[side].map(|it| reader.text(it)).transpose();
                    let texts = [text(0)?.unwrap_or_default(), text(1)?.unwrap_or_default()];
                    fix.add(File { paths: [path(0), path(1)], texts });
                }
            }
            if !fix.parts.is_empty() {
                break;
            }
        }
        Ok(fix)
    }

    fn add(&mut self, file: File) {
        if file.texts.iter().any(|text| is_binary(text)) {
            return;
        }
        let code =
            [0, 1].map(|side| Code::new(&file.paths[side], &file.texts[side], self.with_prose));
        let mut changes =
            Vec::from_iter(diff_lines(&file.texts[0], &file.texts[1]).into_iter().map(|edit| {
                let lines = |code: &Code<'_>, range: Range<usize>| {
                    code.line_at(range.start)..code.line_at(range.end)
                };
                [lines(&code[0], edit.removed()), lines(&code[1], edit.inserted())]
            }));
        let differs = |lines: &[Range<usize>; 2]| {
            code[0].hashes(lines[0].clone()) != code[1].hashes(lines[1].clone())
        };
        changes.retain(differs);
        changes.dedup_by(|next, kept| {
            let is_near = next[0].start <= code[0].around(kept[0].clone(), MAX_BETWEEN).end;
            if is_near {
                (kept[0].end, kept[1].end) = (next[0].end, next[1].end);
            }
            is_near
        });
        let len = self.parts.len();
        let parts = changes
            .into_iter()
            .filter(differs)
            .map(|lines| Part::new(self.files.len(), &code, lines));
        self.parts.extend(parts);
        drop(code);
        self.files.extend((self.parts.len() > len).then_some(file));
    }

    /// The lines of `part` after the fix, or where it has none, the next one.
    pub(super) fn place_of(&self, part: &Part) -> Place {
        let Range { start, end } = part.lines[1];
        Place::new(self.files[part.file].paths[1].clone(), start + 1, end.max(start + 1))
    }
}

impl Part {
    fn new(file: usize, code: &[Code<'_>; 2], lines: [Range<usize>; 2]) -> Self {
        let count = |side: usize| {
            lines[side].clone().filter(|&it| code[side].tokens(it).next().is_some()).count()
        };
        let len = count(0).max(count(1));
        let anchors = [0, 1]
            .map(|side| anchors(&code[side], &lines[side], (&code[1 - side], &lines[1 - side])));
        // A phrase tells if the other side lacks it wherever it is looked for. If none does, it must
        // at least lack it in the same lines.
        let telling = |margin: usize| {
            [0, 1].map(|side| {
                let other =
                    code[1 - side].phrases(code[1 - side].around(lines[1 - side].clone(), margin));
                let mut own = code[side].phrases(lines[side].clone());
                own.retain(|phrase| !other.contains(phrase));
                own
            })
        };
        let phrases =
            Some(telling(len + 2 * MARGIN)).filter(|it| it.iter().any(|it| !it.is_empty()));
        Self { file, phrases: phrases.unwrap_or_else(|| telling(0)), lines, anchors, len }
    }
}

fn anchors(
    code: &Code<'_>,
    lines: &Range<usize>,
    other: (&Code<'_>, &Range<usize>),
) -> Vec<Anchor> {
    let is_landmark = |&line: &usize| code.weight(line) >= LEAST_ANCHOR;
    let before = (0..lines.start).rev().find(is_landmark);
    let after = (lines.end..code.len()).find(is_landmark);
    let kept = other.1.clone().flat_map(|line| other.0.tokens(line)).map(|token| token.1);
    let kept = RapidHashSet::from_iter(kept);
    let same = RapidHashSet::from_iter(other.1.clone().map(|it| other.0.hashes(it..it + 1)));
    let own =
        lines.clone().filter(|&it| code.weight(it) > 0 && !same.contains(&code.hashes(it..it + 1)));
    let all = before.into_iter().chain(own).chain(after).map(|line| {
        let is_own = lines.contains(&line);
        let words = code
            .tokens(line)
            .filter(|it| is_own && weave_tokenize::weight(it.1) > 0 && !kept.contains(it.1));
        Anchor {
            line,
            range: code.range(line),
            is_own,
            words: words.map(|(at, it)| at..at + it.len()).collect(),
        }
    });
    all.collect()
}

/// Whether a path is that of a test, of documentation or of a changelog.
fn is_aside(path: &[u8]) -> bool {
    let path = path.to_ascii_lowercase();
    let (dirs, name) = path.rsplit_once_str("/").unwrap_or((b"", &path));
    let (stem, extension) = name.rsplit_once_str(".").unwrap_or((name, b""));
    let is_one = |all: &[&str], word: &[u8]| all.iter().any(|each| each.as_bytes() == word);
    dirs.split_str("/").any(|dir| is_one(&ASIDE, dir))
        || is_one(&PROSE, extension)
        || is_one(&ASIDE, stem) && is_one(&["", "txt"], extension)
        || stem.starts_with(b"test_")
        || ["_test", ".test", ".spec", "_spec"].iter().any(|end| stem.ends_with(end.as_bytes()))
}

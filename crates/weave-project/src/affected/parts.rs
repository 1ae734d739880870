//! A fix as the parts that decide: its changes to code.

use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;
use rapidhash::v3::rapidhash_v3;
use rapidhash::{RapidHashMap, RapidHashSet};
use weave_engine::{Place, is_binary};
use weave_git::{CommitHash, CommitReader, Pathspec};
use weave_tokenize::diff_lines;

use super::code::{Code, Phrases};
use crate::Result;

/// Directories whose changes go with a fix, and are not the fix.
const ASIDE: &str = "test tests testdata __tests__ docs";
/// The same at the top only, where these are no package's name; and the names of such files.
const ASIDE_AT_TOP: &str =
    "t testing spec specs doc documentation changelog changes news readme release-notes thanks";
/// A backport may spell any name otherwise, but not these.
const OPERATORS: &str = "< > <= >= == != === !== ! && || + - not and or";
const PROSE: &str = "md rst adoc pod rdoc";
/// Changes with no more lines of code between them are one part, since they share phrases.
const MAX_BETWEEN: usize = 1;
/// How many lines of code on each side of an anchor are looked at, beyond those of the part.
pub(super) const MARGIN: usize = 2;
/// A line with fewer letters and digits, such as `else`, is no landmark.
const LEAST_ANCHOR: usize = 6;

/// Shorter words are mostly keywords, or numbers.
const LEAST_NAME: usize = 5;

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
    /// Those of its phrases that are whole lines.
    pub(super) whole_lines: [Phrases; 2],
    /// The hashes of the operators that it brings in.
    pub(super) operators: Vec<u64>,
    pub(super) kind: Kind,
    /// Whether it is outside any function, and takes no word away.
    declares: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Edit,
    Addition,
    NewFile,
    Deletion,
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
    /// The words that any part takes away.
    pub(super) removed_words: RapidHashSet<Vec<u8>>,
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

        let (files, parts, removed_words) = Default::default();
        let mut fix = Self { commits, files, parts, with_prose: false, removed_words };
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
        fix.removed_words =
            fix.parts.iter().flat_map(|it| fix.words(it, 0)).map(Vec::from).collect();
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
            let indents = |side: usize| {
                Vec::from_iter(code[side].pairs(lines[side].clone()).iter().map(|it| it[2]))
            };
            let is_shifted = || lines[0].len() == lines[1].len() && indents(0) != indents(1);
            code[0].hashes(lines[0].clone()) != code[1].hashes(lines[1].clone()) || is_shifted()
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

    /// The words that one side of `part` has and the other lacks.
    pub(super) fn words<'f>(
        &'f self,
        part: &'f Part,
        side: usize,
    ) -> impl Iterator<Item = &'f [u8]> {
        let words = part.anchors[side].iter().flat_map(|anchor| &anchor.words);
        words.map(move |word| &self.files[part.file].texts[side][word.clone()])
    }

    /// By part, whether it only declares a name for another, as an import, a field or a helper does.
    /// If that other part is there, so is something that serves as this one.
    pub(super) fn supporting(&self) -> Vec<bool> {
        // Of two declarations with one name, the shorter serves the longer.
        let rank = |part: &Part| if part.declares { part.len } else { usize::MAX };
        let mut users = RapidHashMap::<_, usize>::default();
        for part in &self.parts {
            for name in self.words(part, 1).filter(|word| word.len() >= LEAST_NAME) {
                users.entry(name).and_modify(|it| *it = rank(part).max(*it)).or_insert(rank(part));
            }
        }
        let serves = |part| {
            self.words(part, 1).any(|it| users.get(it).is_some_and(|&user| user > rank(part)))
        };
        self.parts.iter().map(serves).collect()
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
        let phrases = phrases.unwrap_or_else(|| telling(0));
        let whole_lines = [0, 1].map(|side| {
            code[side]
                .whole_lines(lines[side].clone())
                .filter(|it| phrases[side].contains(it))
                .collect()
        });
        let [old, new] = [0, 1].map(|side| code[side].hashes(lines[side].clone()));
        let operators = OPERATORS.split(' ').map(|operator| rapidhash_v3(operator.as_bytes()));
        let operators = operators.filter(|it| new.contains(it) && !old.contains(it));
        let operators =
            operators.filter(|it| phrases[1].iter().any(|phrase| phrase.contains(it))).collect();
        let kind = match (count(0), count(1)) {
            (0, _) if code[0].len() == 0 => Kind::NewFile,
            (0, _) => Kind::Addition,
            (_, 0) if anchors[0].iter().any(|anchor| anchor.is_own) => Kind::Deletion,
            _ => Kind::Edit,
        };
        let declares = kind != Kind::Deletion
            && !code[1].is_in_function(lines[1].start)
            && anchors[0].iter().all(|anchor| anchor.words.is_empty());
        Self { file, phrases, lines, anchors, len, whole_lines, operators, kind, declares }
    }

    /// The side whose anchors are carried to a revision, which `is_later` than the fix or is not.
    pub(super) fn side_for(&self, is_later: bool) -> usize {
        match self.kind {
            Kind::Deletion => 0,
            Kind::NewFile => 1,
            _ => usize::from(is_later),
        }
    }

    pub(super) fn own_lines(&self, side: usize) -> usize {
        self.anchors[side].iter().filter(|anchor| anchor.is_own).count()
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
    dirs.split_str("/").any(|dir| is_one(ASIDE, dir))
        || dirs.split_str("/").next().is_some_and(|top| is_one(ASIDE_AT_TOP, top))
        || is_one(PROSE, extension)
        || is_one(ASIDE_AT_TOP, stem) && matches!(extension, b"" | b"txt")
        || stem.starts_with(b"test_")
        || ["_test", ".test", ".spec", "_spec"].iter().any(|end| stem.ends_with(end.as_bytes()))
}

fn is_one(all: &str, word: &[u8]) -> bool {
    all.split(' ').any(|each| each.as_bytes() == word)
}

//! The places that a stack trace or a log mentions, and the files that their paths stand for.

use std::ops::Range;

use bstr::ByteSlice;
use rapidhash::RapidHashMap;
use regex::bytes::Regex;

/// A place in Python's form, in the JVM's, or as compilers write it.
const FORMS: &str = r#"(?x-u)
    File\ "(?<python>[^"\n]+)",\ line\ (?<python_line>[0-9]+)
  | (?:(?<package>[\w.]+)\.[\w$]+\.[\w$<>-]+)?\((?<jvm>[\w$-]+\.\w+):(?<jvm_line>[0-9]+)\)
  | (?<path>(?:\b[A-Za-z]:[\\/])?[^\s:"'`()<>\[\]{},;=|\x00-\x1f]+):(?<line>[0-9]+)\b
    (?: :(?<column>[0-9]+)\b (?:-(?<end_line>[0-9]+):(?<end_column>[0-9]+)\b)? | -(?<last>[0-9]+)\b )?
  | \x1b\[[0-9;]*[A-Za-z]"#;

/// How the names of directories start that hold many packages.
const INSTALLED: [&[u8]; 6] =
    [b"site-packages", b"dist-packages", b"node_modules", b"python2", b"python3", b"vendor"];

/// Where the parts of a place stand in the text that mentions it.
pub(super) struct Mention {
    pub(super) path: Range<usize>,
    pub(super) line: Range<usize>,
    pub(super) column: Option<Range<usize>>,
    pub(super) end_line: Option<Range<usize>>,
    pub(super) end_column: Option<Range<usize>>,
    pub(super) end: usize,
    /// For the JVM, which names a file by its last name alone: the package, if that is given.
    pub(super) package: Option<Range<usize>>,
}

pub(super) fn mentions(text: &[u8]) -> Vec<Mention> {
    let forms = Regex::new(FORMS).expect("the pattern is fixed, and tested");
    let found = forms.captures_iter(text).filter_map(|found| {
        let part = |name: &str| found.name(name).map(|part| part.range());
        Some(Mention {
            path: part("python").or(part("jvm")).or(part("path"))?,
            line: part("python_line").or(part("jvm_line")).or(part("line"))?,
            column: part("column"),
            end_line: part("end_line").or(part("last")),
            end_column: part("end_column"),
            end: found.get(0)?.end(),
            package: part("jvm").map(|_| part("package").unwrap_or_default()),
        })
    });
    found.collect()
}

fn names(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    path.rsplit(|byte| b"/\\".contains(byte)).filter(|name| !name.is_empty() && *name != b".")
}

/// The paths of a revision's files.
pub(super) struct Files<'f> {
    by_name: RapidHashMap<&'f [u8], Vec<&'f [u8]>>,
    /// How many files of each extension a directory has.
    counts: RapidHashMap<(&'f [u8], &'f [u8]), usize>,
}

fn split(path: &[u8]) -> (&[u8], &[u8]) {
    path.rsplit_once_str("/").unwrap_or((b"", path))
}

fn extension(path: &[u8]) -> &[u8] {
    split(path).1.rsplit_once_str(".").map_or(b"", |(_, extension)| extension)
}

impl<'f> Files<'f> {
    pub(super) fn new(paths: &'f [Vec<u8>]) -> Self {
        let mut files = Self { by_name: Default::default(), counts: Default::default() };
        for path in paths {
            files.by_name.entry(split(path).1).or_default().push(path);
            *files.counts.entry((split(path).0, extension(path))).or_default() += 1;
        }
        files
    }

    /// The file that shares a longer ending with `written` than any other does. If `is_exact`, that
    /// must be all of `written`.
    pub(super) fn ending_as(&self, written: &[u8], is_exact: bool) -> Option<&'f [u8]> {
        let namesakes = self.by_name.get(names(written).next()?)?;
        let shared = |path| names(path).zip(names(written)).take_while(|(a, b)| a == b).count();
        let is_whole = |path| shared(path) == names(path).count();
        let rank = |path| (shared(path), is_whole(path) && shared(path) == names(written).count());
        let best = namesakes.iter().copied().max_by_key(|path| rank(path))?;
        (namesakes.iter().filter(|path| rank(path) == rank(best)).count() == 1).then_some(())?;
        // A name alone says too little where other people's code is installed.
        let mut dirs = names(written).skip(2);
        if shared(best) == 1 && dirs.any(|dir| INSTALLED.iter().any(|each| dir.starts_with(each))) {
            return None;
        }
        if shared(best) == names(written).count() || is_whole(best) && !is_exact {
            return Some(best);
        }
        // An installation drops a directory such as `src`, but keeps each that has code of its own.
        // If the two paths part at one of those, they are of two packages.
        let parting = (0..shared(best)).fold(best, |path, _| split(path).0);
        let others = self.counts.get(&(parting, extension(best))).copied().unwrap_or(0);
        (!is_exact && others <= usize::from(shared(best) == 1)).then_some(best)
    }
}

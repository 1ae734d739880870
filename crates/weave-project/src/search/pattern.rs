//! What a search looks for.

use std::ops::Range;
use std::sync::Arc;

use bstr::ByteSlice;
use regex::bytes::{Regex, RegexBuilder};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::literal::{ExtractKind, Extractor, Literal};
use regex_syntax::hir::{self, Class, ClassBytes, ClassBytesRange, Hir, HirKind};

use crate::error::lossy;
use crate::{Error, RequestError, Result};

/// Each literal costs a pass over the weave, and a short one rules out little.
const MAX_LITERALS: usize = 16;
const MIN_LITERAL_LEN: usize = 3;
const MARK: &[u8] = "\u{feff}".as_bytes();

/// An extended regular expression, which is matched within each line.
#[derive(Debug, Clone)]
pub struct Pattern {
    regex: Regex,
    /// For a line that is not UTF-8, if that needs another.
    legacy: Option<Regex>,
    /// Unless the pattern asks for it, a byte-order mark is no part of its line.
    skips_mark: bool,
    literals: Option<Arc<[Literal]>>,
}

impl Pattern {
    /// Compiles a pattern with the default [`PatternOptions`].
    ///
    /// # Errors
    ///
    /// [`Error::Pattern`] if it is malformed.
    pub fn new(pattern: impl AsRef<[u8]>) -> Result<Self> {
        PatternOptions::new().build(&[pattern])
    }

    pub(crate) fn find_all(&self, line: &[u8]) -> impl Iterator<Item = Range<usize>> {
        let start = if self.skips_mark && line.starts_with(MARK) { MARK.len() } else { 0 };
        let regex = self.legacy.as_ref().filter(|_| !line.is_utf8()).unwrap_or(&self.regex);
        regex.find_iter(&line[start..]).map(move |found| start + found.start()..start + found.end())
    }

    /// Texts of which every match holds one, if that much is known.
    pub(crate) fn required(&self) -> Option<&[Literal]> {
        self.literals.as_deref()
    }
}

/// How to read a [`Pattern`].
#[derive(Debug, Clone, Copy, Default)]
#[must_use]
pub struct PatternOptions {
    fixed: bool,
    basic: bool,
    ignore_case: bool,
    whole_words: bool,
}

impl PatternOptions {
    /// A regular expression in which case counts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the pattern as plain text.
    pub fn fixed(self, fixed: bool) -> Self {
        Self { fixed, ..self }
    }

    /// Takes the pattern as a basic regular expression of POSIX, as `git log --grep` does.
    pub fn basic(self, basic: bool) -> Self {
        Self { basic, ..self }
    }

    /// Matches upper and lower case alike.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Matches whole words only.
    pub fn whole_words(self, whole_words: bool) -> Self {
        Self { whole_words, ..self }
    }

    /// Compiles a pattern that matches wherever any of `patterns` does.
    ///
    /// # Errors
    ///
    /// [`Error::Pattern`] if one is malformed, and [`Error::Request`] if one has a line end, or there is none.
    pub fn build(self, patterns: &[impl AsRef<[u8]>]) -> Result<Pattern> {
        let patterns: Vec<_> = patterns.iter().map(AsRef::as_ref).collect();
        if patterns.is_empty() {
            return Err(Error::from(RequestError::NoPattern));
        }
        let mut groups = Vec::new();
        for given in &patterns {
            let pattern = self.translate(given);
            // Each must stand alone, or its brackets could pair with those put around it.
            let alone = self.compile(&pattern, given)?;
            if patterns.len() == 1 && !self.whole_words {
                return Ok(alone);
            }
            groups.push(format!("(?:{pattern})"));
        }
        let mut any = groups.join("|");
        if self.whole_words {
            any = format!(r"\b{{start-half}}(?:{any})\b{{end-half}}");
        }
        self.compile(&any, &patterns.join(&b'|'))
    }

    fn translate(self, given: &[u8]) -> String {
        let mut pattern = String::new();
        for chunk in given.utf8_chunks() {
            pattern += &match chunk.valid() {
                text if self.fixed => regex::escape(text),
                text if self.basic => weave_engine::select::from_basic(text),
                text => text.into(),
            };
            pattern.extend(chunk.invalid().iter().map(|byte| format!("(?-u:\\x{byte:02x})")));
        }
        pattern
    }

    fn compile(self, pattern: &str, given: &[u8]) -> Result<Pattern> {
        let malformed = |message: String| {
            let last = message.lines().next_back().unwrap_or_default();
            let reason = last.trim_start_matches("error: ").to_owned();
            Error::Pattern { pattern: lossy(given), reason }
        };
        let compiled = RegexBuilder::new(pattern).case_insensitive(self.ignore_case).build();
        let regex = compiled.map_err(|error| malformed(error.to_string()))?;
        let mut parser =
            ParserBuilder::new().utf8(false).case_insensitive(self.ignore_case).build();
        let parsed = parser.parse(pattern).map_err(|error| malformed(error.to_string()))?;
        if spells_out(&parsed, b"\n") {
            return Err(RequestError::PatternOfSeveralLines.into());
        }
        let widened = Some(with_legacy_bytes(&parsed)).filter(|widened| *widened != parsed);
        let legacy = widened.map(|widened| Regex::new(&widened.to_string())).transpose();
        Ok(Pattern {
            regex,
            legacy: legacy.map_err(|error| malformed(error.to_string()))?,
            skips_mark: !spells_out(&parsed, MARK),
            literals: literals(&parsed),
        })
    }
}

/// The texts with which every match starts, or those with which it ends, whichever are longer.
fn literals(parsed: &Hir) -> Option<Arc<[Literal]>> {
    let sets = [ExtractKind::Prefix, ExtractKind::Suffix]
        .map(|kind| Extractor::new().kind(kind).limit_total(MAX_LITERALS).extract(parsed));
    let best = sets.iter().max_by_key(|set| set.min_literal_len())?;
    best.literals().filter(|_| best.min_literal_len() >= Some(MIN_LITERAL_LEN)).map(Arc::from)
}

/// Whether the pattern has `text` in a part that is not optional.
fn spells_out(parsed: &Hir, text: &[u8]) -> bool {
    match parsed.kind() {
        HirKind::Literal(literal) => literal.0.contains_str(text),
        HirKind::Repetition(repeated) if repeated.min == 0 => false,
        kind => kind.subs().iter().any(|part| spells_out(part, text)),
    }
}

/// The same pattern, where `.`, `[^"]` and the like also take a letter of a legacy code page.
fn with_legacy_bytes(parsed: &Hir) -> Hir {
    let all = |parts: &[Hir]| parts.iter().map(with_legacy_bytes).collect();
    match parsed.kind() {
        HirKind::Class(Class::Unicode(class))
            if class
                .iter()
                .any(|it| (it.start()..=it.end()).contains(&char::REPLACEMENT_CHARACTER)) =>
        {
            let bytes = Class::Bytes(ClassBytes::new([ClassBytesRange::new(0x80, 0xff)]));
            Hir::alternation(vec![parsed.clone(), Hir::class(bytes)])
        }
        HirKind::Repetition(repeated) => {
            Hir::repetition(repeated.with(with_legacy_bytes(&repeated.sub)))
        }
        HirKind::Capture(group) => {
            let sub = Box::new(with_legacy_bytes(&group.sub));
            Hir::capture(hir::Capture { sub, index: group.index, name: group.name.clone() })
        }
        HirKind::Concat(parts) => Hir::concat(all(parts)),
        HirKind::Alternation(parts) => Hir::alternation(all(parts)),
        _ => parsed.clone(),
    }
}

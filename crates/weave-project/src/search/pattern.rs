//! What a search looks for.

use std::ops::Range;
use std::sync::Arc;

use regex::bytes::{Regex, RegexBuilder};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::literal::{ExtractKind, Extractor, Literal};

use crate::error::lossy;
use crate::{Error, RequestError, Result};

/// Each literal costs a pass over the weave, and a short one rules out little.
const MAX_LITERALS: usize = 16;
const MIN_LITERAL_LEN: usize = 3;

/// An extended regular expression, which is matched within each line.
#[derive(Debug, Clone)]
pub struct Pattern {
    regex: Regex,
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
        self.regex.find_iter(line).map(|found| found.range())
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
    /// [`Error::Pattern`] if one is malformed, or there is none.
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
            pattern +=
                &if self.fixed { regex::escape(chunk.valid()) } else { chunk.valid().into() };
            pattern.extend(chunk.invalid().iter().map(|byte| format!("(?-u:\\x{byte:02x})")));
        }
        pattern
    }

    /// The texts with which every match starts, or those with which it ends, whichever are longer.
    fn literals(self, pattern: &str) -> Option<Arc<[Literal]>> {
        let mut parser =
            ParserBuilder::new().utf8(false).case_insensitive(self.ignore_case).build();
        let parsed = parser.parse(pattern).ok()?;
        let sets = [ExtractKind::Prefix, ExtractKind::Suffix]
            .map(|kind| Extractor::new().kind(kind).limit_total(MAX_LITERALS).extract(&parsed));
        let best = sets.iter().max_by_key(|set| set.min_literal_len())?;
        best.literals().filter(|_| best.min_literal_len() >= Some(MIN_LITERAL_LEN)).map(Arc::from)
    }

    fn compile(self, pattern: &str, given: &[u8]) -> Result<Pattern> {
        let compiled = RegexBuilder::new(pattern).case_insensitive(self.ignore_case).build();
        compiled.map(|regex| Pattern { regex, literals: self.literals(pattern) }).map_err(|error| {
            let message = error.to_string();
            let last = message.lines().next_back().unwrap_or_default();
            let reason = last.trim_start_matches("error: ").to_owned();
            Error::Pattern { pattern: lossy(given), reason }
        })
    }
}

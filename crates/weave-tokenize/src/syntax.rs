//! Choosing a language.

use std::fmt;

use bstr::ByteSlice;

use crate::languages::{self, Language, TEXT};
use crate::{Lexer, Outline, Spacing, Tag};

/// No more of a `#!` line is read, as by Linux.
const MAX_SHEBANG_LEN: usize = 256;

/// The lexical rules of one language. The default suits prose and unknown formats.
#[derive(Clone, Copy)]
pub struct Syntax(&'static Language);

impl Syntax {
    /// The rules for an extension such as `rs`, in either case and without its dot.
    pub fn for_extension(extension: &[u8]) -> Self {
        Self(by_extension(extension).unwrap_or(&TEXT))
    }

    /// The rules for a path's extension, or for a well-known name such as `CMakeLists.txt`.
    pub fn for_path(path: &[u8]) -> Self {
        Self::for_file(path, b"")
    }

    /// Like [`for_path`](Self::for_path), but where the name says nothing, a `#!` line at the
    /// start of `text` decides.
    pub fn for_file(path: &[u8], text: &[u8]) -> Self {
        let name = path.rsplit(|byte| b"/\\".contains(byte)).next().unwrap_or(path);
        // A template is in the language of the file that is made from it.
        let name = name.strip_suffix(b".in").unwrap_or(name);
        let language = (name.rsplit_once_str(".").and_then(|(_, last)| by_extension(last)))
            .or_else(|| by_file_name(name))
            .or_else(|| by_interpreter(text))
            // As in `makefile` and `Dockerfile`.
            .or_else(|| by_extension(name));
        Self(language.unwrap_or(&TEXT))
    }

    /// Whether `token`, where it is tagged as a comment, only marks it as one: `//`, `--`, the star
    /// that starts an inner line, or the `!` of `//!`. Re-wrapping a comment adds and drops these.
    pub fn is_comment_marker(self, token: &[u8]) -> bool {
        let language = self.0;
        // A repeated byte is one token, as in `///`.
        let is = |marker: &&str| {
            let marker = marker.as_bytes();
            marker.first() == token.first()
                && (token.strip_prefix(marker))
                    .is_some_and(|more| more.iter().all(|byte| Some(byte) == marker.last()))
        };
        let is_of_block = |(opener, closer): &(&str, &str)| {
            is(opener) || is(closer) || closer.starts_with('*') && is(&"*")
        };
        language.line_comments.iter().chain(language.doc_markers).any(is)
            || language.block_comments.iter().any(is_of_block)
            || language.is_comment_word(token)
    }

    /// Whether `text` starts with the opener of a block comment, such as `/*` or Lua's `--[[`.
    pub fn opens_block_comment(self, text: &[u8]) -> bool {
        self.0.block_comments.iter().any(|(opener, _)| text.starts_with_str(opener))
    }

    /// The opener, the closer and the tag of the comments and strings that often span lines, which
    /// the lexer does not follow. A lone quote is not among them, as it has too many other uses.
    pub fn multiline_delimiters(self) -> impl Iterator<Item = (&'static str, &'static str, Tag)> {
        let comments = self.0.block_comments.iter();
        let quotes = (self.0.shape.strings.iter())
            .filter(|it| it.opener == it.closer && !matches!(it.opener, "\"" | "'"));
        (comments.map(|&(opener, closer)| (opener, closer, Tag::COMMENT)))
            .chain(quotes.map(|it| (it.opener, it.closer, Tag::STRING)))
    }

    /// The language's name, such as `Rust`.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Cuts `text` into tokens that add up to it, and that never split a UTF-8 character.
    pub fn lex(self, text: &[u8]) -> Lexer<'_> {
        Lexer::new(self.0, text)
    }

    /// Finds the functions, types and other named blocks of `text`, in linear time.
    pub fn outline(self, text: &[u8]) -> Outline<'_> {
        Outline::new(self.0, text)
    }

    /// What white space means in this language.
    #[doc(hidden)]
    pub fn spacing(self) -> Spacing {
        Spacing::of(self.0)
    }
}

/// The first language of whose `list` a word `fits`.
fn find(
    list: impl Fn(&Language) -> &str,
    fits: impl Fn(&[u8]) -> bool,
) -> Option<&'static Language> {
    languages::all().find(|language| {
        let mut words = list(language).as_bytes().split(|&byte| byte == b' ');
        words.any(|word| !word.is_empty() && fits(word))
    })
}

fn by_extension(extension: &[u8]) -> Option<&'static Language> {
    find(|language| language.extensions, |known| known.eq_ignore_ascii_case(extension))
}

fn by_file_name(name: &[u8]) -> Option<&'static Language> {
    let fits = |known: &[u8]| match known.strip_suffix(b"*") {
        Some(start) => name.starts_with(start),
        None => name == known,
    };
    find(|language| language.file_names, fits)
}

/// Reads lines such as `#!/bin/sh -e` and `#!/usr/bin/env -S LANG=C python3.12 -u`.
fn by_interpreter(text: &[u8]) -> Option<&'static Language> {
    let line = text[..text.len().min(MAX_SHEBANG_LEN)].strip_prefix(b"#!")?.lines().next()?;
    let words = line.split(u8::is_ascii_whitespace);
    let program = words
        .filter(|word| !(word.is_empty() || word.starts_with(b"-") || word.contains(&b'=')))
        .filter_map(|word| word.rsplit(|&byte| byte == b'/').next())
        .find(|&program| program != b"env")?;
    let program = program.trim_end_with(|last| last.is_ascii_digit() || last == '.');
    find(|language| language.interpreters, |known| known == program)
}

impl Default for Syntax {
    fn default() -> Self {
        Self(&TEXT)
    }
}

impl PartialEq for Syntax {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Syntax {}

impl fmt::Debug for Syntax {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Syntax").field(&self.name()).finish()
    }
}

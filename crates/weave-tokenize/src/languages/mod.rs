//! The table of languages.

mod braces;
mod data;
mod others;
mod scripts;
mod shapes;

pub(crate) use self::shapes::{Bodies, Quirk, Quoted, Shape};
use crate::keywords::Keywords;

/// What the lexer knows about a language. Lists of words are separated by single spaces.
pub(crate) struct Language {
    pub(crate) name: &'static str,
    pub(crate) extensions: &'static str,
    /// Whole names of files. One that ends in `.*` takes any extension that no language has.
    pub(crate) file_names: &'static str,
    /// The programs that a `#!` line may name, without their version numbers.
    pub(crate) interpreters: &'static str,
    pub(crate) line_comments: &'static [&'static str],
    pub(crate) comment_start: Start,
    /// A word that makes a comment of the line that it starts, in either case.
    pub(crate) comment_word: Option<&'static str>,
    pub(crate) block_comments: &'static [(&'static str, &'static str)],
    /// Code that starts as a comment does.
    pub(crate) not_comments: &'static [&'static str],
    /// Tokens that follow the opener on each line of some comments, as in `//!`.
    pub(crate) doc_markers: &'static [&'static str],
    pub(crate) quotes: &'static [u8],
    /// An apostrophe quotes one character, and is punctuation otherwise.
    pub(crate) has_char_literals: bool,
    /// A quote after a backslash does not close its string.
    pub(crate) has_escapes: bool,
    /// Outside strings too, what follows a backslash opens nothing, as in TeX's `\%`.
    pub(crate) escapes_code: bool,
    pub(crate) directive: Directive,
    pub(crate) keywords: Keywords,
    pub(crate) shape: &'static Shape,
}

impl Language {
    #[inline]
    pub(crate) fn is_comment_word(&self, token: &[u8]) -> bool {
        self.comment_word.is_some_and(|word| token.eq_ignore_ascii_case(word.as_bytes()))
    }
}

/// Where a line comment can open.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    Anywhere,
    /// As in `echo $# # count`.
    AfterSpace,
    /// After nothing but white space.
    OfLine,
}

/// What a certain byte opens at the start of a line.
#[derive(Clone, Copy)]
pub(crate) enum Directive {
    None,
    /// A directive or an attribute: the byte and one name.
    Name(u8),
    /// A heading: the whole line.
    Line(u8),
}

const PLAIN: Language = Language {
    name: "text",
    extensions: "",
    file_names: "",
    interpreters: "",
    line_comments: &[],
    comment_start: Start::Anywhere,
    comment_word: None,
    block_comments: &[],
    not_comments: &[],
    doc_markers: &[],
    quotes: b"",
    has_char_literals: false,
    has_escapes: true,
    escapes_code: false,
    directive: Directive::None,
    keywords: Keywords::new(""),
    shape: &shapes::NONE,
};

const C_FAMILY: Language = Language {
    line_comments: &["//"],
    block_comments: &[("/*", "*/")],
    doc_markers: &["!"],
    quotes: b"\"'",
    has_char_literals: true,
    ..PLAIN
};

const SCRIPT_FAMILY: Language = Language {
    quotes: b"\"'`",
    has_char_literals: false,
    directive: Directive::Name(b'@'),
    ..C_FAMILY
};

const HASH_FAMILY: Language = Language { line_comments: &["#"], quotes: b"\"'", ..PLAIN };

pub(crate) static TEXT: Language = PLAIN;

/// Every language but plain text.
pub(crate) fn all() -> impl Iterator<Item = &'static Language> {
    [braces::LANGUAGES, scripts::LANGUAGES, data::LANGUAGES, others::LANGUAGES]
        .into_iter()
        .flatten()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::{Language, all};

    #[test]
    fn no_two_languages_claim_one_name() {
        let lists: [fn(&Language) -> &'static str; 3] =
            [|it| it.extensions, |it| it.file_names, |it| it.interpreters];
        for list in lists {
            let mut seen = BTreeSet::new();
            let mut words = all().flat_map(|language| list(language).split_whitespace());
            assert_eq!(words.find(|&word| !seen.insert(word)), None);
        }
        assert_eq!(all().map(|it| it.name).collect::<BTreeSet<_>>().len(), all().count());
    }
}

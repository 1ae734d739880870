//! The table of languages.

use crate::keywords::Keywords;

/// What the lexer knows about a language. Lists of words are separated by single spaces.
pub(crate) struct Language {
    pub(crate) name: &'static str,
    pub(crate) extensions: &'static str,
    pub(crate) line_comment: Option<&'static str>,
    /// A line comment opens only after white space, as in `echo $# # count`.
    pub(crate) comment_needs_space: bool,
    pub(crate) block_comment: Option<(&'static str, &'static str)>,
    pub(crate) quotes: &'static [u8],
    /// An apostrophe quotes one character, and is punctuation otherwise.
    pub(crate) has_char_literals: bool,
    /// The byte that opens a directive, attribute or heading at the start of a line.
    pub(crate) directive: Option<u8>,
    pub(crate) keywords: Keywords,
}

const PLAIN: Language = Language {
    name: "text",
    extensions: "",
    line_comment: None,
    comment_needs_space: false,
    block_comment: None,
    quotes: b"",
    has_char_literals: false,
    directive: None,
    keywords: Keywords::new(""),
};

const C_FAMILY: Language = Language {
    line_comment: Some("//"),
    block_comment: Some(("/*", "*/")),
    quotes: b"\"'",
    has_char_literals: true,
    ..PLAIN
};

const SCRIPT_FAMILY: Language =
    Language { quotes: b"\"'`", has_char_literals: false, directive: Some(b'@'), ..C_FAMILY };

const HASH_FAMILY: Language = Language { line_comment: Some("#"), quotes: b"\"'", ..PLAIN };

macro_rules! c_keywords {
    () => {
        "auto bool break case char const continue default do double else enum extern false float \
         for goto if inline int long register restrict return short signed sizeof static struct \
         switch true typedef union unsigned void volatile while"
    };
}

macro_rules! javascript_keywords {
    () => {
        "as async await break case catch class const continue debugger default delete do else \
         export extends false finally for from function if import in instanceof let new null of \
         return static super switch this throw true try typeof undefined var void while with yield"
    };
}

pub(crate) static TEXT: Language = PLAIN;

pub(crate) static LANGUAGES: [Language; 15] = [
    Language {
        name: "C",
        extensions: "c h",
        directive: Some(b'#'),
        keywords: Keywords::new(c_keywords!()),
        ..C_FAMILY
    },
    Language {
        name: "C++",
        extensions: "cc cpp cxx c++ hh hpp hxx h++ ipp",
        directive: Some(b'#'),
        keywords: Keywords::new(concat!(
            c_keywords!(),
            " catch class concept consteval constexpr decltype delete explicit final friend mutable \
             namespace new noexcept nullptr operator override private protected public requires \
             template this throw try typename using virtual"
        )),
        ..C_FAMILY
    },
    Language {
        name: "Rust",
        extensions: "rs",
        directive: Some(b'#'),
        keywords: Keywords::new(
            "Self as async await break const continue crate dyn else enum extern false fn for if \
             impl in let loop match mod move mut pub ref return self static struct super trait \
             true type unsafe use where while",
        ),
        ..C_FAMILY
    },
    Language {
        name: "Go",
        extensions: "go",
        quotes: b"\"'`",
        keywords: Keywords::new(
            "break case chan const continue default defer else fallthrough false for func go goto \
             if import interface map nil package range return select struct switch true type var",
        ),
        ..C_FAMILY
    },
    Language {
        name: "Java",
        extensions: "java",
        directive: Some(b'@'),
        keywords: Keywords::new(
            "abstract assert boolean break byte case catch char class continue default do double \
             else enum extends false final finally float for if implements import instanceof int \
             interface long native new null package private protected public record return short \
             static super switch synchronized this throw throws transient true try var void \
             volatile while",
        ),
        ..C_FAMILY
    },
    Language {
        name: "JavaScript",
        extensions: "js jsx mjs cjs",
        keywords: Keywords::new(javascript_keywords!()),
        ..SCRIPT_FAMILY
    },
    Language {
        name: "TypeScript",
        extensions: "ts tsx mts cts",
        keywords: Keywords::new(concat!(
            javascript_keywords!(),
            " abstract any boolean declare enum implements interface keyof namespace never number \
             private protected public readonly satisfies string type unknown"
        )),
        ..SCRIPT_FAMILY
    },
    Language {
        name: "Python",
        extensions: "py pyi pyw",
        directive: Some(b'@'),
        keywords: Keywords::new(
            "False None True and as assert async await break class continue def del elif else \
             except finally for from global if import in is lambda nonlocal not or pass raise \
             return try while with yield",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "shell",
        extensions: "sh bash zsh ksh",
        comment_needs_space: true,
        keywords: Keywords::new(
            "break case continue do done elif else esac exit export fi for function if in local \
             return then until while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Make",
        extensions: "mk mak makefile gnumakefile",
        keywords: Keywords::new("define else endef endif export ifdef ifeq ifndef ifneq include"),
        ..HASH_FAMILY
    },
    Language {
        name: "JSON",
        extensions: "json jsonc jsonl",
        quotes: b"\"",
        keywords: Keywords::new("false null true"),
        ..C_FAMILY
    },
    Language {
        name: "TOML",
        extensions: "toml",
        directive: Some(b'['),
        keywords: Keywords::new("false true"),
        ..HASH_FAMILY
    },
    Language {
        name: "YAML",
        extensions: "yaml yml",
        comment_needs_space: true,
        keywords: Keywords::new("false null true"),
        ..HASH_FAMILY
    },
    Language {
        name: "Markdown",
        extensions: "md markdown",
        block_comment: Some(("<!--", "-->")),
        quotes: b"`",
        directive: Some(b'#'),
        ..PLAIN
    },
    Language {
        name: "markup",
        extensions: "html htm xml svg",
        block_comment: Some(("<!--", "-->")),
        quotes: b"\"",
        ..PLAIN
    },
];

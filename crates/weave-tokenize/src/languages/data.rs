//! Data, configuration and markup.

use super::{C_FAMILY, Directive, HASH_FAMILY, Language, PLAIN, SCRIPT_FAMILY, Start, shapes};
use crate::keywords::Keywords;

/// A star that starts a line can be the universal selector.
const STYLE_FAMILY: Language = Language { not_comments: &["* {", "* >", "* +"], ..SCRIPT_FAMILY };

pub(super) static LANGUAGES: &[Language] = &[
    Language {
        name: "JSON",
        extensions: "json jsonc jsonl json5 ipynb",
        quotes: b"\"",
        keywords: Keywords::new("false null true"),
        ..C_FAMILY
    },
    Language {
        name: "TOML",
        extensions: "toml",
        shape: &shapes::TRIPLE_QUOTES,
        file_names: "Cargo.lock Pipfile poetry.lock uv.lock",
        directive: Directive::Name(b'['),
        keywords: Keywords::new("false true"),
        ..HASH_FAMILY
    },
    Language {
        name: "YAML",
        extensions: "yaml yml",
        file_names: ".clang-format .clang-tidy",
        comment_start: Start::AfterSpace,
        keywords: Keywords::new("false null true"),
        ..HASH_FAMILY
    },
    Language {
        name: "Markdown",
        extensions: "md markdown",
        block_comments: &[("<!--", "-->")],
        quotes: b"`",
        directive: Directive::Line(b'#'),
        ..PLAIN
    },
    Language {
        name: "markup",
        extensions: "html htm xml svg xhtml xsd xsl xslt plist csproj",
        block_comments: &[("<!--", "-->")],
        quotes: b"\"",
        ..PLAIN
    },
    Language { name: "CSS", extensions: "css", line_comments: &[], ..STYLE_FAMILY },
    Language {
        name: "Sass",
        extensions: "scss sass less",
        // Against `url(https://…)`.
        comment_start: Start::AfterSpace,
        ..STYLE_FAMILY
    },
    Language {
        name: "HCL",
        extensions: "hcl tf tfvars nomad",
        line_comments: &["#", "//"],
        quotes: b"\"",
        keywords: Keywords::new(
            "data else false for if in locals module null output provider resource true variable",
        ),
        ..C_FAMILY
    },
    Language {
        name: "Protobuf",
        extensions: "proto",
        shape: &shapes::PROTOBUF,
        keywords: Keywords::new(
            "edition enum extend false import map message oneof option optional package repeated \
             required reserved returns rpc service stream syntax true",
        ),
        ..SCRIPT_FAMILY
    },
    Language {
        name: "GraphQL",
        extensions: "graphql gql",
        shape: &shapes::GRAPHQL,
        quotes: b"\"",
        keywords: Keywords::new(
            "enum extend false fragment implements input interface mutation null on query scalar \
             schema subscription true type union",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "gettext",
        extensions: "po pot",
        comment_start: Start::OfLine,
        // `#~` takes an entry out of use, so its tilde is no mere marker.
        doc_markers: &[".", ":", ",", "|"],
        quotes: b"\"",
        keywords: Keywords::new("msgctxt msgid msgid_plural msgstr"),
        ..HASH_FAMILY
    },
    Language {
        name: "INI",
        extensions: "ini cfg desktop service",
        file_names: ".editorconfig .gitconfig .gitmodules",
        line_comments: &["#", ";"],
        comment_start: Start::AfterSpace,
        quotes: b"\"",
        directive: Directive::Name(b'['),
        ..PLAIN
    },
    Language {
        name: "properties",
        extensions: "properties",
        line_comments: &["#", "!"],
        comment_start: Start::OfLine,
        ..PLAIN
    },
    Language {
        name: "configuration",
        extensions: "conf env gitignore gitattributes dockerignore mailmap",
        file_names: "CODEOWNERS Kconfig requirements.txt",
        line_comments: &["#"],
        comment_start: Start::AfterSpace,
        ..PLAIN
    },
];

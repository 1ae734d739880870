//! Languages that take their comments and braces from C.

use super::{C_FAMILY, Directive, Language, SCRIPT_FAMILY, shapes};
use crate::keywords::Keywords;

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

pub(super) static LANGUAGES: &[Language] = &[
    Language {
        name: "C",
        extensions: "c h",
        shape: &shapes::C,
        directive: Directive::Name(b'#'),
        keywords: Keywords::new(c_keywords!()),
        ..C_FAMILY
    },
    Language {
        name: "C++",
        extensions: "cc cpp cxx c++ hh hpp hxx h++ ipp inl tpp cu cuh ino",
        shape: &shapes::C,
        directive: Directive::Name(b'#'),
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
        shape: &shapes::RUST,
        directive: Directive::Name(b'#'),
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
        shape: &shapes::GO,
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
        shape: &shapes::JAVA,
        directive: Directive::Name(b'@'),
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
        shape: &shapes::JAVASCRIPT,
        interpreters: "node nodejs bun",
        keywords: Keywords::new(javascript_keywords!()),
        ..SCRIPT_FAMILY
    },
    Language {
        name: "TypeScript",
        extensions: "ts tsx mts cts",
        shape: &shapes::JAVASCRIPT,
        interpreters: "deno ts-node tsx",
        keywords: Keywords::new(concat!(
            javascript_keywords!(),
            " abstract any boolean declare enum implements interface keyof namespace never number \
             private protected public readonly satisfies string type unknown"
        )),
        ..SCRIPT_FAMILY
    },
    Language {
        name: "C#",
        extensions: "cs csx",
        shape: &shapes::C_SHARP,
        directive: Directive::Name(b'#'),
        keywords: Keywords::new(
            "abstract as async await base bool break case catch class const continue default \
             delegate do double else enum event false finally for foreach if in int interface \
             internal is lock long namespace new null object out override private protected \
             public readonly record ref return sealed static string struct switch this throw true \
             try typeof using var virtual void while yield",
        ),
        ..C_FAMILY
    },
    Language {
        name: "Kotlin",
        extensions: "kt kts",
        shape: &shapes::KOTLIN,
        interpreters: "kotlin",
        directive: Directive::Name(b'@'),
        keywords: Keywords::new(
            "abstract as break by catch class companion const continue data do else enum false \
             finally for fun if import in interface internal is null object open override package \
             private protected public return sealed super suspend this throw true try typealias \
             val var when while",
        ),
        ..C_FAMILY
    },
    Language {
        name: "Swift",
        extensions: "swift",
        shape: &shapes::SWIFT,
        interpreters: "swift",
        quotes: b"\"",
        directive: Directive::Name(b'@'),
        keywords: Keywords::new(
            "Self as async await break case catch class continue default defer do else enum \
             extension false for func guard if import in init inout internal is let nil private \
             protocol public repeat return self static struct super switch throw throws true try \
             typealias var where while",
        ),
        ..C_FAMILY
    },
    Language {
        name: "Scala",
        extensions: "scala sc sbt",
        shape: &shapes::SCALA,
        interpreters: "scala",
        directive: Directive::Name(b'@'),
        keywords: Keywords::new(
            "abstract case catch class def do else enum extends false final finally for given if \
             implicit import lazy match new null object override package private protected return \
             sealed super then this throw trait true try type using val var while with yield",
        ),
        ..C_FAMILY
    },
    Language {
        name: "Dart",
        extensions: "dart",
        shape: &shapes::DART,
        interpreters: "dart",
        quotes: b"\"'",
        keywords: Keywords::new(
            "abstract as async await break case catch class const continue default do dynamic \
             else enum extends factory false final finally for if implements import in is late \
             mixin new null required return static super switch this throw true try var void \
             while with yield",
        ),
        ..SCRIPT_FAMILY
    },
    Language {
        name: "Zig",
        extensions: "zig zon",
        shape: &shapes::ZIG,
        block_comments: &[],
        keywords: Keywords::new(
            "and break catch comptime const continue defer else enum errdefer error export extern \
             false fn for if inline null or orelse packed pub return struct switch test true try \
             undefined union unreachable var while",
        ),
        ..C_FAMILY
    },
    Language {
        name: "PHP",
        extensions: "php phtml",
        shape: &shapes::PHP,
        interpreters: "php",
        line_comments: &["//", "#"],
        not_comments: &["#["],
        directive: Directive::Name(b'#'),
        keywords: Keywords::any_case(
            "abstract as break case catch class const continue default do echo else elseif \
             extends false final finally fn for foreach function if implements instanceof \
             interface match namespace new null private protected public return static switch \
             throw trait true try use while yield",
        ),
        ..SCRIPT_FAMILY
    },
    Language {
        name: "Objective-C",
        extensions: "m mm",
        shape: &shapes::C,
        directive: Directive::Name(b'#'),
        keywords: Keywords::new(concat!(c_keywords!(), " NO YES id nil self super")),
        ..C_FAMILY
    },
    Language {
        name: "Groovy",
        extensions: "groovy gradle",
        shape: &shapes::GROOVY,
        file_names: "Jenkinsfile",
        interpreters: "groovy",
        keywords: Keywords::new(
            "as assert break case catch class continue def else extends false finally for if \
             import in new null package return static switch this throw true try while",
        ),
        ..SCRIPT_FAMILY
    },
    Language {
        name: "D",
        extensions: "d di",
        shape: &shapes::D,
        interpreters: "rdmd",
        block_comments: &[("/*", "*/"), ("/+", "+/")],
        keywords: Keywords::new(
            "alias auto break case class const continue else enum false for foreach if immutable \
             import in module new null return static struct switch template this true void while",
        ),
        ..C_FAMILY
    },
    Language {
        name: "Solidity",
        extensions: "sol",
        shape: &shapes::SOLIDITY,
        keywords: Keywords::new(
            "address bool contract else emit event external false for function if import internal \
             mapping memory modifier payable pragma private public pure return returns struct \
             true view while",
        ),
        ..SCRIPT_FAMILY
    },
    Language {
        name: "shader",
        extensions: "glsl vert frag hlsl wgsl metal",
        shape: &shapes::SHADER,
        directive: Directive::Name(b'#'),
        keywords: Keywords::new(
            "break const continue discard else false float fn for if in int let out return struct \
             true uniform var void while",
        ),
        ..C_FAMILY
    },
    Language {
        name: "Verilog",
        extensions: "v vh sv svh",
        shape: &shapes::VERILOG,
        quotes: b"\"",
        directive: Directive::Name(b'`'),
        keywords: Keywords::new(
            "always assign begin case else end endcase endmodule for if initial input logic \
             module negedge output parameter posedge reg wire",
        ),
        ..C_FAMILY
    },
];

//! Languages with comments of other shapes.

use super::{Directive, Language, PLAIN, Start, shapes};
use crate::keywords::Keywords;

const DASH_FAMILY: Language = Language { line_comments: &["--"], quotes: b"\"'", ..PLAIN };

const LISP_FAMILY: Language =
    Language { line_comments: &[";"], quotes: b"\"", escapes_code: true, ..PLAIN };

const ML_FAMILY: Language =
    Language { block_comments: &[("(*", "*)")], quotes: b"\"'", has_char_literals: true, ..PLAIN };

pub(super) static LANGUAGES: &[Language] = &[
    Language {
        name: "Lua",
        extensions: "lua luau rockspec",
        shape: &shapes::LUA,
        file_names: ".luacheckrc",
        interpreters: "lua luajit",
        block_comments: &[("--[[", "]]")],
        keywords: Keywords::new(
            "and break do else elseif end false for function goto if in local nil not or repeat \
             return then true until while",
        ),
        ..DASH_FAMILY
    },
    Language {
        name: "SQL",
        extensions: "sql psql pgsql ddl",
        block_comments: &[("/*", "*/")],
        not_comments: &["* FROM", "* from"],
        has_escapes: false,
        keywords: Keywords::any_case(
            "add all alter and as asc begin between by case check column commit constraint create \
             default delete desc distinct drop else end exists false foreign from group having if \
             in index inner insert into is join key left like limit not null on or order outer \
             primary references right select set table then true union unique update values view \
             when where with",
        ),
        ..DASH_FAMILY
    },
    Language {
        name: "Haskell",
        extensions: "hs hsc purs",
        shape: &shapes::CLAUSES,
        interpreters: "runhaskell runghc stack",
        block_comments: &[("{-", "-}")],
        not_comments: &["-->", "{-#"],
        has_char_literals: true,
        keywords: Keywords::new(
            "case class data deriving do else forall if import in infix infixl infixr instance \
             let module newtype of qualified then type where",
        ),
        ..DASH_FAMILY
    },
    Language {
        name: "Elm",
        extensions: "elm",
        shape: &shapes::CLAUSES,
        block_comments: &[("{-", "-}")],
        has_char_literals: true,
        keywords: Keywords::new(
            "alias as case else exposing if import in let module of port then type",
        ),
        ..DASH_FAMILY
    },
    Language {
        name: "Ada",
        extensions: "ada adb ads",
        shape: &shapes::WORDY,
        has_escapes: false,
        has_char_literals: true,
        keywords: Keywords::any_case(
            "and begin body case declare else elsif end exception for function if in is loop new \
             not null of or out package procedure record return then type use when while with",
        ),
        ..DASH_FAMILY
    },
    Language {
        name: "VHDL",
        extensions: "vhd vhdl",
        shape: &shapes::WORDY,
        has_escapes: false,
        has_char_literals: true,
        keywords: Keywords::any_case(
            "architecture begin case component downto else elsif end entity if in is library of \
             out port process signal then use when",
        ),
        ..DASH_FAMILY
    },
    Language {
        name: "TeX",
        extensions: "tex sty cls ltx dtx bib",
        line_comments: &["%"],
        escapes_code: true,
        directive: Directive::Name(b'\\'),
        ..PLAIN
    },
    Language {
        name: "Erlang",
        extensions: "erl hrl escript",
        shape: &shapes::CLAUSES,
        file_names: "rebar.config",
        interpreters: "escript",
        line_comments: &["%"],
        quotes: b"\"'",
        keywords: Keywords::new(
            "after and andalso begin case catch end fun if not of or orelse receive try when",
        ),
        ..PLAIN
    },
    Language {
        name: "Lisp",
        extensions: "lisp lsp cl el scm ss rkt",
        shape: &shapes::LISP,
        file_names: ".emacs",
        interpreters: "sbcl guile racket",
        block_comments: &[("#|", "|#")],
        keywords: Keywords::new(
            "and cond define defmacro defun defvar if lambda let or progn quote setq unless when",
        ),
        ..LISP_FAMILY
    },
    Language {
        name: "Clojure",
        extensions: "clj cljs cljc edn",
        shape: &shapes::LISP,
        interpreters: "bb clojure",
        keywords: Keywords::new(
            "cond def defmacro defn do false fn if let loop nil ns recur true when",
        ),
        ..LISP_FAMILY
    },
    Language {
        name: "assembly",
        extensions: "asm nasm",
        line_comments: &[";"],
        quotes: b"\"'",
        has_escapes: false,
        directive: Directive::Name(b'%'),
        ..PLAIN
    },
    Language {
        name: "OCaml",
        extensions: "ml mli",
        shape: &shapes::ML,
        interpreters: "ocaml",
        keywords: Keywords::new(
            "and begin do done else end exception false for fun function if in let match module \
             mutable of open rec sig struct then true try type val when while with",
        ),
        ..ML_FAMILY
    },
    Language {
        name: "F#",
        extensions: "fs fsi fsx",
        shape: &shapes::ML,
        line_comments: &["//"],
        keywords: Keywords::new(
            "and do elif else false for fun function if in let match member module mutable \
             namespace of open rec then true try type use when while with yield",
        ),
        ..ML_FAMILY
    },
    Language {
        name: "Pascal",
        extensions: "pas dpr lpr",
        shape: &shapes::WORDY,
        line_comments: &["//"],
        block_comments: &[("(*", "*)"), ("{", "}")],
        not_comments: &["{$"],
        quotes: b"'",
        has_escapes: false,
        keywords: Keywords::any_case(
            "and array begin case const do else end for function if implementation interface nil \
             not of or procedure program record repeat then to type unit until uses var while",
        ),
        ..PLAIN
    },
    Language {
        name: "Fortran",
        extensions: "f90 f95 f03 f08",
        shape: &shapes::WORDY,
        line_comments: &["!"],
        quotes: b"\"'",
        has_escapes: false,
        keywords: Keywords::any_case(
            "call character contains do else end function if implicit integer logical module none \
             program real return subroutine then type use",
        ),
        ..PLAIN
    },
    Language {
        name: "Visual Basic",
        extensions: "vb vbs bas",
        shape: &shapes::WORDY,
        line_comments: &["'"],
        comment_word: Some("rem"),
        quotes: b"\"",
        has_escapes: false,
        keywords: Keywords::any_case(
            "and as class dim each else elseif end false for function if imports in new next not \
             nothing or private public return sub then true while",
        ),
        ..PLAIN
    },
    Language {
        name: "batch",
        extensions: "bat cmd",
        line_comments: &["::"],
        comment_word: Some("rem"),
        comment_start: Start::OfLine,
        quotes: b"\"",
        has_escapes: false,
        keywords: Keywords::any_case(
            "call do echo else exist exit for goto if in not set setlocal",
        ),
        ..PLAIN
    },
    Language {
        name: "Vim script",
        extensions: "vim",
        shape: &shapes::VIM,
        file_names: ".vimrc vimrc",
        line_comments: &["\""],
        comment_start: Start::OfLine,
        quotes: b"\"'",
        keywords: Keywords::new(
            "call else elseif endfor endfunction endif endwhile for function if in let return set \
             while",
        ),
        ..PLAIN
    },
];

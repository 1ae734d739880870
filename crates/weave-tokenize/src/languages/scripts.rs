//! Languages whose comments start with `#`.

use super::{Directive, HASH_FAMILY, Language, Start, shapes};
use crate::keywords::Keywords;

pub(super) static LANGUAGES: &[Language] = &[
    Language {
        name: "Python",
        extensions: "py pyi pyw pyx pxd",
        shape: &shapes::PYTHON,
        file_names: "SConstruct SConscript",
        interpreters: "python pypy uv",
        directive: Directive::Name(b'@'),
        keywords: Keywords::new(
            "False None True and as assert async await break class continue def del elif else \
             except finally for from global if import in is lambda nonlocal not or pass raise \
             return try while with yield",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "shell",
        extensions: "sh bash zsh ksh bats ebuild",
        shape: &shapes::SHELL,
        file_names: ".bashrc .bash_profile .bash_aliases .profile .zshrc .zprofile .envrc PKGBUILD",
        interpreters: "sh bash zsh ksh dash ash mksh bats",
        escapes_code: true,
        comment_start: Start::AfterSpace,
        keywords: Keywords::new(
            "break case continue do done elif else esac exit export fi for function if in local \
             return then until while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Make",
        extensions: "mk mak makefile gnumakefile am",
        file_names: "Makefile.* Kbuild",
        interpreters: "make",
        escapes_code: true,
        keywords: Keywords::new("define else endef endif export ifdef ifeq ifndef ifneq include"),
        ..HASH_FAMILY
    },
    Language {
        name: "Ruby",
        extensions: "rb rake gemspec ru podspec",
        shape: &shapes::RUBY,
        file_names: "Gemfile Rakefile Vagrantfile Podfile Brewfile Guardfile",
        interpreters: "ruby jruby",
        keywords: Keywords::new(
            "alias and begin break case class def do else elsif end ensure false for if in module \
             next nil not or redo rescue retry return self super then true unless until when \
             while yield",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Perl",
        extensions: "pl pm perl t psgi",
        shape: &shapes::PERL,
        interpreters: "perl",
        // Against `$#list` and `s#a#b#`.
        comment_start: Start::AfterSpace,
        escapes_code: true,
        keywords: Keywords::new(
            "and cmp do else elsif eq for foreach if last local my ne next no not or our package \
             require return sub unless until use while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "R",
        extensions: "r",
        shape: &shapes::R,
        file_names: ".Rprofile",
        interpreters: "Rscript",
        doc_markers: &["'"],
        keywords: Keywords::new(
            "FALSE Inf NA NULL NaN TRUE break else for function if in next repeat while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Elixir",
        extensions: "ex exs",
        shape: &shapes::ELIXIR,
        file_names: "mix.lock",
        interpreters: "elixir",
        directive: Directive::Name(b'@'),
        keywords: Keywords::new(
            "after alias and case catch cond def defmacro defmodule defp defstruct do else end \
             false fn for if import in nil not or receive require rescue true try unless use when \
             with",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Julia",
        extensions: "jl",
        shape: &shapes::JULIA,
        interpreters: "julia",
        block_comments: &[("#=", "=#")],
        has_char_literals: true,
        directive: Directive::Name(b'@'),
        keywords: Keywords::new(
            "begin break catch const continue do else elseif end export false finally for \
             function global if import let local macro module return struct true try using while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Nim",
        extensions: "nim nims nimble",
        shape: &shapes::NIM,
        block_comments: &[("#[", "]#")],
        has_char_literals: true,
        keywords: Keywords::new(
            "and break case const elif else false for func if import in iterator let nil not \
             object of or proc return template true type var when while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "PowerShell",
        extensions: "ps1 psm1 psd1",
        shape: &shapes::POWERSHELL,
        interpreters: "pwsh",
        block_comments: &[("<#", "#>")],
        comment_start: Start::AfterSpace,
        has_escapes: false,
        keywords: Keywords::any_case(
            "begin break catch class continue do else elseif end finally for foreach function if \
             in param process return switch throw try while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "fish",
        extensions: "fish",
        shape: &shapes::FISH,
        interpreters: "fish",
        comment_start: Start::AfterSpace,
        escapes_code: true,
        keywords: Keywords::new(
            "and begin break case continue else end for function if in not or return set switch \
             while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Tcl",
        extensions: "tcl tk exp",
        shape: &shapes::TCL,
        interpreters: "tclsh wish expect",
        comment_start: Start::AfterSpace,
        quotes: b"\"",
        escapes_code: true,
        keywords: Keywords::new(
            "break catch continue else elseif expr for foreach global if namespace proc return \
             set switch while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "AWK",
        extensions: "awk",
        shape: &shapes::AWK,
        interpreters: "awk gawk mawk nawk",
        quotes: b"\"",
        escapes_code: true,
        keywords: Keywords::new(
            "BEGIN END break continue delete do else exit for function if in next print printf \
             return while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "CMake",
        extensions: "cmake",
        shape: &shapes::CMAKE,
        file_names: "CMakeLists.txt",
        interpreters: "cmake",
        block_comments: &[("#[[", "]]")],
        quotes: b"\"",
        escapes_code: true,
        keywords: Keywords::any_case(
            "and break else elseif endforeach endfunction endif endmacro endwhile foreach \
             function if include macro not option or return set while",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Starlark",
        extensions: "bzl bazel star",
        shape: &shapes::PYTHON,
        file_names: "BUILD WORKSPACE BUCK Tiltfile",
        keywords: Keywords::new(
            "False None True and break continue def elif else for if in lambda load not or pass \
             return",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Meson",
        shape: &shapes::TRIPLE_QUOTES,
        file_names: "meson.build meson.options meson_options.txt",
        keywords: Keywords::new(
            "and break continue elif else endforeach endif false foreach if in not or true",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Dockerfile",
        extensions: "dockerfile containerfile",
        file_names: "Dockerfile.* Containerfile.*",
        comment_start: Start::OfLine,
        keywords: Keywords::new(
            "ADD ARG AS CMD COPY ENTRYPOINT ENV EXPOSE FROM HEALTHCHECK LABEL ONBUILD RUN SHELL \
             STOPSIGNAL USER VOLUME WORKDIR",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "Nix",
        extensions: "nix",
        block_comments: &[("/*", "*/")],
        quotes: b"\"",
        keywords: Keywords::new(
            "assert else false if import in inherit let null or rec then true with",
        ),
        ..HASH_FAMILY
    },
    Language {
        name: "M4",
        extensions: "m4 ac",
        comment_word: Some("dnl"),
        comment_start: Start::AfterSpace,
        quotes: b"\"",
        ..HASH_FAMILY
    },
];

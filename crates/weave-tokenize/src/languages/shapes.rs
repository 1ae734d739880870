//! How languages write their definitions, and the literals that can hide one. The lexer does
//! not read this, so a change here folds nothing differently.

use Quirk::*;

/// Lists of words are separated by single spaces.
pub(crate) struct Shape {
    pub(crate) bodies: Bodies,
    /// The words that introduce a function.
    pub(crate) functions: &'static str,
    /// Those that introduce a type, or another home of functions.
    pub(crate) types: &'static str,
    /// Those that introduce a function and are its name too.
    pub(crate) constructors: &'static str,
    /// What a word may hold besides letters, digits and `_`.
    pub(crate) word_bytes: &'static [u8],
    /// The strings that may span lines. The first whose opener fits is taken.
    pub(crate) strings: &'static [Quoted],
    pub(crate) quirks: &'static [Quirk],
}

/// What ends a definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bodies {
    /// The language has no definitions that the outline knows.
    None,
    Braces,
    /// The next line that is indented no further.
    Indented,
    /// One of these words, indented as the head is.
    Closed(&'static str),
    /// The parenthesis around it.
    Lists,
    /// Lines at the margin that start with one name are its clauses, as in Haskell.
    Clauses,
}

pub(crate) struct Quoted {
    pub(crate) opener: &'static str,
    pub(crate) closer: &'static str,
    pub(crate) has_escapes: bool,
    /// What starts code within the string. Each ends in a bracket, whose partner ends the code.
    pub(crate) code: &'static [&'static str],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quirk {
    /// `int name(…) {`
    TypedHeads,
    /// `name(…) {` in a class or an object.
    BareHeads,
    /// `name() {`
    ShellHeads,
    /// `- (int)name {`
    SelectorHeads,
    /// `func (c *Conn) name(…) {`
    Receivers,
    /// `function(name …)`
    NameIsArgument,
    /// Keywords are read in either case.
    AnyCase,
    NestedComments,
    /// `#if` and `#define`
    Preprocessor,
    /// `/…/`
    Regexes,
    /// `<<END`
    Heredocs,
    /// `r#"…"#` and `#"…"#`
    HashStrings,
    /// `R"x(…)x"`
    TaggedStrings,
    /// `[==[…]==]`, also as a comment.
    LongBrackets,
    /// This byte, perhaps a letter, and any delimiter: `%w(…)`, `~r/…/`.
    Sigil(u8),
    /// `?x`
    QuestionChars,
    /// `qw(…)` and `s/…/…/`
    QuoteWords,
    /// From `=pod` to `=cut`, from `=begin` to `=end`, and after `__END__`, there is no code. `$"` is a variable.
    Pod,
    /// There is code only from `<?` to `?>`.
    Embedded,
}

impl Shape {
    pub(crate) fn has(&self, quirk: Quirk) -> bool {
        self.quirks.contains(&quirk)
    }

    /// Whether `word` is in one of the shape's lists.
    pub(crate) fn lists(&self, list: &str, word: &[u8]) -> bool {
        let mut listed = list.as_bytes().split(|&byte| byte == b' ');
        !word.is_empty()
            && listed
                .any(|each| each.eq_ignore_ascii_case(word) && (each == word || self.has(AnyCase)))
    }
}

const fn raw(opener: &'static str, closer: &'static str) -> Quoted {
    Quoted { opener, closer, has_escapes: false, code: &[] }
}

const fn quoted(quote: &'static str, code: &'static [&'static str]) -> Quoted {
    Quoted { opener: quote, closer: quote, has_escapes: true, code }
}

const fn braces(functions: &'static str, types: &'static str) -> Shape {
    Shape { bodies: Bodies::Braces, functions, types, ..NONE }
}

const fn indented(functions: &'static str, types: &'static str) -> Shape {
    Shape { bodies: Bodies::Indented, functions, types, ..NONE }
}

const fn closed(functions: &'static str, types: &'static str, closers: &'static str) -> Shape {
    Shape { bodies: Bodies::Closed(closers), functions, types, ..NONE }
}

const TRIPLE: &str = "\"\"\"";

pub(super) const NONE: Shape = Shape {
    bodies: Bodies::None,
    functions: "",
    types: "",
    constructors: "",
    word_bytes: b"",
    strings: &[],
    quirks: &[],
};

/// A header named `.h` may be in any of C, C++ and Objective-C.
pub(super) const C: Shape = Shape {
    quirks: &[TypedHeads, SelectorHeads, Preprocessor, TaggedStrings],
    ..braces("", "class enum namespace struct union")
};
pub(super) const SHADER: Shape = Shape { functions: "fn", ..C };
pub(super) const JAVA: Shape = Shape {
    word_bytes: b"$",
    strings: &[quoted(TRIPLE, &[])],
    quirks: &[TypedHeads],
    ..braces("", "class enum interface record")
};
pub(super) const C_SHARP: Shape = Shape {
    strings: &[raw(TRIPLE, TRIPLE), raw("@\"", "\""), raw("@$\"", "\"")],
    quirks: &[TypedHeads, Preprocessor],
    ..braces("", "class enum interface namespace record struct")
};
pub(super) const GROOVY: Shape = Shape {
    strings: &[quoted(TRIPLE, &["${"]), quoted("'''", &[])],
    quirks: &[TypedHeads, Regexes],
    types: "class enum interface trait",
    ..JAVA
};
pub(super) const DART: Shape =
    Shape { types: "class enum extension mixin", quirks: &[TypedHeads, NestedComments], ..GROOVY };
pub(super) const D: Shape = Shape {
    strings: &[quoted("\"", &[]), raw("`", "`")],
    quirks: &[TypedHeads],
    ..braces("", "class enum interface struct template union")
};
pub(super) const RUST: Shape = Shape {
    strings: &[quoted("\"", &[])],
    quirks: &[NestedComments, HashStrings],
    ..braces("fn macro_rules", "enum impl mod struct trait union")
};
pub(super) const GO: Shape =
    Shape { strings: &[raw("`", "`")], quirks: &[Receivers], ..braces("func", "type") };
pub(super) const JAVASCRIPT: Shape = Shape {
    word_bytes: b"$#",
    strings: &[quoted("`", &["${"])],
    quirks: &[BareHeads, Regexes],
    ..braces("function", "class enum interface namespace")
};
pub(super) const KOTLIN: Shape = Shape {
    constructors: "constructor init",
    strings: &[
        Quoted { code: &["${"], ..raw(TRIPLE, TRIPLE) },
        quoted("\"", &["${"]),
        raw("`", "`"),
    ],
    quirks: &[NestedComments],
    ..braces("fun", "class interface object")
};
pub(super) const SCALA: Shape = Shape {
    strings: &[raw(TRIPLE, TRIPLE)],
    quirks: &[NestedComments],
    ..braces("def", "class enum object trait")
};
pub(super) const SWIFT: Shape = Shape {
    constructors: "deinit init subscript",
    strings: &[quoted(TRIPLE, &["\\("]), quoted("\"", &["\\("])],
    quirks: &[NestedComments, HashStrings, Preprocessor],
    ..braces("func", "actor class enum extension protocol struct")
};
pub(super) const ZIG: Shape = Shape { strings: &[raw("\\\\", "\n")], ..braces("fn", "") };
pub(super) const PHP: Shape = Shape {
    word_bytes: b"$",
    strings: &[quoted("\"", &[]), quoted("'", &[]), raw("?>", "<?")],
    quirks: &[AnyCase, Heredocs, Embedded],
    ..braces("function", "class enum interface trait")
};
pub(super) const SOLIDITY: Shape = Shape {
    constructors: "constructor fallback receive",
    ..braces("function modifier", "contract enum interface library struct")
};
pub(super) const PROTOBUF: Shape = braces("rpc", "enum message service");
pub(super) const GRAPHQL: Shape = Shape {
    strings: &[raw(TRIPLE, TRIPLE)],
    ..braces("fragment mutation query subscription", "enum input interface type")
};
pub(super) const SHELL: Shape = Shape {
    word_bytes: b"-:.",
    strings: &[
        quoted("\"", &["$(", "${"]),
        Quoted { opener: "$'", ..quoted("'", &[]) },
        raw("'", "'"),
        quoted("`", &[]),
    ],
    quirks: &[ShellHeads, Heredocs],
    ..braces("function", "")
};
pub(super) const PERL: Shape = Shape {
    word_bytes: b"$@",
    strings: &[quoted("\"", &[]), quoted("'", &[]), quoted("`", &[])],
    quirks: &[Regexes, Heredocs, QuoteWords, Pod],
    ..braces("sub", "package")
};
pub(super) const R: Shape = Shape {
    word_bytes: b".",
    strings: &[quoted("\"", &[]), quoted("'", &[])],
    ..braces("function", "")
};
pub(super) const POWERSHELL: Shape = Shape {
    word_bytes: b"-$",
    strings: &[raw("@\"", "\n\"@"), raw("@'", "\n'@")],
    quirks: &[AnyCase],
    ..braces("filter function", "class enum")
};
pub(super) const AWK: Shape = Shape { quirks: &[Regexes], ..braces("function", "") };
pub(super) const TCL: Shape = Shape { word_bytes: b"-", ..indented("proc", "") };

pub(super) const PYTHON: Shape =
    Shape { strings: &[quoted(TRIPLE, &[]), quoted("'''", &[])], ..indented("def", "class") };
pub(super) const TRIPLE_QUOTES: Shape = Shape { strings: PYTHON.strings, ..NONE };
pub(super) const NIM: Shape = Shape {
    strings: &[raw(TRIPLE, TRIPLE)],
    ..indented("converter func iterator macro method proc template", "")
};
pub(super) const ML: Shape = Shape {
    word_bytes: b"'",
    strings: &[raw(TRIPLE, TRIPLE), quoted("\"", &[])],
    quirks: &[NestedComments],
    ..indented("and let member rec", "module type")
};
pub(super) const CLAUSES: Shape =
    Shape { bodies: Bodies::Clauses, word_bytes: b"'", quirks: &[NestedComments], ..NONE };

pub(super) const RUBY: Shape = Shape {
    word_bytes: b"?!$@",
    strings: &[quoted("\"", &["#{"]), quoted("'", &[]), quoted("`", &["#{"])],
    quirks: &[Regexes, Heredocs, Sigil(b'%'), QuestionChars, Pod],
    ..closed("def", "class module", "end")
};
pub(super) const ELIXIR: Shape = Shape {
    word_bytes: b"?!",
    strings: &[quoted(TRIPLE, &[]), quoted("'''", &[]), quoted("\"", &["#{"])],
    quirks: &[Sigil(b'~'), QuestionChars],
    ..closed("def defmacro defmacrop defp", "defimpl defmodule defprotocol", "end")
};
pub(super) const LUA: Shape = Shape { quirks: &[LongBrackets], ..closed("function", "", "end") };
pub(super) const JULIA: Shape = Shape {
    word_bytes: b"!",
    strings: &[quoted(TRIPLE, &[]), quoted("\"", &["$("])],
    ..closed("function macro", "module struct", "end")
};
pub(super) const FISH: Shape = Shape { word_bytes: b"-", ..closed("function", "", "end") };
pub(super) const CMAKE: Shape = Shape {
    strings: &[quoted("\"", &[])],
    quirks: &[AnyCase, NameIsArgument, LongBrackets],
    ..closed("function macro", "", "endfunction endmacro")
};
pub(super) const VIM: Shape = Shape {
    word_bytes: b"#",
    ..closed("def fu fun func function", "", "enddef endf endfu endfun endfunc endfunction")
};
pub(super) const VERILOG: Shape =
    closed("task", "class interface module", "endclass endinterface endmodule endtask");
/// Ada, Fortran, Pascal, VHDL and Visual Basic.
pub(super) const WORDY: Shape = Shape {
    quirks: &[AnyCase],
    ..closed(
        "constructor destructor function procedure sub subroutine",
        "architecture body class entity module package structure",
        "end",
    )
};
pub(super) const LISP: Shape = Shape {
    bodies: Bodies::Lists,
    functions: "cl-defmethod cl-defun define define-syntax defmacro defmethod defn defn- defsubst deftest defun",
    types: "defclass defprotocol defrecord defstruct deftype",
    word_bytes: b"-+*/<>=!?.:%&",
    strings: &[quoted("\"", &[])],
    ..NONE
};

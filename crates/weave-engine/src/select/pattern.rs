//! Which lines start a function, for `-L :FUNCTION`.

use regex::bytes::{Regex, RegexBuilder};

use super::{Error, posix};

/// Rules for the languages that git's attribute `diff` can name, in the syntax of the crate `regex`.
const LANGUAGES: &[(&str, &[&str])] = &[
    (
        "ada",
        &[
            r"!(?i)^\s*with\s|\b(is\s+new|renames|is\s+separate)\b",
            r"(?i)^\s*(procedure|function|package|protected|task)\s",
        ],
    ),
    ("bash", &[r"^\s*(function\s+[\w:.-]+|[\w:.-]+\s*\(\s*\))"]),
    ("bibtex", &[r"^\s*@[A-Za-z]+\s*[{(]"]),
    ("cpp", &[r"!^\s*\w+\s*:\s*($|/[/*])", r"^(::\s*)?[A-Za-z_]"]),
    (
        "csharp",
        &[STATEMENT, r"^\s*(\w+\s+)*(class|enum|interface|namespace|record|struct)\s", METHOD],
    ),
    ("css", &[r"![:;]\s*$", r"^[\w.#@:\[]"]),
    ("dts", &[r"![;=]", r"^\s*(/\s*\{|&?[A-Za-z_])"]),
    ("elixir", &[r"^\s*(def(p|macrop?|module|impl|protocol)?|test)\s"]),
    (
        "fortran",
        &[
            r"!(?i)^([c*]|\s*!)|^\s*module\s+procedure\s",
            r#"(?i)^\s*(end\s+)?(program|module|block\s+data|([^!'"\s]+\s+)*(subroutine|function))\s+[a-z]"#,
        ],
    ),
    ("fountain", &[r"(?i)^(\.[^.]|(int|ext|est|int\.?/ext|i/e)[. ])"]),
    ("golang", &[r"^\s*(func\b|type\s.*\b(struct|interface)\b)"]),
    ("html", &[r"^\s*<[Hh][1-6][\s>]"]),
    ("java", &[STATEMENT, r"^\s*([\w-]+\s+)*(class|enum|interface|record)\s+\w", METHOD]),
    ("kotlin", &[r"^\s*([a-z]+\s+)*(fun|class|interface)\b"]),
    ("markdown", &[r"^ {0,3}#{1,6}[ \t]"]),
    ("matlab", &[r"^\s*(classdef|function)\s", r"^(%%%?|##)\s"]),
    ("objc", &[STATEMENT, r"^\s*[-+]\s*\(", r"^@(implementation|interface|protocol)\s", METHOD]),
    (
        "pascal",
        &[
            r"^((class\s+)?(procedure|function)|constructor|destructor)\b",
            r"^(interface|implementation|initialization|finalization)\b",
            r"=\s*(class|record)\b",
        ],
    ),
    (
        "perl",
        &[
            r"^(package\s|sub\s+[\w:']+[^;]*$|=head\d\s)",
            r"^(BEGIN|END|INIT|CHECK|UNITCHECK|AUTOLOAD|DESTROY)\s*(\{|$)",
        ],
    ),
    ("php", &[r"^\s*([a-z]+\s+)*(function|class|enum|interface|trait)\s"]),
    ("python", &[r"^\s*(class|(async\s+)?def)\s"]),
    ("ruby", &[r"^\s*(class|module|def)\s"]),
    (
        "rust",
        &[
            r#"^\s*(pub(\([^)]*\))?\s+)?((async|const|unsafe|extern(\s+"[^"]*")?)\s+)*(fn|struct|enum|union|mod|trait|impl|macro_rules!)[\s<][^;]*$"#,
        ],
    ),
    (
        "scheme",
        &[r"^\s*\((def(ine|struct|syntax|class|method|macro|rules|record)\b|(library|module)\s)"],
    ),
    ("tex", &[r"^\\(part|chapter|(sub)*section)\*?\{"]),
];
/// In the family of C, these look like the head of a method, and are none.
const STATEMENT: &str =
    r"!^\s*(catch|do|else|for|foreach|if|lock|new|return|switch|throw|using|while)\b";
/// A type, a name and an opening parenthesis, on a line that ends no statement.
const METHOD: &str = r"^\s*([A-Za-z_<][\w<>\[\]?&*.,]*\s+)+\**[A-Za-z_][\w.<>]*\s*\([^;]*$";

/// Tells the first line of a function. By default that is any line that starts with a letter, `_`
/// or `$`, as in git.
#[derive(Debug, Clone, Default)]
pub struct FunctionPattern {
    /// The first that matches decides, and gives its verdict.
    rules: Vec<(Regex, bool)>,
}

impl FunctionPattern {
    /// Reads a diff driver's `xfuncname`: POSIX extended regular expressions, one a line. The first
    /// that matches decides, and one that starts with `!` decides against.
    pub fn extended(patterns: &str) -> Result<Self, Error> {
        Self::new(patterns.lines(), posix::extended)
    }

    /// Reads a diff driver's `funcname`, whose expressions are basic ones.
    pub fn basic(patterns: &str) -> Result<Self, Error> {
        Self::new(patterns.lines(), posix::basic)
    }

    /// The pattern for a driver that git has built in, such as `python`. It is weave's own, and can
    /// differ from git's on an unusual line.
    pub fn for_language(name: &str) -> Option<Self> {
        let (_, rules) = LANGUAGES.iter().find(|(known, _)| *known == name)?;
        Self::new(rules.iter().copied(), |rule| RegexBuilder::new(rule).unicode(false).build()).ok()
    }

    fn new<'a>(
        rules: impl Iterator<Item = &'a str>,
        compile: impl Fn(&str) -> Result<Regex, regex::Error>,
    ) -> Result<Self, Error> {
        let rule = |rule: &str| {
            let negated = rule.strip_prefix('!');
            let regex = compile(negated.unwrap_or(rule));
            Ok((regex.map_err(|_| Error::Pattern(rule.into()))?, negated.is_none()))
        };
        Ok(Self { rules: rules.map(rule).collect::<Result<_, _>>()? })
    }

    pub(super) fn matches(&self, line: &[u8]) -> bool {
        if self.rules.is_empty() {
            return line
                .first()
                .is_some_and(|byte| byte.is_ascii_alphabetic() || b"_$".contains(byte));
        }
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        self.rules.iter().find(|(regex, _)| regex.is_match(line)).is_some_and(|rule| rule.1)
    }
}

#[test]
fn every_language_has_a_pattern_that_compiles() {
    for (name, _) in LANGUAGES {
        assert!(FunctionPattern::for_language(name).is_some(), "{name}");
    }
}

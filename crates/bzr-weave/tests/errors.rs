//! What is refused, in which words, and what is tolerated.

use std::fmt::Write;

use bzr_weave::{Error, Weave};

/// `old` is "a\nb\n", and its child `new` is "a\nc\n".
const FILE: &str = "\
# bzr weave file v5
i
1 05dec960e24d918b8a73a1c53bcbbaac2ee5c2e0
n old

i 0
1 6e9e03d610a57120f10fa25013cdc29dde76ab7e
n new

w
{ 0
. a
[ 1
. b
}
] 1
{ 1
. c
}
W
";

fn edited(from: &str, to: &str) -> Vec<u8> {
    assert!(FILE.contains(from), "{from:?}");
    FILE.replacen(from, to, 1).into()
}

fn messages(cases: &[(&str, Vec<u8>)]) -> String {
    cases.iter().fold(String::new(), |mut all, (case, file)| {
        let error = Weave::parse(file.clone()).expect_err(case);
        assert!(error.to_string().starts_with(&format!("line {}: ", error.line().unwrap())));
        writeln!(all, "{case}\n    {error}").unwrap();
        all
    })
}

#[test]
fn a_file_of_another_kind_is_named_for_what_it_is() {
    let messages = messages(&[
        ("empty", Vec::new()),
        ("cut short", FILE[..9].into()),
        ("version 4", edited("v5", "v4")),
        ("version 55", edited("v5", "v55")),
        ("CRLF", FILE.replace('\n', "\r\n").into()),
        ("CR", FILE.replace('\n', "\r").into()),
        ("byte-order mark", edited("#", "\u{feff}#")),
        ("UTF-16", FILE.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("knit index", b"# bzr knit index 8\n".into()),
        ("knit data", b"\x1f\x8b\x08\0".into()),
        ("anything else", b"\x1b[2J\xffhello\n".into()),
    ]);
    insta::assert_snapshot!(messages);
}

#[test]
fn each_broken_rule_has_its_own_message_and_line() {
    let messages = messages(&[
        ("parent not a number", edited("i 0", "i x")),
        ("parent overflows", edited("i 0", "i 4294967296")),
        ("parent out of range", edited("i 0", "i 0 2")),
        ("parent comes later", edited("i\n", "i 1\n")),
        ("own parent", edited("i 0", "i 1")),
        ("bad SHA-1", edited("\n1 ", "\n1 g")),
        ("no name", edited("n old\n", "")),
        ("name used twice", edited("n new", "n old")),
        ("no blank line", edited("old\n\n", "old\n")),
        ("no start marker", edited("\nw\n", "\n")),
        ("ends before the start marker", FILE[..FILE.find("\nw\n").unwrap() + 1].into()),
        ("no end marker", edited("W\n", "")),
        ("no last newline", edited("W\n", "W")),
        ("text after the end", edited("W\n", "W\n\nmore")),
        ("unknown instruction", edited(". b", "? b")),
        ("trailing space trimmed", edited(". b", ".")),
        ("one line converted to CRLF", edited("}\n", "}\r\n")),
        ("index not a number", edited("[ 1", "[ -1")),
        ("index out of range", edited("{ 1", "{ 2")),
        ("text outside insertions", edited("{ 0\n", "")),
        ("insertion not begun", edited("] 1\n", "] 1\n}\n")),
        ("insertion not ended", edited("c\n}\n", "c\n")),
        ("insertion begun twice", edited("{ 1\n", "{ 1\n{ 1\n")),
        ("deletion not begun", edited("[ 1\n", "")),
        ("deletion not ended", edited("] 1\n", "")),
        ("deletion begun twice", edited(". b", "[ 1")),
    ]);
    insta::assert_snapshot!(messages);
}

#[test]
fn a_sha1_takes_only_lower_case_hexadecimal_digits() {
    let digit = FILE.find("\n1 ").unwrap() + 3;
    for byte in 0..=u8::MAX {
        let mut file = Vec::from(FILE);
        file[digit] = byte;
        let written = Weave::parse(file.clone()).ok().map(|weave| weave.to_bytes());
        assert_eq!(written, b"0123456789abcdef".contains(&byte).then_some(file));
    }
}

#[test]
fn harmless_white_space_is_read_and_not_written() {
    for file in [edited("\nn new", "  \nn new"), edited("W\n", "W\n\n \n")] {
        assert_eq!(Weave::parse(file).unwrap().to_bytes(), FILE.as_bytes());
    }
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    for len in 0..FILE.len() {
        assert!(Weave::parse(&FILE[..len]).is_err(), "{len} bytes");
    }
}

#[test]
fn a_damaged_version_is_named_and_the_others_stay_readable() {
    let weave = Weave::parse(edited(". b", ". B")).unwrap();
    let old = weave.version(b"old").unwrap();
    let error = old.text().unwrap_err();
    assert!(matches!(&error, Error::ChecksumMismatch { name, line: 3, .. } if name == b"old"));
    assert_eq!(old.annotate().err().as_ref(), Some(&error));
    assert_eq!(weave.plan_merge(b"new", b"old").err().as_ref(), Some(&error));
    assert_eq!(weave.check(), Err(vec![error]));
    assert_eq!(weave.version(b"new").unwrap().text().unwrap(), b"a\nc\n");
}

#[cfg(feature = "columnar")]
#[test]
fn a_conversion_names_the_version_that_is_damaged_or_missing() {
    let damaged = Weave::parse(edited(". b", ". B")).unwrap().to_history(b"file");
    assert!(matches!(damaged, Err(Error::ChecksumMismatch { name, .. }) if name == b"old"));

    let history = Weave::parse(FILE).unwrap().to_history(b"file").unwrap();
    let child = [history.versions().next_back().unwrap().id()];
    let orphan = Weave::from_history(&history, &child);
    assert!(matches!(orphan, Err(Error::UnknownVersion { name, .. }) if name == b"old"));
    assert!(matches!(Weave::from_history(&Default::default(), &child), Err(Error::History(_))));
}

#[test]
fn the_child_of_a_damaged_version_is_sound() {
    let mut weave = Weave::parse(edited(". b", ". B")).unwrap();
    assert_eq!(weave.add(b"again", &[b"old"], b"a\nb\n").unwrap().text().unwrap(), b"a\nb\n");
}

#[test]
fn an_unchanged_text_inherits_lines_that_are_not_split_at_newlines() {
    let mut weave = Weave::parse(edited(". a\n", ", \n, a\n. \n")).unwrap();
    let copy = weave.add(b"copy", &[b"old"], b"a\nb\n").unwrap();
    let lines = copy.annotate().unwrap().map(|(origin, line)| (origin.index(), line));
    assert_eq!(Vec::from_iter(lines), [(0, &b""[..]), (0, b"a"), (0, b"\n"), (0, b"b\n")]);
}

#[test]
fn neither_a_refused_nor_a_repeated_add_changes_the_weave() {
    let mut weave = Weave::parse(FILE).unwrap();
    assert!(matches!(weave.add(b"x", &[b"gone"], b""), Err(Error::UnknownVersion { .. })));
    assert!(matches!(weave.add(b"x\ny", &[], b""), Err(Error::InvalidName { .. })));
    assert!(matches!(weave.add(b"null:", &[], b""), Err(Error::InvalidName { .. })));
    assert!(matches!(weave.add(b"new", &[b"old"], b""), Err(Error::VersionExists { .. })));
    assert!(matches!(weave.add(b"new", &[], b"a\nc\n"), Err(Error::VersionExists { .. })));
    assert_eq!(weave.add(b"new", &[b"old"], b"a\nc\n").unwrap().index(), 1);
    assert_eq!(weave.to_bytes(), FILE.as_bytes());
}

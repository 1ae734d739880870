//! Token boundaries and tags.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use weave_tokenize::{Syntax, Tag, raphash};

/// The tokens that are not white space, each after its tag's letter.
fn tagged(path: &str, text: &str) -> String {
    let lexemes = Syntax::for_path(path.as_bytes()).lex(text.as_bytes());
    let solid = lexemes.filter(|lexeme| lexeme.tag() != Tag::SPACE);
    let shown = solid
        .map(|l| format!("{}:{}", l.tag().letter() as char, str::from_utf8(l.text()).unwrap()));
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_language_tags_its_own_syntax() {
    let cases = [
        ("a.c", "#if X /* y */", "H:# H:if S:X D:/* D:y D:*/"),
        ("a.h", " * inner\n*p->q = 'x';", "D:* D:inner P:* S:p P:-> S:q P:= G:' G:x G:' P:;"),
        ("a.CPP", "class A::B", "R:class S:A P::: S:B"),
        (
            "a.rs",
            "fn f<'a>(\"\\\"\") // 1",
            "R:fn S:f P:< P:' S:a P:> P:( G:\" G:\\\" G:\" P:) D:// D:1",
        ),
        ("a.go", "func x := `if`", "R:func S:x P::= G:` G:if G:`"),
        ("A.java", "@Test\nfinal 1.5f", "H:@ H:Test R:final L:1.5f"),
        ("a.js", "let a === 'b c'", "R:let S:a P:=== G:' G:b G:c G:'"),
        ("a.ts", "readonly x", "R:readonly S:x"),
        ("a.py", "def rb'x' # if", "R:def S:rb G:' G:x G:' D:# D:if"),
        ("a.sh", "fi $# # n", "R:fi P:$ P:# D:# D:n"),
        ("a.json", "{\"a\":null}", "P:{ G:\" G:a G:\" P:: R:null P:}"),
        ("a.toml", "[a]\nb = true", "H:[ H:a H:] S:b P:= R:true"),
        ("a.yml", "a: it's # b's", "S:a P:: S:it P:' S:s D:# D:b D:' D:s"),
        ("a.md", "## A b\n`c`", "H:## H:A H:b G:` G:c G:`"),
        ("dir.c/Makefile", "endif", "R:endif"),
        ("a.php", "#[A] ECHO # b", "H:# H:[ H:A H:] R:ECHO D:# D:b"),
        ("a.pl", "my $#a # b", "R:my P:$ P:# S:a D:# D:b"),
        ("a.lua", "--[[ a ]] end -- b", "D:-- D:[ D:[ D:a D:] D:] R:end D:-- D:b"),
        ("a.sql", "Select '\\' -- a", "R:Select G:' G:\\' D:-- D:a"),
        ("a.css", "* { a: b//c }", "P:* P:{ S:a P:: S:b P:// S:c P:}"),
        ("a.hs", "a --> b' {- c -}", "S:a P:--> S:b P:' D:{ D:- D:c D:- D:}"),
        ("a.tex", "5\\% \\\\% a", "L:5 P:\\ P:% P:\\ P:\\ D:% D:a"),
        ("a.tex", "\\% a", "H:\\ H:% S:a"),
        ("Dockerfile", "RUN a #b\n# c", "R:RUN S:a P:# S:b D:# D:c"),
        ("a.po", "msgid \"#\"\n#. a", "R:msgid G:\" G:# G:\" D:# D:. D:a"),
        ("a.bat", "REM if\nif rem", "D:REM D:if R:if S:rem"),
        ("a.ml", " * a *) b", "D:* D:a D:* D:) S:b"),
        ("notes", "if \"naïve\" ----", "S:if P:\" S:naïve P:\" P:----"),
    ];
    for (path, text, expected) in cases {
        assert_eq!(tagged(path, text), expected, "{path}");
    }
}

#[test]
fn the_name_chooses_the_language_or_else_the_first_line() {
    let cases = [
        ("src/CMakeLists.txt", "", "CMake"),
        ("notes.txt", "", "text"),
        ("Dockerfile.dev", "", "Dockerfile"),
        ("Dockerfile.md", "", "Markdown"),
        ("a\\Gemfile", "", "Ruby"),
        (".bashrc", "", "shell"),
        ("config.h.in", "", "C"),
        ("a.R", "", "R"),
        ("a.", "", "text"),
        ("run", "#!/bin/sh -e\n", "shell"),
        ("go", "#! /usr/bin/perl5.36\r\n", "Perl"),
        ("a.cgi", "#!/usr/bin/env -S LANG=C python3.12 -u\n", "Python"),
        ("a.rb", "#!/bin/sh\n", "Ruby"),
        ("run", "#!/bin/unknown sh\n", "text"),
        ("run", "#!\nsh", "text"),
    ];
    for (path, text, name) in cases {
        assert_eq!(Syntax::for_file(path.as_bytes(), text.as_bytes()).name(), name, "{path}");
    }
}

#[test]
fn a_comment_marker_belongs_to_its_language() {
    for (extension, markers, others) in [
        ("rs", "// /// ! * /* */", "# / - a"),
        ("py", "# ##", "* // !"),
        ("lua", "-- ---", "- * #"),
        ("r", "# '", "*"),
        ("m4", "# dnl", "d"),
        ("txt", "", "# // *"),
    ] {
        let syntax = Syntax::for_extension(extension.as_bytes());
        let is_marker = |token: &str| syntax.is_comment_marker(token.as_bytes());
        assert!(markers.split_whitespace().all(is_marker), "{extension}");
        assert!(!others.split(' ').chain([""]).any(is_marker), "{extension}");
    }
}

#[test]
fn scripts_without_spaces_get_a_fine_grain() {
    assert_eq!(tagged("", "東京タワーへいく。"), "S:東 S:京 S:タワー S:へいく P:。");
    assert_eq!(tagged("", "ที่นี่"), "S:ที่ S:นี่");
    assert_eq!(tagged("", "👩\u{200d}💻👍"), "P:👩\u{200d}💻 P:👍");
}

#[test]
fn an_insertion_in_a_huge_line_moves_only_nearby_cuts() {
    let line: String =
        (0..9000u64).map(|n| format!("{}é,", raphash(&n.to_le_bytes()) % 999)).collect();
    let longer = format!("inserted{line}");
    let [before, after] =
        [&line, &longer].map(|text| Syntax::default().lex(text.as_bytes()).collect::<Vec<_>>());
    assert!(before.iter().all(|chunk| str::from_utf8(chunk.text()).is_ok()));
    assert!(before.len() < line.len() / 16);
    assert!(after.ends_with(&before[4..]));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 2000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn lexing_is_lossless_and_local_to_a_line(
        text in prop_oneof![
            prop::collection::vec(any::<u8>(), 0..400),
            "[a1 \n\r'\"`\\\\/*#@<!>.%;(){}é東\u{200d}\\[-]{0,40}".prop_map(String::into_bytes),
        ],
        extension in prop::sample::select(&[
            "c", "rs", "js", "py", "sh", "md", "toml", "txt", "lua", "sql", "hs", "tex", "pas", "vb", "el",
        ][..]),
    ) {
        let syntax = Syntax::for_extension(extension.as_bytes());
        let tokens: Vec<_> = syntax.lex(&text).collect();
        prop_assert_eq!(tokens.iter().map(|token| token.text()).collect::<Vec<_>>().concat(), &text[..]);
        let by_line = text.split_inclusive(|&byte| byte == b'\n').flat_map(|line| syntax.lex(line));
        prop_assert!(by_line.eq(tokens.iter().copied()));
        if str::from_utf8(&text).is_ok() {
            prop_assert!(tokens.iter().all(|token| str::from_utf8(token.text()).is_ok()));
        }
    }
}

//! The table of languages against `-w`, and patience against the default.

mod common;

use common::{fold, id, random_graph};
use weave_engine::{Algorithm, BlameOptions, Commit, History, Syntax};

/// A file of each language, or its `#!` line, and what starts each line of its comments.
const LEADERS: [(&str, &str); 17] = [
    (
        "//",
        "a.c a.cc a.rs a.go a.java a.js a.ts a.cs a.kt a.swift a.scala a.dart a.zig a.php a.m a.groovy \
         a.d a.sol a.glsl a.sv a.jsonc a.scss a.tf a.proto a.fs a.pas",
    ),
    ("///", "a.rs a.cs a.swift a.dart a.zig"),
    ("//!", "a.rs a.zig a.cc"),
    (" *", "a.c a.java a.kt a.php a.css a.sql a.nix a.ml a.scala"),
    (
        "#",
        "a.py a.sh Makefile a.rb a.pl a.R a.ex a.jl a.nim a.ps1 a.fish a.tcl a.awk CMakeLists.txt BUILD \
         meson.build Dockerfile a.nix a.m4 a.toml a.yml a.tf a.graphql a.po a.ini a.properties a.conf \
         a.php #!/bin/sh #!/usr/bin/perl",
    ),
    ("#'", "a.R"),
    ("#.", "a.po"),
    ("--", "a.lua a.sql a.hs a.elm a.adb a.vhd #!/usr/bin/lua"),
    ("---", "a.lua"),
    ("%", "a.tex a.erl"),
    ("%%", "a.tex a.erl"),
    (";;", "a.el a.clj a.asm a.ini"),
    ("!", "a.f90"),
    ("'", "a.vb"),
    ("\"", "a.vim"),
    ("::", "a.bat"),
    ("dnl", "a.ac"),
];

/// Checks who has each line of `texts[1]` under `-w`: 0 for the first version, 1 for the second.
fn check(leaders: &[(&str, &str)], texts: [&str; 2], expected: &[usize]) {
    let mut wrong = Vec::new();
    for (leader, file) in leaders.iter().flat_map(|it| it.1.split(' ').map(|file| (it.0, file))) {
        let (path, first_line) =
            if file.starts_with("#!") { ("run", file) } else { (file, "first") };
        let mut history = History::new();
        for (number, text) in (1u64..).zip(texts) {
            let (hash, mut commit) = (number.to_be_bytes(), Commit::default());
            (commit.hash, commit.path) = (&hash, path.as_bytes());
            let text = format!("{first_line}\n{}last\n", text.replace('~', leader));
            history.add_commit(&commit, &[id(1)][..history.len()], text.as_bytes()).unwrap();
        }
        let blame =
            history.version(id(2)).unwrap().blame_with(&BlameOptions::new().ignore_space(true));
        let found: Vec<_> = blame.lines().map(|line| line.version().index()).collect();
        if found[1..found.len() - 1] != *expected {
            wrong.push(format!("{leader} in {file}: {found:?}"));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn rewrapping_a_comment_is_no_change() {
    let wide =
        "~ the quick brown fox jumps over the lazy dog\n~ and then runs off into the woods\n";
    let narrow =
        "~ the quick brown fox\n~ jumps over the lazy\n~ dog and then runs\n~ off into the woods\n";
    check(&LEADERS, [wide, narrow], &[0; 4]);
    check(&LEADERS, [narrow, wide], &[0; 2]);
}

#[test]
fn every_kind_of_block_comment_is_wrapped_freely_and_hides_code() {
    for (opener, closer, files) in [
        ("/*", "*/", "a.c a.css a.sql a.tf"),
        ("<!--", "-->", "a.html a.md"),
        ("{-", "-}", "a.hs a.elm"),
        ("(*", "*)", "a.ml a.pas"),
        ("--[[", "]]", "a.lua"),
        ("#[[", "]]", "CMakeLists.txt"),
        ("#=", "=#", "a.jl"),
        ("#[", "]#", "a.nim"),
        ("#|", "|#", "a.lisp"),
        ("<#", "#>", "a.ps1"),
        ("/+", "+/", "a.d"),
    ] {
        let wide = format!("~ the quick brown fox jumps over\n   the lazy dog and runs {closer}\n");
        let narrow =
            format!("~ the quick brown\n   fox jumps over the lazy\n   dog and runs {closer}\n");
        check(&[(opener, files)], [&wide, &narrow], &[0; 3]);
        check(&[(opener, files)], ["run(a, b)\n", &format!("~ run(a, b) {closer}\n")], &[1]);
    }
}

#[test]
fn commenting_code_out_or_in_is_a_change() {
    let code = "total = price + tax\nkept\nreport(total)\n";
    let comment = "~ total = price + tax\nkept\n~ report(total)\n";
    check(&LEADERS, [code, comment], &[1, 0, 1]);
    check(&LEADERS, [comment, code], &[1, 0, 1]);
}

#[test]
fn another_languages_marker_is_text() {
    let foreign =
        [("--", "a.c a.py"), ("//", "a.py a.lua a.css"), ("#", "a.lua a.tex"), ("%", "a.c")];
    check(&foreign, ["~ alpha beta gamma delta\n", "~ alpha beta\n~ gamma delta\n"], &[0, 1]);
}

#[test]
fn a_history_that_is_folded_anew_has_the_same_versions() {
    for seed in 0..30 {
        let history = fold(&random_graph(seed, 20), 0..20);
        assert!(history.refolded(Algorithm::Myers).unwrap().pack(0) == history.pack(0));
        let patient = history.refolded(Algorithm::Patience).unwrap();
        for (old, new) in history.versions().zip(patient.versions()) {
            assert_eq!((old.commit(), old.text()), (new.commit(), new.text()));
        }
    }
}

#[test]
fn patience_keeps_a_unique_line_where_myers_keeps_more_lines() {
    let (old, new) = (b"unique\n}\n}\n", b"}\n}\nunique\n");
    let removed = |algorithm: Algorithm| {
        algorithm
            .diff(old, new, Syntax::default())
            .into_iter()
            .flat_map(|edit| old[edit.removed()].to_vec())
            .collect::<Vec<_>>()
    };
    assert_eq!(removed(Algorithm::Myers), b"unique\n");
    assert_eq!(removed(Algorithm::Patience), b"}\n}\n");
}

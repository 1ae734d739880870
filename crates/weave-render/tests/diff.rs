//! Diffs as people read them, and as `git apply` does.

use std::fs;
use std::process::Command;

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use weave_engine::{Diff, Syntax};
use weave_render::Style;
use weave_render::diff::{DiffFile, DiffFormat, DiffPrinter, FileMode};

const OLD: &str =
    "int area(int w)\n{\n  // square\n  int h = w;\n  check(w);\n  return w * h;\n}\n";
const NEW: &str = "int area(int w)\n{\n  // square\n  int h = w;\n  return 2 * w * h;\n}\n";

fn diff(old: impl AsRef<[u8]>, new: impl AsRef<[u8]>) -> Diff {
    Diff::of_texts(old.as_ref().into(), new.as_ref().into(), Syntax::for_path(b"f.c"))
}

fn plain() -> DiffPrinter {
    DiffPrinter::new(Style::new())
}

fn between(printer: DiffPrinter, diff: &Diff, paths: [Option<&str>; 2]) -> String {
    let [old, new] = paths.map(|path| path.map(|path| DiffFile::new(path.as_bytes())));
    let mut out = Vec::new();
    printer.write(&mut out, diff, old, new).unwrap();
    String::from_utf8(out).unwrap()
}

/// The output from the first hunk on, with escapes made visible.
fn hunks(printer: DiffPrinter, old: &str, new: &str) -> String {
    let all = between(printer, &diff(old, new), [Some("f.c"); 2]);
    all.splitn(4, '\n').last().unwrap().replace('\x1b', "␛")
}

#[test]
fn a_hunk_is_headed_by_its_function() {
    assert_snapshot!(hunks(plain().context(1), OLD, NEW), @r"
    @@ -4,4 +4,3 @@ int area(int w)
       int h = w;
    -  check(w);
    -  return w * h;
    +  return 2 * w * h;
     }
    ");
}

#[test]
fn full_shows_every_line() {
    assert_snapshot!(hunks(plain().context(0).full(true), OLD, NEW), @r"
    @@ -1,7 +1,6 @@
     int area(int w)
     {
       // square
       int h = w;
    -  check(w);
    -  return w * h;
    +  return 2 * w * h;
     }
    ");
}

#[test]
fn colour_marks_syntax_and_the_changed_tokens() {
    let printer = DiffPrinter::new(Style::new().color(true)).context(2);
    assert_snapshot!(hunks(printer, OLD, NEW), @r"
    ␛[36m@@ -3,5 +3,4 @@␛[m int area(int w)
       ␛[38;5;244m//␛[m ␛[38;5;244msquare␛[m
       ␛[38;5;134mint␛[m h = w;
    ␛[1;31m-␛[m␛[31m  check(w);␛[m
    ␛[1;31m-␛[m  ␛[38;5;134mreturn␛[m w * h;
    ␛[1;32m+␛[m  ␛[38;5;134mreturn␛[m ␛[38;5;231;48;5;28m2 * ␛[mw * h;
     }
    ");
}

#[test]
fn word_diffs_use_the_notations_of_git() {
    let words = |format| hunks(plain().format(format), "a b c\nd\n", "a x c\nd");
    assert_snapshot!(words(DiffFormat::Words), @r"
    @@ -1,2 +1,2 @@
    a [-b-]{+x+} c
    d
    ");
    assert_snapshot!(words(DiffFormat::PorcelainWords), @r"
    @@ -1,2 +1,2 @@
     a 
    -b
    +x
      c
    ~
     d
    ~
    ");
    assert_snapshot!(words(DiffFormat::ColorWords), @r"
    ␛[36m@@ -1,2 +1,2 @@␛[m
    a ␛[38;5;231;48;5;124mb␛[m␛[38;5;231;48;5;28mx␛[m c
    d
    ");
}

#[test]
fn headers_say_what_became_of_the_file() {
    let cases = [
        between(plain(), &diff("", "a"), [None, Some("new file")]),
        between(plain(), &diff("", ""), [Some("empty"), None]),
        between(plain(), &diff("a", "a"), [Some("é"), Some("e")]),
        between(plain(), &diff("a", "\0"), [Some("bin"); 2]),
    ];
    assert_snapshot!(cases.concat().replace('\t', "→"), @r#"
    diff --git a/new file b/new file
    new file mode 100644
    --- /dev/null
    +++ b/new file→
    @@ -0,0 +1 @@
    +a
    \ No newline at end of file
    diff --git a/empty b/empty
    deleted file mode 100644
    index e69de29..0000000
    diff --git "a/\303\251" b/e
    similarity index 100%
    rename from "\303\251"
    rename to e
    diff --git a/bin b/bin
    Binary files a/bin and b/bin differ
    "#);
}

#[test]
fn a_mode_is_changed_in_place_unless_a_link_comes_or_goes() {
    let (mut out, file) = (Vec::new(), DiffFile::new(b"f"));
    for (text, mode) in [("a\n", FileMode::Executable), ("target", FileMode::Link)] {
        plain().write(&mut out, &diff("a\n", text), Some(file), Some(file.mode(mode))).unwrap();
    }
    assert_snapshot!(String::from_utf8(out).unwrap(), @r"
    diff --git a/f b/f
    old mode 100644
    new mode 100755
    diff --git a/f b/f
    deleted file mode 100644
    --- a/f
    +++ /dev/null
    @@ -1 +0,0 @@
    -a
    diff --git a/f b/f
    new file mode 120000
    --- /dev/null
    +++ b/f
    @@ -0,0 +1 @@
    +target
    \ No newline at end of file
    ");
}

#[test]
fn an_unchanged_file_prints_nothing() {
    assert_eq!(between(plain().full(true), &diff(OLD, OLD), [Some("f"); 2]), "");
}

#[test]
fn content_cannot_control_a_terminal() {
    for format in [DiffFormat::Unified, DiffFormat::Words, DiffFormat::PorcelainWords] {
        let printer = DiffPrinter::new(Style::new().terminal(true)).context(0).format(format);
        let diff = diff("f\x1b[1m\n\x1b[2J a\n", "f\x1b[1m\n\x1b[2J \x07\r.\n");
        let out = between(printer, &diff, [Some("\x1b"); 2]);
        assert!(!out.contains(['\x1b', '\x07', '\r']) && out.contains("\\x07"), "{out}");
    }
}

#[test]
fn json_has_an_object_for_each_hunk() {
    let (mut out, file) = (Vec::new(), Some(DiffFile::new(b"f")));
    for diff in [diff("a b\nc\nd\n", b"a \xff\nc\n"), diff("a", "\0"), diff("a", "a")] {
        plain().context(0).format(DiffFormat::Json).write(&mut out, &diff, file, file).unwrap();
    }
    assert_snapshot!(String::from_utf8(out).unwrap(), @r#"
    {"old_path":"f","old_mode":"100644","new_path":"f","new_mode":"100644","binary":false,"old_start":1,"old_lines":1,"new_start":1,"new_lines":1,"spans":[{"side":"equal","text":"a "},{"side":"removed","text":"b"},{"side":"inserted","text":{"base64":"/w=="}},{"side":"equal","text":"\n"}]}
    {"old_path":"f","old_mode":"100644","new_path":"f","new_mode":"100644","binary":false,"old_start":3,"old_lines":1,"new_start":2,"new_lines":0,"spans":[{"side":"removed","text":"d\n"}]}
    {"old_path":"f","old_mode":"100644","new_path":"f","new_mode":"100644","binary":true}
    "#);
}

/// Two texts that share most of their pieces.
fn related_texts() -> impl Strategy<Value = [Vec<u8>; 2]> {
    const PIECES: &[&[u8]] =
        &[b"\n", b"\n", b"a\n", b"}\n", b"\r\n", b" ", b"if", b"x", b"--", b"\\", b"\xff", b"\0"];
    prop::collection::vec((prop::sample::select(PIECES), 0..16), 0..80).prop_map(|pieces| {
        [0, 1].map(|side| {
            let kept = pieces.iter().filter(|&&(_, absent_from)| absent_from != side);
            kept.flat_map(|&(piece, _)| piece).copied().collect()
        })
    })
}

#[test]
fn git_apply_turns_the_old_text_into_the_new() {
    let mut runner = TestRunner::deterministic();
    for context in [0, 1, 3] {
        let (dir, mut patch, mut expected) = (tempfile::tempdir().unwrap(), Vec::new(), Vec::new());
        for case in 0..300 {
            let [mut old, mut new] = related_texts().new_tree(&mut runner).unwrap().current();
            let (from, to) = (format!("from {case}"), format!("to-é{case}"));
            let (old_path, new_path) = match case % 8 {
                0 => (None, Some(to.clone())),
                1 => (Some(from), None),
                2 => (Some(from), Some(to)),
                _ => (Some(from.clone()), Some(from)),
            };
            match &old_path {
                Some(path) => fs::write(dir.path().join(path), &old).unwrap(),
                None => old.clear(),
            }
            if new_path.is_none() {
                new.clear();
            }
            let [a, b] = [&old_path, &new_path]
                .map(|path| path.as_deref().map(str::as_bytes).map(DiffFile::new));
            plain()
                .context(context)
                .show_binary(true)
                .write(&mut patch, &diff(old, &new), a, b)
                .unwrap();
            expected.extend(new_path.map(|path| (path, new)));
        }

        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, patch).unwrap();
        let output = Command::new("git")
            .args(["apply", "--whitespace=nowarn"])
            .args((context == 0).then_some("--unidiff-zero"))
            .arg(file.path())
            .current_dir(&dir)
            .env("GIT_CONFIG_NOSYSTEM", "1")
            .envs(["GIT_CONFIG_GLOBAL", "GIT_DIR"].map(|name| (name, dir.path().join("none"))))
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(fs::read_dir(&dir).unwrap().count(), expected.len());
        for (path, text) in expected {
            assert_eq!(fs::read(dir.path().join(&path)).unwrap(), text, "{path}, -U{context}");
        }
    }
}

//! `weave blame`, byte for byte against `git blame`, and beyond it.

use bstr::ByteSlice;

use crate::fixture::{Fixture, WEAVE};

fn numbered(lines: impl IntoIterator<Item = u32>) -> String {
    lines
        .into_iter()
        .map(|n| format!("{}line number {n} (x)\n", if n % 4 == 0 { "" } else { "\t" }))
        .collect()
}

/// Unique lines, through a rename, a merge, and commits that leave the file alone.
fn branching_history() -> Fixture {
    let repo = Fixture::new();
    repo.commit("old é.c", numbered(1..=12), "Root");
    repo.commit("other", "x", "Other");
    repo.commit(
        "old é.c",
        numbered((1..=12).filter(|&n| n != 3)).replace("number 5", "no. 5"),
        "Wide東京",
    );
    repo.git("mv old·é.c f.c");
    let base = repo.read("f.c").to_string() + "added with the rename\n";
    repo.commit("f.c", &base, "Renamer");
    repo.git("checkout -q -b side");
    repo.commit("f.c", numbered(20..=22) + &base, "Side");
    repo.git("checkout -q main");
    repo.commit("f.c", base.clone() + "last", "Main");
    repo.git("merge -q --no-commit side");
    repo.commit(
        "f.c",
        numbered(20..=22) + &base.replace("number 9", "merged 9") + "last",
        "Merger",
    );
    repo
}

#[test]
fn every_layout_equals_gits() {
    let repo = branching_history();
    let flags = [
        "",
        "-p",
        "--line-porcelain",
        "--incremental",
        "-l",
        "-s",
        "-e",
        "-n",
        "-f",
        "-t",
        "-c",
        "-b",
        "-w",
        "-M",
        "--root",
        "--root -p",
        "-snl",
        "--abbrev=12",
        "-L 3,5",
        "-L 9,+2 -L 2,-2 -p",
        "-L ,2 -L 15,",
        "-L /number·1[01]/,/(x)$/ -n",
        "-L /no\\.·5/,+1 -L ^/21/,+1",
        "-L :number·8",
        "-L 5,2",
        "-L 12",
    ];
    for flags in flags {
        repo.assert_same_as_git(&format!("blame {flags} HEAD -- f.c"));
    }
    for date in [
        "rfc",
        "short",
        "raw",
        "unix",
        "default",
        "local",
        "iso-strict",
        "iso-local",
        "relative",
        "human",
        "format:%Y·%b",
    ] {
        repo.assert_same_as_git(&format!("blame --date={date} f.c"));
    }
    repo.assert_same_as_git("blame side f.c");
    repo.assert_same_as_git("blame f.c side");
    // Here a file is called HEAD.
    assert_eq!(repo.weave("-C .git blame HEAD f.c"), repo.git("blame HEAD -- f.c"));
    repo.assert_same_as_git("blame -p HEAD~3 -- old·é.c");
}

#[test]
fn settings_and_the_mailmap_apply_as_in_git() {
    let repo = branching_history();
    repo.write(
        ".mailmap",
        "Proper Name <proper@example.org> <Side@example.org>\nMapped <committer@example.org>\n",
    );
    for setting in [
        "blame.showEmail true",
        "blame.showRoot true",
        "blame.date short",
        "core.quotePath false",
        "core.abbrev 9",
    ] {
        repo.git(&format!("config {setting}"));
        repo.assert_same_as_git("blame f.c");
        repo.assert_same_as_git("blame --line-porcelain f.c");
    }
}

#[test]
fn uncommitted_lines_are_as_in_git() {
    let repo = branching_history();
    let timeless = |program: &str, line: &str, input: &[u8]| -> Vec<String> {
        let output = repo.run(program, line, input).exits(0);
        // The names for `--contents` depend on git's version.
        let is_stable =
            |line: &&[u8]| !line.starts_with(b"author") && !line.starts_with(b"committer");
        output.stdout.lines().filter(is_stable).map(|line| line.to_str_lossy().into()).collect()
    };
    let agree = |line: &str, input: &[u8]| {
        assert_eq!(timeless(WEAVE, line, input), timeless("git", line, input), "{line}")
    };
    let edited = format!("new\n{}", repo.git("show HEAD:f.c"));
    agree("blame -p --contents - f.c", edited.as_bytes());
    repo.write("f.c", &edited);
    agree("blame -p f.c", b"");
    agree("blame -s f.c", b"");
    repo.write("staged", "only in the index\n");
    repo.git("add staged");
    agree("blame -p staged", b"");
    repo.git("mv f.c renamed.c");
    agree("blame -p renamed.c", b"");
}

#[test]
fn converted_line_ends_are_not_uncommitted_changes() {
    let repo = Fixture::new();
    repo.commit("f.txt", "one\ntwo\n", "Writer");
    repo.write("f.txt", "one\r\ntwo\r\nthree\r\n");
    repo.git("config core.autocrlf true");
    repo.assert_same_as_git("blame -s f.txt");
    repo.git("config core.autocrlf false");
    repo.assert_same_as_git("blame -s f.txt");
    repo.write(".gitattributes", "*.txt text eol=crlf\n");
    repo.assert_same_as_git("blame -s f.txt");
}

fn authors(repo: &Fixture, flags: &str) -> Vec<String> {
    let lines = repo.json(&format!("blame --json {flags} f.py"));
    lines.iter().map(|line| line["author"]["name"].as_str().unwrap().into()).collect()
}

#[test]
fn a_reformatting_can_be_seen_through_in_every_way() {
    let repo = Fixture::new();
    repo.commit("f.py", "call(first, 'second')\n", "A");
    let format = repo.commit("f.py", "call(\n    first,\n    \"second\")\n", "B");
    assert_eq!(authors(&repo, ""), ["B", "B", "B"]);
    assert_eq!(authors(&repo, "-w"), ["A", "A", "B"]);
    assert_eq!(authors(&repo, "--ignore-rev HEAD"), ["A", "A", "A"]);
    repo.write("ignored", format!("\u{feff}# formatting\r\n{format} # this one\r\n"));
    assert_eq!(authors(&repo, "--ignore-revs-file ignored"), ["A", "A", "A"]);
    repo.git("config blame.ignoreRevsFile ignored");
    assert_eq!(authors(&repo, ""), ["A", "A", "A"]);
    assert_eq!(authors(&repo, "--ignore-revs-file="), ["B", "B", "B"]);
    repo.write("ignored", "HEAD\n");
    assert!(repo.refusal("blame f.py", 128).contains("line 1 must hold a full commit id"));
}

#[test]
fn tokens_have_their_own_commits() {
    let repo = Fixture::new();
    let first = repo.commit("f.py", "x = old\n", "A");
    let second = repo.commit("f.py", "x = new\n", "B");
    let spans = &repo.json("blame --tokens --json f.py")[0]["spans"];
    let spans: Vec<_> =
        spans.as_array().unwrap().iter().map(|span| [&span["text"], &span["commit"]]).collect();
    assert_eq!(spans, [["x = ", &first], ["new", &second], ["\n", &first]]);
    assert_eq!(
        repo.weave("blame --tokens -s f.py"),
        format!("{second:.8} 1) [{first:.8}:x = ]new\n")
    );
}

#[test]
fn content_and_names_cannot_control_a_terminal() {
    let repo = Fixture::new();
    repo.commit("f.py", b"\x1b]0;title\x07 \xc2\x9b \xff\n", "A\x1b[2Jb");
    for command in ["blame", "blame --tokens", "log", "grep title"] {
        let output = repo.weave(&format!("--color always {command} f.py"));
        assert!(output.contains_str("\\x1b"), "{command}");
        assert!(
            !["\x1b]", "\x1b[2J", "\x07", "\u{9b}"].iter().any(|bad| output.contains_str(bad)),
            "{command}"
        );
    }
    assert_eq!(repo.json("blame --json f.py")[0]["text"]["base64"], "G10wO3RpdGxlByDCmyD/Cg==");
}

#[test]
fn colour_leaves_the_formats_for_programs_exact() {
    let repo = Fixture::new();
    repo.commit("f", b"caf\xe9 \x0c\n", "A");
    repo.git("config color.ui always");
    repo.assert_same_as_git("blame --porcelain f");
}

#[test]
fn odd_encodings_come_back_exactly_and_say_why_lines_are_odd() {
    let repo = Fixture::new();
    let files: [(&str, &[u8], &str); 4] = [
        ("utf16", b"\xff\xfea\0\n\0b\0\n\0", "UTF-16"),
        ("cr", b"a\rb\r", "CR alone"),
        ("latin1", b"caf\xe9\r\n", ""),
        ("bom", b"\xef\xbb\xbfa\n", ""),
    ];
    for (name, bytes, note) in files {
        repo.commit(name, bytes, "A");
        assert_eq!(repo.weave(&format!("show HEAD:{name}")), bytes);
        repo.assert_same_as_git(&format!("blame {name}"));
        let said = repo.attempt(&format!("blame {name}")).stderr;
        assert!(said.contains(note) && said.is_empty() == note.is_empty(), "{name}");
    }
}

#[test]
fn mistakes_get_one_clear_line() {
    let repo = branching_history();
    for (line, code, message) in [
        ("blame nothing", 128, "no such path \"nothing\""),
        ("blame nowhere -- f.c", 128, "bad revision \"nowhere\""),
        ("blame side main -- f.c", 128, "starts from one revision"),
        ("blame -L 99,100 f.c", 128, "only 16 lines"),
        ("blame -L /absent/ f.c", 128, "no match"),
        ("blame --date=someday f.c", 128, "unknown date format"),
        ("blame --reverse f.c", 128, "needs one start"),
        ("blame --show-stats f.c", 129, "does not support"),
    ] {
        assert!(repo.refusal(line, code).contains(message), "{line}");
    }
}

#[test]
fn a_page_has_whole_messages_and_the_paths_of_their_time() {
    let repo = Fixture::new();
    repo.commit("old", "one\n", "Ann");
    repo.git("commit -q --amend -m Start -m And·why.");
    repo.git("mv old new");
    repo.git("commit -q -m Rename");
    repo.commit("new", "one\ntwo\n", "Bob");
    let page = repo.weave("blame --html new").to_string();
    assert!(page.contains(r#""message":"Start\n\nAnd why.","parents":[],"path":"old"}"#));
    assert!(page.contains(r#""message":"Change by Bob","parents":[0]}"#));
}

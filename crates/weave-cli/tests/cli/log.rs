//! `weave log`: ranges, patches, formats, and the history of some lines.

use bstr::ByteSlice;

use crate::fixture::Fixture;

const PARSE: &str = "int parse(char *text)\n{\n\tint value = read_number(text);\n\treturn clamp(value, LOWEST, HIGHEST);\n}\n";
const PRINT: &str = "void print(int value)\n{\n\tformat_number(buffer, value);\n\twrite_all(output, buffer);\n\tflush(output);\n\tcount_bytes(statistics, buffer);\n}\n";

fn authors(repo: &Fixture, line: &str) -> String {
    repo.weave(&format!("log -s --format=%an {line}")).to_string().replace('\n', "")
}

fn two_functions() -> Fixture {
    let repo = Fixture::new();
    repo.commit("f.c", format!("{PARSE}\n{PRINT}"), "A");
    let parse = PARSE.replace("LOWEST", "0");
    repo.commit("f.c", format!("{parse}\n{PRINT}"), "B");
    repo.commit(
        "f.c",
        format!("#include <x.h>\n\n{parse}\n{}", PRINT.replace("flush", "sync")),
        "C",
    );
    repo
}

#[test]
fn the_history_of_lines_is_gits() {
    let repo = two_functions();
    for line in [
        "-L3,7:f.c",
        "-L :print:f.c",
        "-L/clamp/,+1:f.c",
        "-L3,7:f.c --oneline",
        "-L3,7:f.c -s",
        "-L1,5:f.c HEAD~",
        "-L3,7:f.c HEAD~2..",
        "-L6,6:f.c -L13,13:f.c --format=%s -2",
        "-L3,7:f.c -1",
    ] {
        repo.assert_same_as_git(&format!("log {line}"));
    }
    let hunk = &repo.json("log --json -L3,7:f.c")[0]["hunks"][0];
    assert_eq!([&hunk["old_start"], &hunk["new_lines"]], [1, 5]);
    assert!(repo.refusal("log -L3,7", 129).contains("START,END:PATH"));
    assert!(repo.refusal("log -L99,100:f.c", 128).contains("only 15 lines"));
    assert!(repo.refusal("log -L1,1:f.c HEAD HEAD~", 128).contains("only one"));
}

#[test]
fn formats_and_whole_messages_are_gits() {
    let repo = two_functions();
    repo.write("message", "A subject\non two lines\n\nA body,\twith a tab.\n\n  And more.\n");
    repo.git("commit -q --amend -F message");
    for line in ["tag -a -m m v1", "tag light HEAD~", "branch old HEAD~", "branch twin"] {
        repo.git(line);
    }
    repo.git("update-ref refs/remotes/origin/main HEAD");
    repo.git("update-ref refs/stashed HEAD");
    repo.git("symbolic-ref refs/heads/loop refs/heads/loop");
    for format in [
        "medium",
        "oneline",
        "short",
        "full",
        "fuller",
        "reference",
        "format:%h%x09%s",
        "%H·%T·%t·%P·%p%n%b%%",
        "%B",
        "%h%d|%D|%f",
        "%<(12)%an|%>(12)%an|%><(12)%an|%<(3)%s",
        "%<(9,trunc)%s|%<(9,ltrunc)%s|%<(9,mtrunc)%s|%<(10,mtrunc)%Cred%s",
        "tformat:%an·%aE·%al·%ad·%aD·%at·%ai·%aI·%cs·%cN",
        "%Cred%h%Creset%C(bold·blue)%s",
    ] {
        repo.assert_same_as_git(&format!("log --format={format} f.c"));
    }
    assert!(repo.json("log --json f.c")[0]["message"].as_str().unwrap().ends_with("And more.\n"));
    assert!(repo.refusal("log --format=%G? f.c", 128).contains("'%G?'"));
}

#[test]
fn patches_are_gits_but_for_the_index_line() {
    let repo = two_functions();
    let theirs = repo.git("log -p f.c");
    let theirs = theirs.lines_with_terminator().filter(|line| !line.starts_with(b"index "));
    assert_eq!(repo.weave("log -p f.c"), Vec::from_iter(theirs).concat());
}

#[test]
fn a_range_leaves_out_what_its_start_reaches_under_any_path() {
    let repo = two_functions();
    repo.git("branch side HEAD~");
    repo.git("checkout -q side");
    repo.commit("f.c", PARSE, "D");
    for range in ["main..side", "side..main", "main...side", "^main~ main side", "main^!", "..main"]
    {
        repo.assert_same_as_git(&format!("log --oneline {range} -- f.c"));
    }
    repo.git("mv f.c g.c");
    repo.commit("other", "", "E");
    repo.commit("g.c", PARSE.replace("text", "input"), "F");
    assert_eq!(authors(&repo, "main..side g.c"), "FD");
}

#[test]
fn reformatting_is_left_out_on_request_and_commenting_out_is_not() {
    let repo = Fixture::new();
    repo.commit("f.c", format!("{PRINT}\n{PARSE}"), "A");
    let wrapped =
        PARSE.replace(")\n{", ") {").replace("int parse", "int\nparse").replace(", ", ",\n\t\t");
    repo.commit("f.c", format!("{PRINT}\n{wrapped}"), "B");
    repo.commit("f.c", format!("{PRINT}\n{}", wrapped.replace("\tint", "\t// int")), "C");
    assert_eq!(authors(&repo, "-L:parse:f.c"), "CBA");
    assert_eq!(authors(&repo, "-w -L:parse:f.c"), "CA");
    repo.commit("s.c", "say(\"all done .\");\n", "A");
    repo.commit("s.c", "say( \"all done .\" );\n", "B");
    repo.commit("s.c", "say( \"all done.\" );\n", "C");
    assert_eq!(authors(&repo, "-w -L1,1:s.c"), "CA");
}

#[test]
fn signs_within_a_comment_and_a_blank_string_are_no_layout() {
    let repo = Fixture::new();
    for (index, (old, new, right)) in [
        ("// see http://x.org here\n", "// see http:x.org here\n", "BA"),
        ("// n = a * b\n", "// n = a b\n", "BA"),
        ("join(\" \");\n", "join(\"\");\n", "BA"),
        ("say(\"a\" \"b\");\n", "say(\"a\"  \"b\");\n", "A"),
        ("// one two * three\n", "// one\n// two * three\n", "A"),
        ("/* one two three */\n", "/* one two\n * three\n */\n", "A"),
        ("f(); // one two\n", "f(); // one\n     // two\n", "A"),
    ]
    .into_iter()
    .enumerate()
    {
        repo.commit(&format!("{index}.c"), old, "A");
        repo.commit(&format!("{index}.c"), new, "B");
        assert_eq!(authors(&repo, &format!("-w -L1,:{index}.c")), right, "{new}");
    }
}

#[test]
fn a_function_is_followed_where_it_moved_and_takes_in_no_neighbour() {
    let (repo, filler) =
        (Fixture::new(), String::from_iter((0..20).map(|n| format!("int unrelated_{n};\n"))));
    repo.commit("f.c", format!("{PARSE}\n{PRINT}\n{filler}"), "A");
    let (parse, print) = (PARSE.replace("LOWEST", "0"), PRINT.replace("flush", "sync"));
    repo.commit("f.c", format!("{parse}\n{PRINT}\n{filler}"), "B");
    repo.commit("f.c", format!("{parse}\n{print}\n{filler}"), "C");
    repo.commit("f.c", format!("{print}\n{filler}\n{parse}"), "D");
    assert_eq!(authors(&repo, "-L:parse:f.c"), "D");
    assert_eq!(authors(&repo, "-M -L:parse:f.c"), "BA");

    repo.write("g.c", parse.replace("int parse", "static long parse").replace("HIGHEST", "limit"));
    repo.commit("f.c", format!("{print}\n{filler}"), "E");
    assert_eq!(authors(&repo, "-M -L:parse:g.c"), "E");
    for store in ["--no-store", "", ""] {
        assert_eq!(authors(&repo, &format!("{store} -C -L:parse:g.c")), "EBA");
    }
    assert!(
        repo.weave("log -1 -C -L:parse:g.c")
            .contains_str("--- a/f.c\n+++ b/g.c\n@@ -30,5 +1,5 @@\n")
    );
}

#[test]
fn a_merge_is_listed_only_for_a_change_of_its_own() {
    for (merged, right) in [("flush(output)", "CBA"), ("flush(everything)", "MCBA")] {
        let repo = Fixture::new();
        repo.commit("f.c", PRINT, "A");
        repo.git("checkout -q -b side");
        repo.commit("f.c", PRINT.replace("format_number", "render"), "B");
        repo.git("checkout -q main");
        repo.commit("f.c", PRINT.replace("count_bytes", "tally"), "C");
        repo.git("merge -q --no-commit side");
        repo.commit("f.c", repo.read("f.c").replace("flush(output)", merged), "M");
        assert_eq!(authors(&repo, "-L1,7:f.c"), right);
    }
}

#[test]
fn lines_have_a_history_without_git_too() {
    let project = Fixture::without_git();
    project.weave("init");
    for (text, author) in
        [("a = 1\n\nb = 1\n", "A"), ("a = 1\n\nb = 2\n", "B"), ("a = 3\n\nb = 2\n", "C")]
    {
        project.write("f", text);
        project.weave(&format!("commit f --author {author}"));
    }
    assert_eq!(authors(&project, "-C -L1,1:f"), "CA");
    assert_eq!(authors(&project, "HEAD~2.. f"), "CB");
}

#[test]
fn a_method_is_found_by_its_block_where_git_knows_no_function() {
    let repo = Fixture::new();
    let class = "class A {\n  /** Calls\n   * size() once.\n   */\n  void run() {\n    if (size() > 1) {\n      stop();\n    }\n  }\n\n  int size() {\n    return 1;\n  }\n}\n";
    repo.commit("A.java", class, "A");
    repo.commit("A.java", class.replace("stop", "halt"), "B");
    repo.commit("A.java", class.replace("stop", "halt").replace("return 1", "return 2"), "C");
    assert_eq!([authors(&repo, "-L:size:A.java"), authors(&repo, "-L:run:A.java")], ["CA", "BA"]);
    assert!(repo.refusal("log -L:absent:A.java", 128).contains("no match for 'absent'"));
}

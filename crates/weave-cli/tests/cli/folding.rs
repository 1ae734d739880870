//! `--fold-moves`. The engine's tests have its laws.

use bstr::ByteSlice;
use serde_json::json;

use crate::fixture::Fixture;
use crate::trees::lines;

/// A block leaves `a.c` for a new file, with one line edited and one dropped.
fn split(indent: &str) -> Fixture {
    let (repo, block) = (Fixture::new(), lines("moved", 30));
    repo.commit("a.c", lines("head", 20) + &block + &lines("tail", 20), "Writer");
    let block =
        block.replace("moved_9(first", "moved_9(<b>").replace("moved_20(first, second);\n", "");
    repo.write("a.c", lines("head", 20) + &lines("tail", 20));
    repo.commit(
        "b.c",
        String::from_iter(block.lines().map(|it| format!("{indent}{it}\n"))),
        "Mover",
    );
    repo
}

fn without_ids(patch: &[u8]) -> String {
    let lines = patch.lines_with_terminator().filter(|line| !line.starts_with(b"index "));
    Vec::from_iter(lines).concat().to_str_lossy().into()
}

#[test]
fn a_moved_block_is_one_line_and_its_edits_stand_at_the_new_place() {
    let expected = "\
# Moves are folded, so this is no patch.
diff --git a/a.c b/a.c
--- a/a.c
+++ b/a.c
@@ -20,32 +20,2 @@ head_18(first, second);
 head_19(first, second);
< 30 lines moved from a.c:21-50 to b.c:1-29, edited: moved_0(first, second);
 tail_0(first, second);
diff --git a/b.c b/b.c
new file mode 100644
--- /dev/null
+++ b/b.c
@@ -0,0 +1,29 @@
> 29 lines moved from a.c:21-50 to b.c:1-29, edited: moved_0(first, second);
|@ -29,3 +9,3 @
|moved_8(first, second);
-moved_9(first, second);
+moved_9(<b>, second);
|moved_10(first, second);
|@ -40,3 +20,2 @
|moved_19(first, second);
-moved_20(first, second);
|moved_21(first, second);
# 28 lines moved, 0 copied, 0 relaid, 3 really changed (1 added, 2 removed)
";
    let repo = split("");
    for line in ["show --format=", "diff HEAD~ HEAD", "diff --cached HEAD~", "diff HEAD~"] {
        assert_eq!(without_ids(&repo.weave(&format!("{line} --fold-moves -U1"))), expected);
    }
    let folded = repo.weave("show --fold-moves");
    assert_ne!(repo.run("git", "apply -R --check", &folded).code, Some(0));
    assert!(repo.weave("show --fold-moves --numstat").contains_str("0\t0\ta.c\n1\t2\tb.c\n"));
}

#[test]
fn a_block_that_was_indented_folds_only_with_w() {
    let repo = split("    ");
    assert!(repo.weave("show --fold-moves").ends_with(b"(29 added, 30 removed)\n"));
    assert!(repo.weave("show --fold-moves -w").ends_with(b"(1 added, 2 removed)\n"));
}

#[test]
fn either_end_alone_shows_the_edits() {
    let repo = split("");
    for line in ["show -- a.c", "show -- b.c", "log -p -1 a.c", "log -w b.c", "diff HEAD~ HEAD a.c"]
    {
        let out = repo.weave(&line.replacen(' ', " --fold-moves ", 1));
        assert_eq!(out.find_iter("diff --git").count(), 1, "{out}");
        for part in
            ["moved from a.c:21-50 to b.c:1-29", "\n+moved_9(<b>", "\n-moved_20(", "# 28 lines"]
        {
            assert!(out.contains_str(part), "{part} in {out}");
        }
    }
}

#[test]
fn a_copy_from_a_file_that_did_not_change_takes_a_harder_search() {
    let repo = split("");
    repo.commit("c.c", lines("tail", 20), "Copier");
    assert!(repo.weave("show --fold-moves").ends_with(b"(20 added, 0 removed)\n"));
    let harder = repo.weave("show --fold-moves --find-copies-harder");
    assert!(harder.contains_str("> 20 lines copied from a.c:21-40 to c.c:1-20"), "{harder}");
    assert_eq!(harder.find_iter("diff --git").count(), 1);
}

#[test]
fn a_file_outside_git_folds_within_itself() {
    let project = Fixture::without_git();
    project.weave("init");
    for text in [lines("one", 9) + &lines("two", 5), lines("two", 5) + &lines("one", 9)] {
        project.write("f", text);
        project.weave("commit f");
    }
    for line in ["diff --fold-moves HEAD~ HEAD f", "log --fold-moves f"] {
        assert!(
            project.weave(line).contains_str("\n> 5 lines moved from f:10-14 to f:1-5"),
            "{line}"
        );
    }
    assert!(project.refusal("show", 128).contains("needs a git repository"));
}

#[test]
fn programs_get_the_moves_and_the_totals() {
    let repo = split("");
    let shown = &repo.json("show --json --fold-moves -U0")[0];
    let moved = json!({
        "id": 0, "copy": false,
        "old_path": "a.c", "old_start": 21, "old_lines": 30,
        "new_path": "b.c", "new_start": 1, "new_lines": 29,
    });
    let totals = json!({"moved": 28, "copied": 0, "relaid": 0, "added": 1, "removed": 2});
    assert_eq!((&shown["moves"], &shown["totals"]), (&json!([moved]), &totals));
    let edits = shown["hunks"].as_array().unwrap().iter().filter(|hunk| hunk["move"] == 0);
    assert_eq!(Vec::from_iter(edits.map(|hunk| &hunk["old_start"])), [30, 41]);
    let objects = repo.json("diff --json --fold-moves HEAD~ HEAD");
    assert!(objects.contains(&json!({"move": moved})));
    assert_eq!(objects.last(), Some(&json!({"totals": totals})));
    assert!(repo.weave("show --tlv --fold-moves").contains_str("moved:b.c#L1"));
}

#[test]
fn a_page_has_each_block_in_a_fold_and_its_edits_outside() {
    let page = split("").weave("show --html --fold-moves").to_string();
    assert!(page.starts_with("<!doctype html>") && page.contains("Change by Mover"));
    assert!(!page.contains("<script") && !page.contains("(<b>"));
    let (_, fold) = page.split_once("<details class=\"fold to\"").unwrap();
    let (inside, after) = fold.split_once("</details>").unwrap();
    assert!(inside.contains("29 lines moved") && inside.contains("moved_15"));
    assert!(after.contains("<span class=\"mark\">&lt;b></span>") && !after.contains("moved_15"));
}

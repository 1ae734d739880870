//! `where`, `blame --removed` and `affected`, as people and programs see them.

use bstr::ByteSlice;
use serde_json::json;

use crate::fixture::Fixture;

const OLD: &str = "def send(message):\n    check_the_size(message)\n    attempts = 3\n    deliver(message, attempts)\n";
const NEW: &str = "import net\n\ndef send(message):\n    tries = 3\n    deliver(message, tries)\n";

/// Two tagged versions of `src/a.py`, and the short ids of their commits.
fn tagged() -> (Fixture, [String; 2]) {
    let repo = Fixture::new();
    std::fs::create_dir(repo.path("src")).unwrap();
    let ids = [("v1", OLD, "Ann"), ("v2", NEW, "Bob")].map(|(tag, text, author)| {
        let id = repo.commit("src/a.py", text, author);
        repo.git(&format!("tag {tag}"));
        id[..7].to_owned()
    });
    (repo, ids)
}

/// Each line of `text` must have the parts of its row, in order.
#[track_caller]
fn assert_rows(text: &[u8], rows: &[&[&str]]) {
    let has = |(line, parts): (&[u8], &&[&str])| {
        parts.iter().try_fold(line, |rest, part| Some(rest.split_once_str(part)?.1)).is_some()
    };
    assert!(
        text.lines().count() == rows.len() && text.lines().zip(rows).all(has),
        "{}",
        text.as_bstr()
    );
}

#[test]
fn people_get_a_place_that_opens_from_their_directory() {
    let (repo, [_, new]) = tagged();
    assert_rows(
        &repo.weave("-C src where v1:a.py:3:5 v1:a.py:2"),
        &[
            &["a.py:4:5: changed, from v1:a.py:3:5"],
            &["4 |     tries = 3"],
            &["changed by", &new, "Bob"],
            &["v1:a.py:2: gone"],
            &["2 |     check_the_size(message)"],
            &["removed by", &new, "Bob"],
            &["it stood then at a.py:2:1"],
        ],
    );
}

#[test]
fn a_bad_place_is_named_and_the_others_are_answered() {
    let (repo, _) = tagged();
    let outcome =
        repo.attempt("where --json --to v1 src/a.py:3 v9:src/a.py:1 src/a.py src/a.py:40");
    let outcome =
        outcome.says(128, "v9:src/a.py:1: bad revision").says(128, "src/a.py: expected PATH:LINE");
    let rows = outcome.says(128, "src/a.py:40: the file ends with line 5").json();
    let place =
        ["state", "path", "line", "column", "end_line", "end_column"].map(|key| &rows[0][key]);
    assert_eq!(json!(place), json!(["same", "src/a.py", 1, 1, 1, 18]));
    assert!(rows.len() == 4 && rows[1..].iter().all(|row| row["error"].is_string()));
}

#[test]
fn a_rewrite_keeps_every_other_byte() {
    let (repo, _) = tagged();
    let input = b"\xff\r\n  File \"/ci/src/a.py\", line 4, in send";
    let output =
        repo.run(env!("CARGO_BIN_EXE_weave"), "where --from v1 --rewrite", input).success();
    assert_eq!(output, input.replace("line 4", "line 5"));
}

#[test]
fn a_deleted_line_is_shown_where_it_stood() {
    let (repo, [old, new]) = tagged();
    let (old, new) = (&format!("+{old}")[..], &new[..]);
    assert_rows(
        &repo.weave("blame --removed -L3,4 src/a.py"),
        &[
            &[old, "Ann", "line 3", "def send"],
            &[old, "Ann", "-", new, "Bob", "check_the_size"],
            &[new, "line 4"],
        ],
    );
    let row = &repo.json("blame --removed --json src/a.py")[3];
    assert_eq!(
        json!([row["line"], row["after_line"], row["removed"]["author"]["name"]]),
        json!([null, 3, "Bob"])
    );
}

#[test]
fn releases_are_shown_as_ranges_under_a_guess() {
    let (repo, [old, _]) = tagged();
    repo.git("tag v10");
    assert_rows(
        &repo.weave("affected v2"),
        &[
            &["a guess"],
            &["1.", &old, "Ann"],
            &["src/a.py:2: check_the_size(message)"],
            &["src/a.py:3: attempts = 3"],
            &["Revisions"],
            &["affected v1"],
            &["fixed", "v2 to v10 (2)"],
        ],
    );
    let rows = repo.json("affected --json v2 HEAD~");
    assert_eq!(
        json!([rows[0]["rank"], rows[1]["revision"], rows[1]["state"]]),
        json!([1, "HEAD~", "affected"])
    );
}

//! Blames in partial clones and submodules, behind links, and in the middle of a rebase.
#![cfg(unix)]

use std::os::unix::fs::symlink;

use bstr::ByteSlice;

use crate::fixture::{Fixture, Outcome, WEAVE};

#[track_caller]
fn authors(repo: &Fixture, line: &str) -> String {
    let lines = repo.json(&format!("{line} --json"));
    Vec::from_iter(lines.iter().map(|line| line["author"]["name"].as_str().unwrap())).join(" ")
}

/// Twelve versions of `f`, with an edit and a rename in one commit, and a clone of that in `clone`.
fn partial_clone(filter: &str) -> Fixture {
    let (repo, mut text) = (Fixture::new(), String::new());
    repo.write(".mailmap", "Mapped <A0@example.org>\n");
    for number in 0..12 {
        text += &format!("this is line number {number} of the file\n");
        if number == 6 {
            repo.git("mv d/old f");
        }
        repo.commit(if number < 6 { "d/old" } else { "f" }, &text, &format!("A{number}"));
    }
    repo.git("config uploadpack.allowFilter true");
    repo.git(&format!(
        "clone -q --bare --filter={filter} file://{} clone",
        repo.path("").display()
    ));
    repo
}

fn packs(repo: &Fixture) -> usize {
    let files = std::fs::read_dir(repo.path("clone/objects/pack")).unwrap();
    files.filter(|file| file.as_ref().unwrap().path().extension().unwrap() == "pack").count()
}

#[test]
fn a_partial_clone_fetches_a_history_in_a_few_batches() {
    // One for each side of the rename, one for the mailmap, and one for the trees.
    for (filter, batches) in [("blob:none", 3), ("tree:0", 4)] {
        let repo = partial_clone(filter);
        assert_eq!(repo.weave("-C clone blame -p f"), repo.git("blame -p HEAD f"));
        assert_eq!(packs(&repo), 1 + batches, "{filter}");
        assert_eq!(repo.weave("-C clone blame -CC -p f"), repo.git("blame -C -C -p HEAD f"));
    }
}

#[test]
fn nothing_is_fetched_where_that_is_forbidden_and_a_failure_is_explained() {
    let repo = partial_clone("blob:none");
    let mut command = repo.command(WEAVE, "-C clone blame f");
    Outcome::of(command.env("GIT_NO_LAZY_FETCH", "1")).says(128, "is missing");
    assert!(repo.refusal("-C clone --no-lazy-fetch blame f", 128).contains("is missing"));
    repo.git("-C clone config remote.origin.url file:///no/such/repository");
    assert!(repo.refusal("-C clone blame f", 128).contains("/no/such/repository"));
    assert_eq!(packs(&repo), 1);
}

#[test]
fn a_file_in_a_submodule_is_blamed_at_the_commit_that_is_recorded() {
    let (inner, outer) = (Fixture::new(), Fixture::new());
    let first = inner.commit("d/f", "one\n", "A");
    let url = inner.path("").display().to_string();
    outer.git(&format!("-c protocol.file.allow=always submodule add -q {url} lib/sub"));
    outer.commit("own", "x\n", "Outer");
    inner.commit("d/f", "one\ntwo\n", "B");
    outer.git("-C lib/sub pull -q");
    assert_eq!(authors(&outer, "blame lib/sub/d/f"), "A B");
    assert_eq!(authors(&outer, "-C lib blame HEAD sub/d/f"), "A");
    assert_eq!(authors(&outer, &format!("blame {first:.9} lib/sub/d/f")), "A");
    outer.commit("own", "y\n", "Outer");
    let ours = outer.weave("blame -p HEAD~..HEAD -- lib/sub/d/f");
    assert_eq!(ours, inner.git("blame -p HEAD~..HEAD -- d/f"));
    assert!(outer.refusal("blame lib/sub/nothing", 128).contains("no such path"));
}

#[test]
fn a_path_may_lead_through_links_and_a_tracked_link_is_itself() {
    let (repo, outside) = (Fixture::new(), Fixture::without_git());
    symlink("d", repo.path("to-dir")).unwrap();
    repo.commit("d/f", "one\ntwo\n", "A");
    symlink("d/f", repo.path("tracked")).unwrap();
    repo.commit("other", "x\n", "B");
    symlink(repo.path("d/f"), outside.path("to-file")).unwrap();
    let expected = repo.git("blame -p d/f");
    assert_eq!(repo.weave("blame -p to-dir/f"), expected);
    assert_eq!(repo.weave("blame -p HEAD -- to-dir/f"), expected);
    assert_eq!(repo.weave(&format!("blame -p {}", outside.path("to-file").display())), expected);
    repo.assert_same_as_git("blame tracked");
}

#[test]
fn both_sides_of_a_stopped_rebase_or_cherry_pick_have_their_authors() {
    for command in ["rebase main topic", "rebase --apply main topic", "cherry-pick topic"] {
        let repo = Fixture::new();
        repo.commit("f", "same\nport = 1\n", "A");
        repo.git("checkout -q -b topic");
        repo.commit("f", "same\nport = 2\n", "B");
        repo.git("checkout -q main");
        repo.commit("f", "same\nport = 3\n", "C");
        repo.run("git", command, b"").exits(1);
        assert_eq!(authors(&repo, "blame -L1,1 -L3,3 -L5,5 f"), "A C B", "{command}");
    }
}

#[test]
fn a_stopped_rebase_has_both_authors_whichever_side_renamed_the_file() {
    for (command, expected) in [("rebase main topic", "A C B"), ("rebase topic main", "A B C")] {
        let repo = Fixture::new();
        repo.commit("f", "the same line\nport = 1\n", "A");
        repo.git("checkout -q -b topic");
        repo.commit("f", "the same line\nport = 2\n", "B");
        repo.git("checkout -q main");
        repo.git("mv f g");
        repo.commit("g", "the same line\nport = 3\n", "C");
        repo.run("git", command, b"").exits(1);
        assert_eq!(authors(&repo, "blame -L1,1 -L3,3 -L5,5 g"), expected, "{command}");
    }
}

#[test]
fn the_environment_may_keep_the_objects_elsewhere() {
    let repo = Fixture::new();
    let first = repo.commit("f", "one\n", "A");
    let second = repo.commit("f", "one\ntwo\n", "B");
    repo.write("private/HEAD", format!("{first}\n"));
    repo.git("init -q --bare empty");
    let (common, objects) = (repo.path(".git"), repo.path(".git/objects"));
    for (variable, dir, line) in [
        ("GIT_COMMON_DIR", &common, "--git-dir private blame HEAD -- f".to_owned()),
        ("GIT_OBJECT_DIRECTORY", &objects, format!("-C empty blame {first:.8}...{second:.8} f")),
        ("GIT_ALTERNATE_OBJECT_DIRECTORIES", &objects, format!("-C empty blame {second:.8}~ f")),
    ] {
        let [ours, gits] = [WEAVE, "git"]
            .map(|program| Outcome::of(repo.command(program, &line).env(variable, dir)));
        let ours = ours.success();
        assert!(ours.contains_str("one") && ours == gits.success(), "{line}: {ours}");
    }
}

#[test]
fn other_object_directories_start_at_the_top_and_may_be_quoted() {
    let repo = Fixture::new();
    let first = repo.commit("f", "one\n", "A");
    repo.git("init -q empty");
    repo.write("empty/d/file", "");
    symlink(".git/objects", repo.path("a:b")).unwrap();
    for list in ["../.git/objects", "\"../a:b\":."] {
        let mut command = repo.command(WEAVE, &format!("-C empty/d blame {first:.8} -- ../f"));
        let ours = Outcome::of(command.env("GIT_ALTERNATE_OBJECT_DIRECTORIES", list));
        assert_eq!(ours.success(), repo.git("blame f"), "{list}");
    }
}

#[test]
fn grafts_and_mailmaps_read_the_same_however_they_were_saved() {
    let repo = Fixture::new();
    let first = repo.commit("f", "one\n", "A");
    repo.commit("f", "one\ntwo\n", "B");
    let third = repo.commit("f", "one\ntwo\nthree\n", "C");
    let forms: [fn(&str) -> Vec<u8>; 3] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r").into(),
        |text| {
            let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        },
    ];
    for save in forms {
        repo.write("grafts", save(&format!("{first}\n{third}\t{first}\n")));
        repo.write(".mailmap", save("Åsa <A@example.org>\nCy <C@example.org>\n"));
        assert_eq!(authors(&repo, "blame -S grafts f"), "Åsa Cy Cy");
    }
}

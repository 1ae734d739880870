//! `weave blame -C`: text keeps its authors in whichever file it stands.

use std::collections::BTreeMap;
use std::fmt::Write;

use bstr::ByteSlice;

use crate::fixture::{Fixture, WEAVE};

/// Lines that no other `name` has, each heavy enough to be followed alone.
fn block(name: &str, len: usize) -> String {
    (0..len)
        .map(|n| format!("let {name}_{n} = measure_the_whole_distance({name}, {n}, metres);\n"))
        .collect()
}

fn authors(repo: &Fixture, line: &str) -> String {
    let lines = repo.json(&format!("blame --json {line}"));
    String::from_iter(lines.iter().map(|line| line["author"]["name"].as_str().unwrap()))
}

/// `b.rs` is split off `a.rs`, whose lines have two authors.
fn split() -> Fixture {
    let repo = Fixture::new();
    repo.commit("a.rs", block("stays", 6) + &block("one", 2), "A");
    repo.commit("a.rs", block("stays", 6) + &block("one", 2) + &block("two", 2), "B");
    repo.write("b.rs", "// New.\n".to_owned() + &block("one", 2) + &block("two", 2));
    repo.commit("a.rs", block("stays", 6), "C");
    repo
}

#[test]
fn moved_lines_are_shown_as_git_shows_them() {
    let repo = split();
    assert_eq!(authors(&repo, "b.rs"), "CCCCC");
    assert_eq!(authors(&repo, "-C b.rs"), "CAABB");
    for flags in ["-C", "-C -n", "-C -p", "-C --line-porcelain", "-C -L2,3", "-C200", "-C -w -e"] {
        // The second answer comes from the memo.
        (0..2).for_each(|_| repo.assert_same_as_git(&format!("blame {flags} b.rs")));
    }
    assert!(repo.weave("blame -C --html b.rs").contains_str(r#""parents":[],"path":"a.rs"}"#));
}

#[test]
fn each_repeat_of_the_flag_looks_further() {
    let repo = Fixture::new();
    repo.commit("a.rs", block("one", 2) + &block("two", 2), "A");
    repo.commit("b.rs", block("one", 2), "B");
    repo.commit("b.rs", block("one", 2) + "\n" + &block("two", 2), "C");
    for (flags, right) in [("-C", "BBCCC"), ("-C -C", "AACCC"), ("-C -C -C", "AACAA")] {
        assert_eq!(authors(&repo, &format!("{flags} b.rs")), right, "{flags}");
    }
}

#[test]
fn tokens_keep_their_writers_through_a_move_and_a_later_edit() {
    let (repo, text) = (Fixture::new(), block("one", 3));
    let first = repo.commit("a.rs", block("stays", 6) + &text, "A");
    let text = text.replacen("metres", "miles", 1);
    let second = repo.commit("a.rs", block("stays", 6) + &text, "B");
    repo.write("b.rs", &text);
    repo.commit("a.rs", block("stays", 6), "C");
    let last = repo.commit("b.rs", text.replacen("let", "const", 1), "D");
    for _ in 0..2 {
        let line = &repo.json("blame -C --tokens --json b.rs")[0];
        let spans = line["spans"].as_array().unwrap().iter();
        let spans: Vec<_> = spans
            .map(|span| [&span["text"], &span["commit"]].map(|each| each.as_str().unwrap()))
            .collect();
        let middle = " one_0 = measure_the_whole_distance(one, 0, ";
        assert_eq!(
            spans,
            [["const", &last], [middle, &first], ["miles", &second], [");\n", &first]]
        );
    }
}

#[test]
fn a_move_may_be_reindented_or_by_an_ignored_commit_edited() {
    let repo = Fixture::new();
    repo.commit("a.rs", block("stays", 6) + &block("one", 3), "A");
    repo.write("b.rs", block("one", 3).replace("let", "  let").replace("one, 1", "one, 1 + extra"));
    repo.commit("a.rs", block("stays", 6), "B");
    assert_eq!(authors(&repo, "-C b.rs"), "BBB");
    assert_eq!(authors(&repo, "-C -w b.rs"), "ABA");
    assert_eq!(authors(&repo, "-C -w --ignore-rev HEAD b.rs"), "AAA");
}

#[test]
fn a_staged_move_is_followed_and_not_remembered() {
    let repo = Fixture::new();
    repo.commit("a.rs", block("stays", 6) + &block("one", 2), "A");
    repo.commit("b.rs", "// Here.\n", "B");
    repo.write("a.rs", block("stays", 6));
    repo.git("add a.rs");
    repo.write("b.rs", "// Here.\n".to_owned() + &block("one", 2));
    assert_eq!(authors(&repo, "-C b.rs"), "BAA");
    repo.write("b.rs", "// Here.\n".to_owned() + &block("other", 1));
    assert_eq!(authors(&repo, "-C b.rs"), "BNot Committed Yet");
}

#[test]
fn a_restored_file_has_its_authors_back() {
    let repo = Fixture::new();
    repo.write("other", "x\n");
    repo.commit("f", "red\n", "A");
    repo.commit("f", "red\ngreen\n", "B");
    repo.git("checkout -q -b side");
    repo.git("rm -q f");
    let deleter = repo.commit("other", "y\n", "C");
    repo.git("checkout -q main");
    repo.commit("third", "z\n", "D");
    repo.git("merge -q --no-edit side");
    let restorer = repo.commit("f", "red\ngreen\nblue\n", "E");
    assert_eq!(authors(&repo, "f"), "EEE");
    assert_eq!(authors(&repo, "-C f"), "ABE");
    assert_eq!(authors(&repo, &format!("--ignore-rev {restorer} f")), "EEE");
    assert_eq!(authors(&repo, &format!("--ignore-rev {restorer} --ignore-rev {deleter} f")), "ABE");

    repo.git("rm -q f");
    repo.commit("other", "z\n", "F");
    repo.commit("f", "red\nsomething else altogether\n", "G");
    assert_eq!(authors(&repo, "-C f"), "GG");
}

#[test]
fn a_memo_tells_two_files_of_one_commit_apart() {
    let repo = Fixture::new();
    repo.commit("a", block("one", 2) + &block("stays", 9), "A");
    repo.commit("b", block("two", 2) + &block("remains", 9), "B");
    repo.write("a", block("stays", 9));
    repo.write("b", block("remains", 9));
    repo.write("p", block("one", 2));
    repo.git("add .");
    let split = repo.commit("q", block("two", 2), "C");
    for (path, right) in [("p", "A"), ("q", "B"), ("p", "A")] {
        repo.git(&format!("checkout -q --detach {split}"));
        repo.git(&format!("mv {path} f"));
        repo.git("commit -q -m Rename");
        assert_eq!(authors(&repo, "-C f"), right.repeat(2));
        assert_eq!(repo.weave("log -s --format=%an -C -L1,2:f"), format!("C\n{right}\n"));
    }
}

#[test]
fn one_memo_serves_an_ignore_list_until_it_changes() {
    fn memos(dir: &std::path::Path) -> Vec<Vec<u8>> {
        let paths = std::fs::read_dir(dir).unwrap().map(|entry| entry.unwrap().path());
        let of = |path: std::path::PathBuf| match path.extension() {
            Some(extension) if extension == "memo" => vec![std::fs::read(path).unwrap()],
            _ if path.is_dir() => memos(&path),
            _ => Vec::new(),
        };
        paths.flat_map(of).collect()
    }
    let repo = Fixture::new();
    let mut list = Vec::from_iter((0..5).map(|n| repo.commit("other", n.to_string(), "O")));
    repo.commit("a.rs", block("stays", 6) + &block("one", 2), "A");
    let moved = block("one", 2).replace("metres", "miles");
    let edit = repo.commit("a.rs", block("stays", 6) + &moved, "B");
    repo.write("b.rs", moved);
    repo.commit("a.rs", block("stays", 6), "C");
    let blame = |list: &[String]| {
        repo.write("list", list.join("\n"));
        (authors(&repo, "-C --ignore-revs-file list b.rs"), memos(&repo.path(".git/weave")))
    };
    let first = blame(&list);
    assert_eq!(first.0, "BB");
    list.reverse();
    assert_eq!(blame(&list), first);
    list.push(edit);
    let (names, kept) = blame(&list);
    assert_eq!((&*names, kept.len()), ("AA", first.1.len()));
}

#[test]
fn a_range_is_followed_to_each_file_that_gave_it_lines() {
    let repo = Fixture::new();
    repo.commit("a", block("one", 6) + &block("stays", 9), "A");
    repo.commit("b", block("two", 2) + &block("remains", 9), "B");
    repo.commit("b", block("two", 2) + &block("remains", 8), "N");
    repo.commit("f", "an old heading of its very own\n", "C");
    repo.write("a", block("stays", 9));
    repo.write("b", block("remains", 8));
    repo.git("add .");
    repo.commit("f", repo.read("f").to_string() + &block("one", 6) + &block("two", 2), "D");
    for (range, right) in [("1,9", "ABCD"), ("2,9", "ABD"), ("1,2", "ACD"), ("9,9", "BD")] {
        for store in ["--no-store", "", ""] {
            let log = repo.weave(&format!("{store} log -s --format=%an -C -L{range}:f"));
            let mut names = Vec::from_iter(log.lines());
            assert_eq!(names[0], b"D");
            names.sort_unstable();
            assert_eq!(names.concat(), right.as_bytes(), "{range}");
        }
    }
}

#[test]
fn a_move_is_listed_before_what_it_moved_whatever_their_dates() {
    let repo = Fixture::new();
    repo.commit("a", block("one", 2) + &block("stays", 9), "A");
    repo.write("a", block("stays", 9));
    repo.write("f", block("one", 2));
    repo.git("add .");
    let mut commit = repo.command("git", "commit -q -m Move --author=B<b@example.org>");
    assert!(commit.env("GIT_COMMITTER_DATE", "@1000 +0000").status().unwrap().success());
    assert_eq!(repo.weave("log -s --format=%an -C -L1,2:f"), "B\nA\n");
}

/// By file, its blocks. A block is named after the commit that wrote it.
type Tree = BTreeMap<usize, Vec<usize>>;

/// Commit `n` is tagged `cN` and by the author `N`. It moves a block among three files, and writes one.
fn random_moves(mut seed: u64, len: usize) -> (Fixture, Vec<Tree>) {
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 33) as usize % bound
    };
    let (mut trees, mut commands) = (Vec::<Tree>::new(), String::new());
    for n in 0..len {
        let mut parents: Vec<_> = (0..1 + usize::from(below(4) == 0))
            .filter_map(|_| n.checked_sub(1 + below(n.clamp(1, 3))))
            .collect();
        parents.dedup();
        let mut tree = parents.first().map_or_else(Tree::new, |&parent| trees[parent].clone());
        // A merge takes the blocks that only the other side has, in the files where that has them.
        for (file, blocks) in parents.iter().skip(1).flat_map(|&parent| &trees[parent]) {
            let lacking =
                blocks.iter().filter(|block| !tree.values().flatten().any(|own| own == *block));
            let lacking: Vec<_> = lacking.copied().collect();
            tree.entry(*file).or_default().extend(lacking);
        }
        let from = tree.entry(below(3)).or_default();
        let moved =
            (parents.len() == 1 && !from.is_empty()).then(|| from.remove(below(from.len())));
        for block in moved.into_iter().chain([n]) {
            let to = tree.entry(below(3)).or_default();
            to.insert(below(to.len() + 1), block);
        }
        tree.retain(|_, blocks| !blocks.is_empty());
        writeln!(
            commands,
            "commit refs/tags/c{n}\ncommitter {n} <a@example.org> {} +0000\ndata 0",
            1_600_000_000 + n
        )
        .unwrap();
        for (parent, word) in parents.iter().zip(["from", "merge"]) {
            writeln!(commands, "{word} refs/tags/c{parent}").unwrap();
        }
        commands += "deleteall\n";
        for (file, blocks) in &tree {
            let text = String::from_iter(blocks.iter().map(|n| block(&format!("by{n}"), 3)));
            writeln!(commands, "M 644 inline f{file}\ndata {}\n{text}", text.len()).unwrap();
        }
        trees.push(tree);
    }
    let repo = Fixture::new();
    repo.run("git", "fast-import --quiet", commands.as_bytes()).success();
    (repo, trees)
}

#[test]
fn blocks_that_move_at_random_keep_their_authors_with_a_store_and_without() {
    for seed in 0..4 {
        let (repo, trees) = random_moves(seed, 30);
        for n in [29, 12, 20, 28] {
            for (file, blocks) in &trees[n] {
                let line = format!("blame -C --json c{n} -- f{file}");
                let cold = repo.run(WEAVE, &format!("--no-store {line}"), b"").exits(0);
                let names = cold
                    .json()
                    .into_iter()
                    .map(|line| line["author"]["name"].as_str().unwrap().parse().unwrap());
                let right: Vec<_> = blocks.iter().flat_map(|&block| [block; 3]).collect();
                assert_eq!(names.collect::<Vec<usize>>(), right, "seed {seed}: {line}");
                let log = repo.weave(&format!("log -s --format=%an -C -L1,:f{file} c{n}"));
                for block in blocks.iter().map(usize::to_string) {
                    let is_listed = log.lines().any(|name| name == block.as_bytes());
                    assert!(is_listed, "seed {seed}: {block} in f{file} of c{n}");
                }
                (0..2).for_each(|_| {
                    assert_eq!(repo.weave(&line), cold.stdout, "seed {seed}: {line}")
                });
            }
        }
    }
}

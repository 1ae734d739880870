//! Who gets the credit for a line.

mod common;

use common::{Rng, fold, history_of, id, random_graph};
use weave_engine::BlameOptions;

fn authors(options: BlameOptions, versions: &[(&[u64], &str)]) -> Vec<u64> {
    let history = history_of(versions);
    let blame = history.versions().next_back().unwrap().blame_with(&options);
    blame.lines().map(|line| line.version().id().get()).collect()
}

fn exact(versions: &[(&[u64], &str)]) -> Vec<u64> {
    authors(BlameOptions::new(), versions)
}

fn spaceless(versions: &[(&[u64], &str)]) -> Vec<u64> {
    authors(BlameOptions::new().ignore_space(true), versions)
}

#[test]
fn the_credited_version_has_the_line_at_its_original_number() {
    let (mut lines, mut unsound) = (0, Vec::new());
    for seed in 0..400 {
        let nodes = random_graph(seed, 20);
        let history = fold(&nodes, 0..nodes.len());
        for version in history.versions() {
            let blame = version.blame_with(&BlameOptions::new().follow_moves(seed % 2 == 0));
            assert_eq!(
                blame.lines().flat_map(|line| line.text()).copied().collect::<Vec<_>>(),
                version.text()
            );
            for (line, number) in blame.lines().zip(blame.original_line_numbers()) {
                let mut then =
                    nodes[line.version().index()].text.split_inclusive(|&byte| byte == b'\n');
                lines += 1;
                if then.nth(number - 1) != Some(line.text()) {
                    unsound.push((seed, version.index(), line.number()));
                }
            }
        }
    }
    assert!(lines > 10_000);
    assert_eq!(unsound, []);
}

#[test]
fn a_change_anywhere_in_a_line_takes_it() {
    let old = "keep\nstatic int x = 1;\nkeep too\n";
    for new in ["int x = 1;", "static x = 1;", "static int x", "static int x = 2;"] {
        assert_eq!(
            exact(&[(&[], old), (&[1], &format!("keep\n{new}\nkeep too\n"))]),
            [1, 2, 1],
            "{new}"
        );
    }
    assert_eq!(exact(&[(&[], "a b\n"), (&[1], "a\nb\n")]), [2, 2]);
    assert_eq!(exact(&[(&[], "a\nb\n"), (&[1], "a\nb")]), [1, 2]);
    assert_eq!(exact(&[(&[], "a\nb\nc\n"), (&[1], "a\nc\n")]), [1, 1]);
}

#[test]
fn edits_that_combine_in_one_line_go_to_the_merge() {
    let versions: &[(&[u64], &str)] = &[
        (&[], "f(a, b)\n"),
        (&[1], "f(x, b)\n"),
        (&[1], "f(a, y)\n"),
        (&[2, 3], "f(x, y)\n"),
        (&[4], "f(x, y)\nz\n"),
    ];
    assert_eq!(exact(versions), [4, 5]);
    let history = history_of(versions);
    let blame = history.version(id(5)).unwrap().blame();
    let spans: Vec<_> = blame
        .line(0)
        .unwrap()
        .spans()
        .iter()
        .map(|s| (s.range(), s.version().id().get()))
        .collect();
    assert_eq!(spans, [(0..2, 1), (2..3, 2), (3..5, 1), (5..6, 3), (6..8, 1)]);
}

#[test]
fn a_merge_is_not_credited_with_what_it_reorders_revives_or_prefers() {
    let sides: [(&[u64], &str); 3] =
        [(&[], "top\nend\n"), (&[1], "top\nleft\nend\n"), (&[1], "top\nright\nend\n")];
    for (merged, expected) in
        [("top\nleft\nright\nend\n", [1, 2, 3, 1]), ("top\nright\nleft\nend\n", [1, 3, 2, 1])]
    {
        assert_eq!(exact(&[&sides[..], &[(&[2, 3], merged)]].concat()), expected);
    }
    assert_eq!(
        exact(&[(&[], "a\nb\n"), (&[1], "a\n"), (&[1], "c\na\nb\n"), (&[2, 3], "c\na\nb\nd\n")]),
        [3, 1, 1, 4]
    );
    assert_eq!(
        exact(&[(&[], "x = 1;\n"), (&[1], "x = 2;\n"), (&[1], "x = 3;\n"), (&[2, 3], "x = 3;\n")]),
        [3]
    );
}

#[test]
fn ignoring_space_sees_through_indenting_wrapping_and_joining() {
    let start: [(&[u64], &str); 2] =
        [(&[], "call(one, two);\n\n"), (&[1], "call(one, two);\n\nnext();\n")];
    let after = |text| spaceless(&[&start[..], &[(&[2], text)]].concat());
    assert_eq!(after("\tcall(one,\n\t     two);\n \n\tnext();\r\n"), [1, 1, 1, 2]);
    assert_eq!(after("call(one, two); next();\n"), [2]);
    assert_eq!(after("call(one);\n\n// next();\n"), [3, 1, 3]);
    assert_eq!(
        spaceless(&[(&[], "// one two\n// three\n"), (&[1], "// one\n// two three\n")]),
        [1, 1]
    );
    assert_eq!(spaceless(&[(&[], "a\nb\nc\n"), (&[1], "a\nc\n"), (&[2], "a c\n")]), [1]);
    assert_eq!(
        spaceless(&[(&[], "static int x;\n"), (&[1], "int x;\n"), (&[2], "\tint x;\n")]),
        [2]
    );
}

#[test]
fn an_ignored_commit_keeps_only_lines_with_no_older_token() {
    let versions: &[(&[u64], &str)] =
        &[(&[], "f('a', 'b')\n"), (&[1], "f('a', 'c')\n"), (&[2], "f(\n  \"a\",\n\n  \"c\",\n)\n")];
    assert_eq!(authors(BlameOptions::new().ignore_commits([id(3)]), versions), [1, 1, 3, 2, 1]);
}

#[test]
fn a_moved_block_keeps_its_authors_when_asked() {
    let (block, rest) = ("the first line of a block\nits second line\n", "1\n2\n3\n4\n");
    let (old, moved) = (format!("{block}{rest}"), format!("{rest}{block}"));
    let edited = moved.replace("second", "last");
    let versions: &[(&[u64], &str)] = &[(&[], &old), (&[1], &moved), (&[2], &edited)];
    assert_eq!(exact(versions), [1, 1, 1, 1, 2, 3]);
    assert_eq!(authors(BlameOptions::new().follow_moves(true), versions), [1, 1, 1, 1, 1, 3]);
    let short: &[(&[u64], &str)] = &[(&[], "}\n1\n2\n"), (&[1], "1\n2\n}\n")];
    assert_eq!(authors(BlameOptions::new().follow_moves(true), short), [1, 1, 2]);
}

/// The authors of the last version's lines, with `?` or `*` where git would mark them.
fn ignoring(ignored: &[u64], versions: &[(&[u64], &str)]) -> String {
    let history = history_of(versions);
    let options = BlameOptions::new().ignore_commits(ignored.iter().copied().map(id));
    let blame = history.versions().next_back().unwrap().blame_with(&options);
    let marked = blame.lines().map(|line| {
        let passed = if line.passed_ignored() { "?" } else { "" };
        let stayed = if line.is_unblamable() { "*" } else { "" };
        format!("{stayed}{passed}{}", line.version().id().get())
    });
    marked.collect::<Vec<_>>().join(" ")
}

/// Versions that each follow the one before.
fn in_a_row<'a>(texts: &[&'a str]) -> Vec<(&'static [u64], &'a str)> {
    const PARENTS: [&[u64]; 6] = [&[], &[1], &[2], &[3], &[4], &[5]];
    PARENTS.into_iter().zip(texts.iter().copied()).collect()
}

#[test]
fn an_ignored_sort_leaves_each_line_its_own_author() {
    let after = |text| {
        let texts = ["use sys;\n", "use sys;\nuse os;\n", "use sys;\nuse os;\nuse json;\n", text];
        ignoring(&[4], &in_a_row(&texts)).replace('?', "")
    };
    assert_eq!(after("use json;\nuse os;\nuse sys;\n"), "3 2 1");
    assert_eq!(after("use JSON\nuse OS\nuse SYS\n"), "3 2 1");
    assert_eq!(after("use json;\nuse os;\nuse re;\nuse sys;\n"), "3 2 *4 1");
}

#[test]
fn a_restyled_line_keeps_its_author_and_a_new_one_is_not_given_to_a_neighbour() {
    let texts =
        ["line1\n", "line1\nline2\n", "line-one\nline-two\n", "line-one-a\nline-two-b\ny3\n"];
    assert_eq!(ignoring(&[3], &in_a_row(&texts[..3])), "?1 ?2");
    assert_eq!(ignoring(&[4], &in_a_row(&texts)), "?3 ?3 *4");
    assert_eq!(ignoring(&[3, 4], &in_a_row(&texts)), "?1 ?2 *4");
    assert_eq!(ignoring(&[2], &in_a_row(&["a\nloadAll();\n", "a\nload_all();\n"])), "1 ?1");
    assert_eq!(ignoring(&[2], &in_a_row(&["a\nx = f(1);\n", "a\nreturn;\n"])), "1 *2");
    assert_eq!(ignoring(&[2, 3], &in_a_row(&["a\n", "a\nb = 1\n", "a\nb = 2\n"])), "1 *?2");
}

#[test]
fn ignored_commits_are_seen_through_one_after_another() {
    let texts = [
        "send(toHost, data, onPort);\n",
        "send(toHost, data, onSocket);\n",
        "send(to_host, data, on_socket);\n",
        "send(\n  to_host, data,\n  on_socket);\n",
    ];
    assert_eq!(ignoring(&[3, 4], &in_a_row(&texts[..3])), "?2");
    assert_eq!(ignoring(&[3, 4], &in_a_row(&texts)), "?1 ?1 ?2");
    let joined = ["f(a,\n  b);\n", "f(a,\n  c);\n", "f(a, c);\n"];
    assert_eq!(ignoring(&[3], &in_a_row(&joined)), "?2");
}

#[test]
fn ignoring_one_more_commit_never_makes_a_line_newer() {
    let mut changed = 0;
    for seed in 0..150 {
        let nodes = random_graph(seed, 14);
        let history = fold(&nodes, 0..nodes.len());
        let (head, mut rng) = (history.versions().next_back().unwrap(), Rng(seed));
        let order: Vec<_> = head.ancestry().collect();
        let ages = |options: &BlameOptions| -> Vec<_> {
            let age = |version| order.iter().position(|&other| other == version).unwrap();
            head.blame_with(options).lines().map(|line| age(line.version())).collect()
        };
        let mut options =
            BlameOptions::new().ignore_space(seed % 2 == 0).follow_moves(seed % 3 == 0);
        for _ in 0..8 {
            let before = ages(&options);
            options = options.ignore_commits([order[rng.below(order.len())].id()]);
            let after = ages(&options);
            assert!(
                after.iter().zip(&before).all(|(after, before)| after <= before),
                "seed {seed}"
            );
            changed += usize::from(after != before);
        }
    }
    assert!(changed > 100, "{changed}");
}

#[test]
fn commenting_code_in_or_out_is_more_than_white_space() {
    let last = |texts: &[&str]| spaceless(&in_a_row(texts));
    let (code, comment) = ("a();\nwipe(all);\n", "a();\n// wipe(all);\n");
    assert_eq!(last(&[comment, code]), [1, 2]);
    assert_eq!(last(&[code, comment, code]), [1, 3]);
    assert_eq!(last(&[comment, code, comment]), [1, 3]);
    assert_eq!(last(&[comment, "a();\nwipe(\n  all);\n"]), [1, 2, 2]);
    assert_eq!(last(&["// note\nrun();\n", "// note run();\n"]), [2]);
    assert_eq!(last(&[code, comment, "a();\n// wipe(\n//   all);\n"]), [1, 2, 2]);
    assert_eq!(last(&["/* one two\n * three */\n", "/* one\n * two three */\n"]), [1, 1]);
    assert_eq!(last(&["x = 1; // one two\n", "x = 1; // one\n// two\n"]), [1, 1]);
}

#[test]
fn a_change_that_a_branch_undid_does_not_take_the_line() {
    let start = "top\nkeep\ntries = 3\nend\n";
    for detour in ["top\nkeep\ntries = 9\nend\n", "top\nkeep\nend\n", "top\nkeep\n"] {
        let versions: &[(&[u64], &str)] = &[
            (&[], start),
            (&[1], detour),
            (&[2], "top\nkeep\ntries = 3\nend\nmore\n"),
            (&[1], "TOP\nkeep\ntries = 3\nend\n"),
            (&[4, 3], "TOP\nkeep\ntries = 3\nend\nmore\n"),
        ];
        assert_eq!(exact(versions), [4, 1, 1, 1, 3], "{detour:?}");
        assert_eq!(spaceless(versions), [4, 1, 1, 1, 3], "{detour:?}");
    }
    // Outside a branch, undoing a change is a change.
    assert_eq!(exact(&in_a_row(&["n = 3\n", "n = 9\n", "n = 3\n"])), [3]);
}

#[test]
fn a_change_that_both_sides_made_goes_to_the_first_parent() {
    for (parents, expected) in [(&[2, 3], [2, 1, 2, 1, 3]), (&[3, 2], [2, 1, 3, 1, 3])] {
        let versions: &[(&[u64], &str)] = &[
            (&[], "a\nb\n"),
            (&[1], "left\na\nboth\nb\n"),
            (&[1], "a\nboth\nb\nright\n"),
            (parents, "left\na\nboth\nb\nright\n"),
        ];
        assert_eq!(exact(versions), expected);
    }
}

#[test]
fn a_line_that_two_unrelated_files_share_goes_to_the_first_parent() {
    // Each file translates the same messages, and has had many edits since.
    let file = |language: &str, edits: usize| {
        let entry =
            |n| format!("msgid {n}\n{language} {n} {}\n", if n < edits { "new" } else { "old" });
        String::from_iter((0..40).map(entry))
    };
    let texts = [file("uno", 0), file("uno", 40), file("um", 0), file("um", 40)];
    for (parents, first) in [(&[2, 4], 1), (&[4, 2], 3)] {
        for kept in [&texts[1], &texts[3]] {
            let merged = format!("{kept}merged\n");
            let versions: &[(&[u64], &str)] = &[
                (&[], &texts[0]),
                (&[1], &texts[1]),
                (&[], &texts[2]),
                (&[3], &texts[3]),
                (parents, &merged),
            ];
            let shared: Vec<_> = exact(versions).into_iter().step_by(2).take(40).collect();
            assert_eq!(shared, [first; 40]);
        }
    }
}

#[test]
fn a_block_that_was_copied_keeps_its_authors_if_it_scores_enough() {
    let block = "{\nfirst(line);\nsecond(one);\n}\n";
    let (old, new) = (format!("{block}1\n2\n"), format!("{block}1\n2\n{block}"));
    let copy = |options: BlameOptions| authors(options, &in_a_row(&[&old, &new]))[6..].to_vec();
    assert_eq!(copy(BlameOptions::new().follow_moves(true)), [2; 4]);
    assert_eq!(copy(BlameOptions::new().follow_moves(true).move_score(19)), [2; 4]);
    assert_eq!(copy(BlameOptions::new().follow_moves(true).move_score(18)), [1; 4]);
}

#[test]
fn an_original_that_an_earlier_release_folded_is_seen_through_too() {
    // Its four versions add `sys`, `os` and `json`, and then sort and restyle them. The diff of
    // fold revision 1 gave each line the keyword and the line end of another.
    let packed = include_bytes!("../../../testdata/packed/v1-sorted");
    let history = weave_engine::History::unpack([packed.to_vec()]).unwrap();
    let options = BlameOptions::new().ignore_commits([id(4)]);
    let blame = history.version(id(4)).unwrap().blame_with(&options);
    assert_eq!(blame.text(), b"import json;\nimport os;\nimport sys;\n");
    assert_eq!(blame.lines().map(|line| line.version().id().get()).collect::<Vec<_>>(), [3, 2, 1]);
}

#[test]
fn a_merge_that_keeps_both_sides_of_a_line_gives_each_its_own() {
    for (first, second) in [(2, 3), (3, 2)] {
        for parents in [&[2, 3], &[3, 2]] {
            let both = format!("same\n<<<\nport = {first}\n===\nport = {second}\n>>>\n");
            let versions: &[(&[u64], &str)] = &[
                (&[], "same\nport = 1\n"),
                (&[1], "same\nport = 2\n"),
                (&[1], "same\nport = 3\n"),
                (parents, &both),
            ];
            assert_eq!(exact(versions), [1, 4, first, 4, second, 4]);
        }
    }
}

#[test]
fn a_line_that_several_parents_have_goes_to_the_first_that_has_it_there() {
    let texts: Vec<_> = (1..30).map(|n| format!("{}\n{}\n", n / 10, n % 10)).collect();
    let parents: Vec<u64> = (1..30).collect();
    let roots = texts.iter().map(|text| (&[][..], text.as_str()));
    let versions: Vec<_> = roots.chain([(&parents[..], "0\n0\n")]).collect();
    assert_eq!(exact(&versions), [1, 10]);
}

#[test]
fn a_reindented_line_stays_though_a_brace_or_a_blank_line_matched_by_chance() {
    let old = "if (op != BEGIN) {\n  stop();\n}\nkey = copy(next);\nat = after(next);\nend();\n";
    let new = "if (op == PUSH) {\n  key = copy(constant);\n} else if (op != BEGIN) {\n  stop();\n} else {\n  key = copy(next);\n  at = after(next);\n}\nend();\n";
    let authors = spaceless(&[(&[], old), (&[1], new)]);
    assert_eq!([authors[1], authors[5], authors[6]], [2, 1, 1]);

    let old = "a\n  paint(colour);\n  show(colour);\n\nz\n";
    let new = "a\n  check();\n\n  if (valid)\n    paint(colour);\n    show(colour);\nz\n";
    assert_eq!(spaceless(&[(&[], old), (&[1], new)])[3..6], [2, 1, 1]);
    assert_eq!(exact(&[(&[], old), (&[1], new)])[3..6], [2, 2, 2]);
}

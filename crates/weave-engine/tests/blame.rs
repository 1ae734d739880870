//! Who gets the credit for a line.

mod common;

use common::{fold, history_of, id, random_graph};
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

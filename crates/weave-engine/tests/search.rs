//! Searching all that was ever in a file.

mod common;

use std::collections::BTreeSet;

use bstr::ByteSlice;
use common::{fold, history_of, id, random_graph};
use weave_engine::{Match, Version};

fn search<'h>(version: Version<'h>, needle: &str) -> Vec<Match<'h>> {
    version
        .search(|line, found| found.extend(line.find_iter(needle).map(|at| at..at + needle.len())))
}

/// Who added and who removed each match.
fn events(needle: &str, versions: &[(&[u64], &str)]) -> Vec<(u64, Vec<u64>)> {
    let (history, number) = (history_of(versions), |version: &Version<'_>| version.id().get());
    let found = search(history.versions().next_back().unwrap(), needle);
    found
        .iter()
        .map(|one| (number(&one.added_by()), one.removed_by().iter().map(number).collect()))
        .collect()
}

#[test]
fn neighbours_in_weave_order_are_no_match() {
    assert_eq!(events("oldnew", &[(&[], "old\n"), (&[1], "new\n")]), []);
}

#[test]
fn a_match_lasts_through_edits_around_it_and_ends_with_an_edit_within() {
    let versions: &[(&[u64], &str)] = &[
        (&[], "f(a, x, b)\n"),
        (&[1], "f(a, b)\n"),
        (&[2], "g(a, b)\n"),
        (&[3], "g(a, y, b)\n"),
        (&[4], "g(a, b)\n"),
    ];
    assert_eq!(events("a, b", versions), [(2, vec![4]), (5, vec![])]);
}

#[test]
fn a_match_that_only_a_merge_has_is_the_merges() {
    assert_eq!(
        events("x y", &[(&[], "a b\n"), (&[1], "x b\n"), (&[1], "a y\n"), (&[2, 3], "x y\n")]),
        [(4, vec![])]
    );
}

#[test]
fn moving_a_line_neither_adds_nor_removes() {
    assert_eq!(events("it", &[(&[], "it\n1\n2\n"), (&[1], "1\n2\nit\n")]), [(1, vec![])]);
}

#[test]
fn search_agrees_with_reading_every_version() {
    for seed in 0..300 {
        let nodes = random_graph(seed, 20);
        let history = fold(&nodes, 0..nodes.len());
        let (head, node) = (history.versions().next_back().unwrap(), nodes.last().unwrap());

        let whole_lines = head.search(|line, found| found.push(0..line.len()));
        let ever = node
            .ancestry
            .iter()
            .flat_map(|&index| nodes[index].text.lines())
            .filter(|line| !line.is_empty());
        assert_eq!(
            whole_lines.iter().map(Match::line).collect::<BTreeSet<_>>(),
            ever.collect(),
            "seed {seed}"
        );

        let found = search(head, "d l");
        let standing = found.iter().filter(|one| one.line_number().is_some()).count();
        assert_eq!(standing, node.text.find_iter("d l").count(), "seed {seed}");
        for one in found {
            assert!(nodes[one.added_by().index()].text.contains_str("d l"));
            assert_eq!(one.line_number().is_none(), !one.removed_by().is_empty(), "seed {seed}");
        }
    }
}

#[test]
fn a_line_that_two_branches_moved_apart_is_two_matches() {
    let text = |places: &[usize]| -> String {
        let line =
            |n| if places.contains(&n) { format!("needle(now);\n{n}\n") } else { format!("{n}\n") };
        (0..20).map(line).collect()
    };
    let texts = [&[0][..], &[10], &[19], &[10, 19], &[19]].map(text);
    let parents: [&[u64]; 5] = [&[], &[1], &[1], &[2, 3], &[4]];
    let history =
        history_of(&Vec::from_iter(parents.into_iter().zip(texts.iter().map(String::as_str))));
    let rows = |head| {
        let found = search(history.version(id(head)).unwrap(), "needle");
        assert!(found.iter().all(|one| one.added_by().id() == id(1)));
        Vec::from_iter(found.iter().map(|one| (one.line_number(), one.removed_by().len())))
    };
    assert_eq!(rows(4), [(Some(11), 0), (Some(21), 0)]);
    assert_eq!(rows(5), [(None, 1), (Some(20), 0)]);
}

#[test]
fn the_matches_that_stand_are_those_of_a_plain_search() {
    for seed in 0..300 {
        let nodes = random_graph(seed, 24);
        let history = fold(&nodes, 0..nodes.len());
        for needle in ["line", "a", "and more"] {
            let found = search(history.version(nodes[23].id).unwrap(), needle);
            let lines = (1..).zip(nodes[23].text.split(|&byte| byte == b'\n'));
            let plain =
                lines.flat_map(|(number, line)| line.find_iter(needle).map(move |_| number));
            assert!(found.iter().filter_map(|one| one.line_number()).eq(plain), "seed {seed}");
        }
    }
}

#[test]
fn text_that_a_version_holds_is_never_ruled_out() {
    for seed in 0..100 {
        let nodes = random_graph(seed, 16);
        let history = fold(&nodes, 0..nodes.len());
        for len in [2, 5, 11, 70] {
            for piece in nodes.iter().flat_map(|node| node.text.windows(len).step_by(3)) {
                assert!(history.may_contain(piece), "seed {seed}: {:?}", piece.as_bstr());
            }
        }
    }
    let history = history_of(&[(&[], "f(a, x, b)\n"), (&[1], "f(a, b)\n")]);
    assert!(history.may_contain(b"(a, b)") && history.may_contain(b""));
    assert!(!history.may_contain(b"(b, a)") && !history.may_contain(b"f(x"));
}

#[test]
fn an_ended_branch_gives_only_what_it_added() {
    let history = history_of(&[
        (&[], "it moves\n1\n2\nit goes\n3\n"),
        (&[1], "1\n2\n3\nit moves\nit passes\n4\nit stays\n"),
        (&[2], "1\n2\n3\nit moves\n4\nit stays\n"),
        (&[1], ""),
    ]);
    let version = |number| history.version(id(number)).unwrap();
    let found = version(3).search_ended(
        version(4),
        |each| each == version(1),
        |line, found| found.extend(line.find("it").map(|at| at..at + 2)),
    );
    let rows = found.iter().map(|one| (one.line(), one.removed_by(), one.line_number()));
    let expected: [(&[u8], &[_], _); 2] =
        [(b"it passes", &[version(3)], None), (b"it stays", &[version(4)], None)];
    assert_eq!(Vec::from_iter(rows), expected);
}

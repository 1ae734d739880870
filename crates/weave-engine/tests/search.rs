//! Searching all that was ever in a file.

mod common;

use std::collections::BTreeSet;

use bstr::ByteSlice;
use common::{fold, history_of, random_graph};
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

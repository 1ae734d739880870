//! Full exports, and the union of histories.

mod common;

use common::{Node, fold, history_of, id, random_graph};
use weave_engine::{BlameOptions, Commit, CommitId, Error, History, Syntax, Version, Weave, blob};

fn ids(history: &History) -> Vec<CommitId> {
    history.versions().map(Version::id).collect()
}

fn full(history: &History) -> Vec<u8> {
    let mut bytes = Vec::new();
    history.export_full(&ids(history), &mut bytes).unwrap();
    bytes
}

fn import(bytes: &[u8]) -> Result<History, Error> {
    History::import_full(&Weave::parse(bytes)?)
}

fn ancestry(nodes: &[Node], head: usize) -> History {
    fold(nodes, nodes[head].ancestry.iter().copied())
}

/// Checks that each version of `part` has the same text, details, parents and blame in `whole`.
fn assert_within(part: &History, whole: &History) {
    let authors = |version: Version<'_>| {
        [false, true].map(|see_through| {
            let options = BlameOptions::new().ignore_space(see_through).follow_moves(see_through);
            Vec::from_iter(version.blame_with(&options).lines().map(|line| line.version().id()))
        })
    };
    for version in part.versions() {
        let other = whole.version(version.id()).unwrap();
        assert_eq!((version.text(), version.commit()), (other.text(), other.commit()));
        assert!(version.parents().map(Version::id).eq(other.parents().map(Version::id)));
        assert_eq!(authors(version), authors(other));
    }
}

#[test]
fn an_import_has_all_that_was_exported_and_other_readers_see_the_plain_blob() {
    for seed in 0..40 {
        let nodes = random_graph(seed, 25);
        let history = fold(&nodes, 0..nodes.len());
        let bytes = full(&history);
        let again = History::unpack([import(&bytes).unwrap().pack(0)]).unwrap();
        assert_within(&history, &again);
        assert_eq!((ids(&again).last(), full(&again)), (ids(&history).last(), bytes.clone()));

        let (weave, mut plain, mut read) = (Weave::parse(&bytes).unwrap(), Vec::new(), Vec::new());
        history.export(&mut plain).unwrap();
        blob::merge(&mut read, &weave, &weave, None).unwrap();
        assert_eq!(read, plain);
        assert_eq!(import(&plain).err(), Some(Error::NoGraph));
        assert!(blob::is_full(&weave) && !blob::is_full(&Weave::parse(&plain).unwrap()));

        let (part, mut bytes) = (ancestry(&nodes, 20), Vec::new());
        history.export_full(&ids(&part), &mut bytes).unwrap();
        assert!(bytes == full(&part), "seed {seed}");
    }
    assert!(import(&full(&History::new())).unwrap().is_empty());
}

#[test]
fn no_changed_bit_of_an_export_changes_an_import() {
    let history = fold(&random_graph(1, 5), 0..5);
    let bytes = full(&history);
    for (at, bit) in (0..bytes.len()).flat_map(|at| [(at, 1), (at, 0x20)]) {
        let mut damaged = bytes.clone();
        damaged[at] ^= bit;
        assert!(import(&damaged).is_err(), "bit {bit} at {at}");
    }
}

#[test]
fn an_export_needs_the_parents_and_a_last_version_without_children() {
    let history = history_of(&[(&[], "a\n"), (&[1], "b\n")]);
    for ids in [&[id(2)][..], &[id(2), id(1)]] {
        assert_eq!(history.export_full(ids, &mut Vec::new()), Err(Error::UnknownVersion(id(1))));
    }
}

#[test]
fn uniting_gives_the_same_bytes_in_any_order_and_keeps_every_blame() {
    for seed in 0..40 {
        let nodes = random_graph(seed, 20);
        let [a, b, c] = [17, 18, 19].map(|head| ancestry(&nodes, head));
        let unite = |a: &History, b: &History| a.union(b).unwrap();
        let all = unite(&unite(&a, &b), &c);
        for other in [unite(&a, &unite(&c, &b)), unite(&unite(&c, &a), &b), unite(&all, &a)] {
            assert!(full(&other) == full(&all), "seed {seed}");
        }
        [&a, &b, &c].into_iter().for_each(|part| assert_within(part, &all));
    }
}

#[test]
fn the_last_version_of_a_history_that_has_them_all_stays_the_last() {
    let [left, right] = [2, 3].map(|number| {
        let mut side = history_of(&[(&[], "a\n")]);
        side.add(id(number), &[id(1)], b"b\n").unwrap();
        side
    });
    let (united, mut chosen) = (left.union(&right).unwrap(), right.clone());
    chosen.add(id(2), &[id(1)], b"b\n").unwrap();
    assert_eq!(ids(&united).last(), Some(&id(3)));
    for other in [&left, &right, &united] {
        assert_eq!(ids(&other.union(&chosen).unwrap()).last(), Some(&id(2)));
    }
}

#[test]
fn a_commit_that_comes_with_other_content_is_refused() {
    let ours = history_of(&[(&[], "a b\n"), (&[1], "a\n")]);
    let mut other_message = history_of(&[(&[], "a b\n")]);
    let (hash, mut commit) = (2u64.to_be_bytes(), Commit::default());
    (commit.hash, commit.message) = (&hash, b"other");
    other_message.add_commit(&commit, &[id(1)], b"a\n").unwrap();
    for (theirs, expected) in [
        (history_of(&[(&[], "a b\n"), (&[1], "b\n")]), "text"),
        (history_of(&[(&[], "a b\n"), (&[], "a\n")]), "parents"),
        (other_message, "details"),
    ] {
        let error = ours.union(&theirs).unwrap_err();
        assert!(matches!(error, Error::OtherContent { what, .. } if what == expected), "{error}");
    }
}

#[test]
fn blobs_in_which_one_commit_removes_different_text_do_not_merge() {
    let [a, b] = ["a \n", " b\n"].map(|text| {
        let mut bytes = Vec::new();
        history_of(&[(&[], "a b\n"), (&[1], text)]).export(&mut bytes).unwrap();
        bytes
    });
    let (a, b) = (Weave::parse(&a).unwrap(), Weave::parse(&b).unwrap());
    assert_eq!(blob::merge(&mut Vec::new(), &a, &b, None), Err(Error::DuplicateId(id(2))));
}

#[test]
fn histories_that_folded_a_version_differently_still_unite() {
    // C takes the escape for one token, and plain text for two.
    let [a, b] = [(&b"c"[..], 2), (b"txt", 3)].map(|(extension, number)| {
        let mut side = History::new().with_syntax(Syntax::for_extension(extension));
        side.add(id(1), &[], b"\"\\n\"\n").unwrap();
        side.add(id(number), &[id(1)], format!("\"\\n\"\n{number}\n").as_bytes()).unwrap();
        side
    });
    let united = a.union(&b).unwrap();
    assert_eq!(full(&united), full(&b.union(&a).unwrap()));
    [&a, &b].into_iter().for_each(|part| assert_within(part, &united));
}

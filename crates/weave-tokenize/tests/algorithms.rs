//! The ways of aligning lines, against slow and obvious models.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use weave_tokenize::Algorithm;

fn text(lines: &[u8]) -> Vec<u8> {
    lines.iter().flat_map(|&line| [b'a' + line, b'\n']).collect()
}

/// The lines that `algorithm` keeps, once its script is shown to turn `old` into `new`.
fn kept(algorithm: Algorithm, old: &[u8], new: &[u8]) -> Vec<u8> {
    let (mut made, mut kept, mut done) = (Vec::new(), Vec::new(), 0);
    for edit in algorithm.diff_lines(old, new) {
        kept.extend(&old[done..edit.removed().start]);
        made.extend([&old[done..edit.removed().start], &new[edit.inserted()]].concat());
        done = edit.removed().end;
    }
    assert_eq!([&made, &old[done..]].concat(), new, "{algorithm:?}");
    [&kept, &old[done..]].concat()
}

fn longest_common_len(old: &[u8], new: &[u8]) -> usize {
    let mut row = vec![0; new.len() + 1];
    for a in old {
        let above = row.clone();
        for (at, b) in new.iter().enumerate() {
            row[at + 1] = if a == b { above[at] + 1 } else { row[at].max(above[at + 1]) };
        }
    }
    row[new.len()]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn every_script_is_right_and_the_minimal_one_is_shortest(
        old in prop::collection::vec(prop_oneof![0..2u8, 0..12u8], 0..500),
        new in prop::collection::vec(prop_oneof![0..2u8, 8..20u8], 0..500),
    ) {
        let lens = Algorithm::ALL.iter().map(|&it| (it, kept(it, &text(&old), &text(&new)).len() / 2));
        for (algorithm, len) in lens {
            prop_assert!(algorithm != Algorithm::Minimal || len == longest_common_len(&old, &new));
        }
    }
}

#[test]
fn histogram_keeps_the_rarest_lines_where_none_is_unique() {
    let (old, new) = (b"r\nr\n}\n}\n}\n", b"}\n}\n}\nr\nr\n");
    assert_eq!(kept(Algorithm::Histogram, old, new), b"r\nr\n");
    assert_eq!(kept(Algorithm::Patience, old, new), b"}\n}\n}\n");
}

#[test]
fn a_reversed_text_is_past_every_limit_and_still_has_a_script() {
    let lines = Vec::from_iter((0..20_000).map(|number| format!("{number}\n")));
    let reversed = String::from_iter(lines.iter().rev().map(String::as_str));
    for algorithm in [Algorithm::Histogram, Algorithm::Minimal] {
        assert!(!kept(algorithm, lines.concat().as_bytes(), reversed.as_bytes()).is_empty());
    }
}

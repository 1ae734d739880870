//! The histories behind the golden files in `testdata/bzr`.

use weave_benches::Rng;

use super::history::{Add, History};
use super::random;

/// A name, the indexes of the parents, and a text.
type Row = (&'static [u8], &'static [usize], &'static [u8]);

const LINE_ENDS: &[Row] = &[
    (b"unix", &[], b"one\ntwo\nthree\n"),
    (b"dos", &[0], b"one\r\ntwo\r\nthree\r\n"),
    (b"mac", &[0], b"one\rtwo\rthree\r"),
    (b"unfinished", &[0], b"one\ntwo\nthree"),
    (b"longer", &[3], b"one\ntwo\nthree\nfour"),
    (b"mixed", &[1, 4], b"one\r\n\n\r\nfour"),
];

const ROOTS: &[Row] = &[
    (b"empty", &[], b""),
    (b"left", &[], b"left\nshared\n"),
    (b"right", &[], b"shared\nright\n"),
    (b"joined", &[0, 1, 2], b"left\nshared\nright\n"),
    (b"emptied", &[3], b""),
    (b"restored", &[4, 4], b"left\nshared\nright\n"),
];

const BYTES: &[Row] = &[
    (b"", &[], b"W\n}\n{ 0\n. dot\n, comma\n"),
    (b"caf\xe9 \r", &[0], b"W\n\0\xff\xfe\n{ 0\n, comma\n"),
    (b"\x1b[31m\xe2\x98\x83", &[0], b"w\nW\n}\n\x1b]0;title\x07\n"),
];

/// The deletions of `a1` and `b1` overlap, and cross the end of an insertion.
const CRISS_CROSS: &[Row] = &[
    (b"root", &[], b"one\ntwo\nthree\nfour\nfive\n"),
    (b"base", &[0], b"one\ntwo\n2.1\n2.2\nthree\nfour\nfive\n"),
    (b"a1", &[1], b"one\ntwo\n2.1\nfour\nfrom a\nfive\n"),
    (b"b1", &[1], b"zero\none\ntwo\n2.1\n2.2\nfive\nfrom b\n"),
    (b"a2", &[2, 3], b"zero\none\ntwo\n2.1\nfrom a\nfive\n"),
    (b"b2", &[3, 2], b"zero\nONE\ntwo\n2.1\nfive\nfrom b\n"),
    (b"late", &[0], b"one\ntwo\nthree\n4\nfive\n"),
];

pub(crate) fn samples() -> Vec<History> {
    vec![
        sample("empty", &[]),
        sample("line-ends", LINE_ENDS),
        sample("roots", ROOTS),
        sample("bytes", BYTES),
        sample("criss-cross", CRISS_CROSS),
        random::generate("random".into(), Rng::new(1), 40),
    ]
}

/// Merges every pair of versions.
fn sample(name: &str, rows: &[Row]) -> History {
    let adds = rows.iter().map(|&(name, parents, text)| Add {
        name: name.into(),
        parents: parents.into(),
        text: text.into(),
    });
    let merges = (0..rows.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    History { name: name.into(), adds: adds.collect(), merges: merges.collect() }
}

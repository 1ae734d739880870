//! The columnar weave, from its integers up to blame. Each group has a plain operation on the same
//! bytes beside it, so that a result reads as a ratio.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use weave_benches::{Revision, Rng, code_history};
use weave_core::zint;
use weave_engine::{CommitId, History, Syntax, Weave, blob};

fn id(index: usize) -> CommitId {
    CommitId::new(Rng::new(index as u64).bits())
}

fn c() -> Syntax {
    Syntax::for_extension(b"c")
}

fn fold(revisions: &[Revision]) -> History {
    let mut history = History::new().with_syntax(c());
    for (index, revision) in revisions.iter().enumerate() {
        let parents: Vec<_> = revision.parents.iter().copied().map(id).collect();
        history.add(id(index), &parents, &revision.text).unwrap();
    }
    history
}

/// Measures each of `cases` as a pass over `bytes` bytes.
fn compare<const N: usize>(
    criterion: &mut Criterion,
    name: &str,
    bytes: usize,
    cases: [(&str, &mut dyn FnMut()); N],
) {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Bytes(bytes as u64));
    for (name, case) in cases {
        group.bench_function(name, |bencher| bencher.iter(&mut *case));
    }
}

/// A case that refills one buffer, so that no allocation is measured.
fn refill(mut fill: impl FnMut(&mut Vec<u8>)) -> impl FnMut() {
    let mut buffer = Vec::new();
    move || {
        buffer.clear();
        fill(black_box(&mut buffer));
    }
}

fn keep<T>(value: T) {
    black_box(value);
}

fn integers(criterion: &mut Criterion) {
    let mut rng = Rng::new(1);
    let values: Vec<_> = (0..200_000).map(|_| rng.below(2000) as u64).collect();
    let encode = || values.iter().copied().collect::<zint::Encoder>();
    let encoded = encode();
    compare(
        criterion,
        "zint",
        encoded.as_bytes().len(),
        [
            ("copy", &mut refill(|into| into.extend_from_slice(encoded.as_bytes()))),
            ("encode", &mut || keep(encode())),
            ("decode", &mut || keep(zint::Decoder::new(encoded.as_bytes()).flatten().sum::<u64>())),
        ],
    );
}

fn weave(criterion: &mut Criterion) {
    let revisions = code_history(1, 7000, 1700);
    let (history, last) = (fold(&revisions), revisions.len() - 1);
    let (old, new) = (&revisions[last - 1].text, &revisions[last].text);
    compare(
        criterion,
        "lex",
        new.len(),
        [
            ("split at spaces", &mut || keep(new.split(u8::is_ascii_whitespace).count())),
            ("lex", &mut || keep(c().lex(new).count())),
        ],
    );
    compare(
        criterion,
        "diff",
        new.len(),
        [
            ("hash each line", &mut || {
                new.split(|&byte| byte == b'\n').map(weave_tokenize::raphash).for_each(keep)
            }),
            ("neighbours", &mut || keep(weave_tokenize::diff(old, new, c()))),
            ("first and last", &mut || keep(weave_tokenize::diff(&revisions[0].text, new, c()))),
        ],
    );
    compare(
        criterion,
        "fold",
        revisions.iter().map(|revision| revision.text.len()).sum(),
        [
            ("hash each version", &mut || {
                revisions.iter().for_each(|it| keep(weave_tokenize::raphash(&it.text)))
            }),
            ("fold", &mut || keep(fold(&revisions))),
        ],
    );

    let version = |index: usize| history.version(id(index)).unwrap();
    let merge = revisions.iter().rev().find(|revision| revision.parents.len() == 2).unwrap();
    let blobs = [merge.parents[0], merge.parents[1], last].map(|index| {
        let mut blob = Vec::new();
        version(index).export(&mut blob).unwrap();
        blob
    });
    let [left, right, whole] = blobs.each_ref().map(|blob| Weave::parse(blob).unwrap());
    compare(
        criterion,
        "merge",
        blobs[0].len(),
        [
            ("copy", &mut refill(|into| into.extend_from_slice(&blobs[0]))),
            ("parse", &mut || keep(Weave::parse(&blobs[0]))),
            ("merge", &mut refill(|into| blob::merge(into, &left, &right, None).unwrap())),
        ],
    );
    let [middle, branch] = [last / 2, merge.parents[1]]
        .map(|at| blob::scope(&whole, version(at).ancestry().map(|it| it.id())));
    compare(
        criterion,
        "produce",
        whole.text().len(),
        [
            ("copy", &mut refill(|into| into.extend_from_slice(whole.text()))),
            ("alive", &mut refill(|into| blob::alive(into, &whole))),
            ("middle", &mut refill(|into| blob::produce(into, &whole, &middle))),
            ("branch", &mut refill(|into| blob::produce(into, &whole, &branch))),
            ("from a history", &mut || keep(version(last).text())),
        ],
    );
    compare(
        criterion,
        "blame",
        whole.text().len(),
        [
            ("produce", &mut || keep(version(last).text())),
            ("blame", &mut || keep(version(last).blame())),
            ("with original numbers", &mut || keep(version(last).blame().original_line_numbers())),
        ],
    );
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = integers, weave
}
criterion_main!(benches);

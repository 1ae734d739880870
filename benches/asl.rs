//! The ASL log beside plain buffered writes and reads of the same bytes, in the page cache.
//!
//! After Criterion's report comes a table of each case's fastest run, and its ratio to its peer's.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::hint::black_box;
use std::io::{BufReader, BufWriter, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use asl_log::{AddSegment, Body, Entry, Options, Reader, Seal, StreamReader, Tombstone};
use criterion::{Criterion, SamplingMode, Throughput};
use weave_benches::Rng;

const BATCH: usize = 1000;

const PLAIN_WRITE: &str = "plain write";
const PLAIN_READ: &str = "plain read";

/// Segments that are added, described and sealed, and a tombstone for every second one.
fn entries(count: usize) -> Vec<Entry<'static>> {
    let mut rng = Rng::new(1);
    let segment = |n: u64| {
        let note = Body::Custom { kind: 0x1000, data: &[b'x'; 48][..8 + rng.below(41)] };
        let hidden = Tombstone::new(std::array::from_fn(|_| rng.bits() as u8));
        let bodies =
            [AddSegment::new(n, 100).into(), note, Seal::new(n, n, n).into(), hidden.into()];
        bodies.into_iter().take(3 + n as usize % 2).map(move |body| Entry::new(n, body))
    };
    (1..).flat_map(segment).take(count).collect()
}

fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    black_box(work());
    start.elapsed()
}

/// A name, the name of its peer, and one run, which returns the time of the part that counts.
type Case<'a> = (&'static str, &'static str, &'a dyn Fn() -> Duration);

fn compare(criterion: &mut Criterion, records: usize, cases: &[Case<'_>]) {
    let mut group = criterion.benchmark_group(format!("asl/{records} records"));
    group.throughput(Throughput::Elements(records as u64)).sampling_mode(SamplingMode::Flat);
    let mut fastest = BTreeMap::new();
    for &(name, _, run) in cases {
        group.bench_function(name, |bencher| {
            let best = fastest.entry(name).or_insert(Duration::MAX);
            bencher.iter_custom(|runs| {
                (0..runs).map(|_| run()).inspect(|&time| *best = time.min(*best)).sum()
            });
        });
    }
    group.finish();
    for (name, peer, _) in cases {
        let (Some(time), Some(peer_time)) = (fastest.get(name), fastest.get(peer)) else {
            continue;
        };
        let (seconds, ratio) = (time.as_secs_f64(), time.div_duration_f64(*peer_time));
        let (ms, rate) = (seconds * 1e3, records as f64 / seconds / 1e6);
        println!("{name:<18}{ms:>8.3} ms{rate:>7.1} M records/s{ratio:>6.2} x {peer}");
    }
}

fn measure(criterion: &mut Criterion, dir: &Path, count: usize) {
    let entries = entries(count);
    let log = Options::new().encode(entries.iter().copied()).unwrap();
    let mut starts: Vec<_> =
        Reader::new(&log).unwrap().map(|record| record.unwrap().offset() as usize).collect();
    starts.push(log.len());
    let (stored, scratch) = (dir.join("stored"), dir.join("scratch"));
    fs::write(&stored, &log).unwrap();
    println!("\n{count} records in {} bytes", log.len());

    let plain_write = || {
        let mut file = BufWriter::new(File::create_new(&scratch).unwrap());
        let time = timed(|| {
            starts.windows(2).for_each(|at| file.write_all(&log[at[0]..at[1]]).unwrap());
            file.flush().unwrap();
        });
        fs::remove_file(&scratch).unwrap();
        time
    };
    let append = || {
        let mut writer = Options::new().open(&scratch).unwrap();
        let append = |batch: &[Entry<'_>]| writer.append_batch(batch.iter().copied()).unwrap();
        let time = timed(|| entries.chunks(BATCH).for_each(append));
        fs::remove_file(&scratch).unwrap();
        time
    };
    let plain_read = || {
        let (mut file, mut record) = (BufReader::new(File::open(&stored).unwrap()), [0; 128]);
        file.read_exact(&mut record[..starts[0]]).unwrap();
        timed(|| {
            for at in starts.windows(2) {
                file.read_exact(black_box(&mut record[..at[1] - at[0]])).unwrap();
            }
        })
    };
    let stream = || StreamReader::new(File::open(&stored).unwrap()).unwrap();
    let slice = || Reader::new(black_box(&log)).unwrap();
    let one_in_1000 = |record: &asl_log::Record<'_>| record.id().is_multiple_of(1000);
    let cases: [Case<'_>; _] = [
        (PLAIN_WRITE, PLAIN_WRITE, &plain_write),
        ("batched append", PLAIN_WRITE, &append),
        (PLAIN_READ, PLAIN_READ, &plain_read),
        ("replay a file", PLAIN_READ, &|| timed(|| stream().replay().unwrap())),
        ("replay a slice", PLAIN_READ, &|| timed(|| slice().replay().unwrap())),
        ("scan a slice", PLAIN_READ, &|| timed(|| slice().map(Result::unwrap).last())),
        ("select in a slice", PLAIN_READ, &|| timed(|| slice().select(one_in_1000).last())),
    ];
    compare(criterion, count, &cases);
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let dir = tempfile::tempdir().unwrap();
    for count in [15_000, 1_000_000] {
        measure(&mut criterion, dir.path(), count);
    }
}

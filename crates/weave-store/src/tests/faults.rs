//! Every write, sync and rename fails in turn, with and without a loss of power afterwards.

use std::sync::Arc;

use weave_engine::{CommitId, History, Signature};

use super::simulated::{Fault, Simulated};
use crate::{Draft, Effort, Error, Kind, Result, Store, Update};

const CRASHES: u64 = 4;

fn open(disk: &Simulated) -> Store {
    let dir = std::path::absolute("/project/store").unwrap();
    Store::open_on(Arc::new(disk.clone()), dir).expect("the store always opens")
}

/// Version `n` of a file. Most add a line, and some so many that the base is rewritten.
fn text(n: usize) -> Vec<u8> {
    let lines = 200 + n + n / 5 * 100;
    (0..lines).flat_map(|line| format!("line {line} of {}\n", line * line).into_bytes()).collect()
}

fn commit(store: &Store, path: &[u8], n: usize) -> Result<()> {
    store.commit(path, &Draft::new(&text(n), Signature::new(b"A", b"a", 0, 0))).map(drop)
}

/// How many versions `path` has, after checking that each is whole.
fn versions(store: &Store, path: &[u8]) -> usize {
    let history = store.load(Kind::Original, path).unwrap().map(|(_, history)| history);
    let texts = history.iter().flat_map(History::versions).map(|version| version.text());
    texts.enumerate().inspect(|(n, found)| assert!(*found == text(*n))).count()
}

fn save_derived(store: &Store) -> Result<()> {
    let mut history = History::new();
    history.add(CommitId::new(1), &[], &text(0))?;
    store.publish([Update::new(b"cached", &history, b"note")?]).map(drop)
}

/// A disk with `count` versions of `a`, and two of `b` unless that count is 0.
fn disk_with(count: usize) -> Simulated {
    let disk = Simulated::default();
    let store = open(&disk);
    (0..count).for_each(|n| commit(&store, b"a", n).unwrap());
    (0..count.min(1) * 2).for_each(|n| commit(&store, b"b", n).unwrap());
    disk
}

/// Runs `operation` under each fault. `check` then gets each state that the disk can be left in,
/// and whether the operation reported success.
fn under_every_fault(
    start: &Simulated,
    operation: impl Fn(&Store) -> Result<()>,
    check: impl Fn(&Simulated, bool),
) {
    let clean = start.fork(Fault::None);
    operation(&open(&clean)).unwrap();
    let full =
        [0, 1, 40, 100, 200, 400, 600, 900, 1500].map(|room| Fault::Capacity(start.used() + room));
    let faults = (0..=clean.changes()).flat_map(|at| [Fault::Once(at), Fault::From(at)]);
    let mut failures = 0;
    for fault in faults.chain(full) {
        println!("{fault:?}");
        let disk = start.fork(fault);
        let result = operation(&open(&disk));
        assert!(matches!(result, Ok(()) | Err(Error::Write { .. })), "{result:?}");
        failures += usize::from(result.is_err());
        check(&disk.fork(Fault::None), result.is_ok());
        let seeds = (0..CRASHES).map(|n| n * (1 + disk.changes() as u64));
        seeds.for_each(|seed| check(&disk.crash(seed), result.is_ok()));
    }
    assert!(failures > clean.changes() / 2, "the faults took effect");
}

/// Checks that the store takes one more commit to `a`, which then survives a crash.
fn goes_on(disk: &Simulated) {
    let count = versions(&open(disk), b"a");
    commit(&open(disk), b"a", count).unwrap();
    let store = open(&disk.crash(0));
    assert_eq!(versions(&store, b"a"), count + 1);
    assert!(store.verify().unwrap().problems().iter().all(Error::is_rebuildable));
}

fn commit_survives_faults(start: &Simulated) {
    let [a, b] = [b"a", b"b"].map(|path| versions(&open(start), path));
    under_every_fault(
        start,
        |store| commit(store, b"a", a),
        |disk, acknowledged| {
            let found = versions(&open(disk), b"a");
            assert!(found == a + 1 || (found == a && !acknowledged));
            assert_eq!(versions(&open(disk), b"b"), b);
            goes_on(disk);
        },
    );
}

#[test]
fn the_first_commit_is_whole_or_absent() {
    commit_survives_faults(&disk_with(0));
}

#[test]
fn the_first_commit_makes_durable_what_a_derived_save_created() {
    let disk = Simulated::default();
    save_derived(&open(&disk)).unwrap();
    commit_survives_faults(&disk);
}

#[test]
fn a_commit_that_writes_a_delta_or_a_base_is_whole_or_absent() {
    for (count, writes_delta) in [(1, true), (2, true), (5, false)] {
        let entry = open(&disk_with(count + 1)).entry(Kind::Original, b"a").unwrap().unwrap();
        assert_eq!(entry.delta.is_some(), writes_delta);
        commit_survives_faults(&disk_with(count));
    }
}

#[test]
fn a_commit_that_compacts_the_log_is_whole_or_absent() {
    let disk = disk_with(1);
    let log_size = |disk| {
        let store = open(disk);
        let shelf = store.shelf(Kind::Original, b"");
        shelf.read(&shelf.log_file()).unwrap().unwrap().len()
    };
    let before = (1..100).find_map(|n| {
        let (before, size) = (disk.fork(Fault::None), log_size(&disk));
        commit(&open(&disk), b"a", n).unwrap();
        (log_size(&disk) < size).then_some(before)
    });
    commit_survives_faults(&before.expect("the log is compacted"));
}

#[test]
fn a_commit_after_a_killed_one_loses_nothing() {
    let start = disk_with(2);
    let clean = start.fork(Fault::None);
    commit(&open(&clean), b"a", 2).unwrap();
    // The last few changes leave records that the next writer can read but that are not synced.
    for at in clean.changes() - 5..clean.changes() {
        let killed = start.fork(Fault::From(at));
        _ = commit(&open(&killed), b"a", 2);
        under_every_fault(
            &killed,
            |store| commit(store, b"b", 2),
            |disk, acknowledged| {
                assert!(versions(&open(disk), b"a") >= 2);
                assert!(versions(&open(disk), b"b") >= 2 + usize::from(acknowledged));
            },
        );
    }
}

#[test]
fn gc_loses_nothing() {
    let start = disk_with(3);
    save_derived(&open(&start)).unwrap();
    // The simulated disk has no locks, and the changes must come in one order.
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    under_every_fault(
        &start,
        |store| one_thread.install(|| store.gc(Effort::Fast)).map(drop),
        |disk, _| {
            assert_eq!([b"a", b"b"].map(|path| versions(&open(disk), path)), [3, 2]);
            goes_on(disk);
        },
    );
}

#[test]
fn a_removal_is_complete_or_has_not_happened() {
    under_every_fault(
        &disk_with(3),
        |store| store.remove(Kind::Original, b"b").map(drop),
        |disk, acknowledged| {
            let found = versions(&open(disk), b"b");
            assert!(found == 0 || (found == 2 && !acknowledged));
            goes_on(disk);
        },
    );
}

#[test]
fn a_renamed_history_has_exactly_one_of_its_paths() {
    under_every_fault(
        &disk_with(3),
        |store| store.rename(b"b", b"c"),
        |disk, acknowledged| {
            let found = [b"b", b"c"].map(|path| versions(&open(disk), path));
            assert!(found == [0, 2] || (found == [2, 0] && !acknowledged));
            goes_on(disk);
        },
    );
}

#[test]
fn a_renaming_over_another_history_replaces_it_or_leaves_both() {
    let start = disk_with(3);
    commit(&open(&start), b"c", 0).unwrap();
    under_every_fault(
        &start,
        |store| store.rename_replacing(b"b", b"c"),
        |disk, acknowledged| {
            let found = [b"b", b"c"].map(|path| versions(&open(disk), path));
            assert!(found == [0, 2] || (found == [2, 1] && !acknowledged));
        },
    );
}

#[test]
fn an_import_that_merges_is_whole_or_absent() {
    let (_, longer) = open(&disk_with(4)).load(Kind::Original, b"a").unwrap().unwrap();
    for count in [0, 2] {
        under_every_fault(
            &disk_with(count),
            |store| store.import_merging(b"a", &longer).map(drop),
            |disk, acknowledged| {
                let found = versions(&open(disk), b"a");
                assert!(found == 4 || (found == count && !acknowledged));
                goes_on(disk);
            },
        );
    }
}

#[test]
fn a_note_is_set_or_not_and_costs_no_version() {
    under_every_fault(
        &disk_with(3),
        |store| store.set_note(b"b", b"note"),
        |disk, acknowledged| {
            let entry = open(disk).entry(Kind::Original, b"b").unwrap().unwrap();
            assert!(entry.note() == b"note" || (entry.note().is_empty() && !acknowledged));
            assert_eq!(versions(&open(disk), b"b"), 2);
            goes_on(disk);
        },
    );
}

#[test]
fn a_write_that_stores_wrong_bytes_costs_no_earlier_version() {
    let one_thread = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    type Operation<'a> = &'a dyn Fn(&Store) -> Result<()>;
    let operations: [Operation; 3] =
        [&|store| commit(store, b"a", 5), &|store| store.rename(b"a", b"c"), &|store| {
            one_thread.install(|| store.gc(Effort::Fast)).map(drop)
        }];
    let start = disk_with(5);
    for operation in operations {
        let clean = start.fork(Fault::None);
        operation(&open(&clean)).unwrap();
        let mut noticed = 0;
        for at in 0..clean.changes() {
            let disk = start.fork(Fault::Garble(at));
            let result = operation(&open(&disk));
            noticed += usize::from(result.is_err());
            let store = open(&disk.fork(Fault::None));
            store.repair().unwrap();
            assert!(versions(&store, b"a").max(versions(&store, b"c")) >= 5, "{at}: {result:?}");
        }
        assert!(noticed >= 2, "both a segment and a log were garbled");
    }
}

#[test]
fn a_memo_is_the_old_one_the_new_one_or_absent() {
    let start = disk_with(2);
    save_derived(&open(&start)).unwrap();
    open(&start).put_memo(b"cached", "name", b"old").unwrap();
    under_every_fault(
        &start,
        |store| store.put_memo(b"cached", "name", b"new"),
        |disk, _| {
            let memo = open(disk).memo(b"cached", "name").unwrap();
            assert!(matches!(memo.as_deref(), None | Some(b"old" | b"new")));
            goes_on(disk);
        },
    );
}

#[test]
fn purging_derived_histories_costs_no_original() {
    let start = disk_with(2);
    save_derived(&open(&start)).unwrap();
    under_every_fault(
        &start,
        |store| store.remove_derived().map(drop),
        |disk, _| assert_eq!([b"a", b"b"].map(|path| versions(&open(disk), path)), [2, 2]),
    );
}

#[test]
fn a_failed_derived_save_harms_no_original_and_can_be_repeated() {
    for count in [0, 2] {
        under_every_fault(&disk_with(count), save_derived, |disk, _| {
            let store = open(disk);
            assert_eq!(versions(&store, b"a"), count);
            match store.load(Kind::Derived, b"cached") {
                Ok(Some((_, history))) => history.verify().unwrap(),
                Ok(None) => {}
                Err(error) => assert!(error.is_rebuildable(), "{error}"),
            }
            save_derived(&store).unwrap();
            assert!(store.load(Kind::Derived, b"cached").unwrap().is_some());
        });
    }
}

#[test]
fn derived_saves_sync_nothing_and_reads_change_nothing() {
    let disk = Simulated::default();
    save_derived(&open(&disk)).unwrap();
    assert_eq!(disk.syncs(), 0);

    let read_only = disk.fork(Fault::From(0));
    assert!(open(&read_only).load(Kind::Derived, b"cached").unwrap().is_some());
    assert_eq!(open(&read_only).verify().unwrap().histories(), 1);
    assert_eq!(read_only.changes(), 0);
}

#[test]
fn a_reader_whose_segment_vanishes_reads_its_successor() {
    let store = open(&disk_with(2));
    let looked_up = store.entry(Kind::Original, b"a").unwrap().unwrap();
    let shelf = store.shelf(Kind::Original, b"a");
    commit(&store, b"a", 2).unwrap();
    assert!(shelf.unpack(&looked_up).is_err());
    assert_eq!(shelf.load(looked_up.clone()).unwrap().unwrap().1.len(), 3);
    store.remove(Kind::Original, b"a").unwrap();
    assert!(shelf.load(looked_up).unwrap().is_none());
}

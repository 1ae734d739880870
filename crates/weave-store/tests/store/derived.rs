//! Publishing, extending and collecting derived histories.

use std::fs;

use weave_store::{Effort, Error, Kind, Store, Update};

use crate::{commit_all, files, grow, history, scratch, segments, versions};

fn extend(store: &Store, path: &[u8]) -> Update {
    let (entry, mut history) = store.load(Kind::Derived, path).unwrap().unwrap();
    grow(&mut history);
    Update::extend(&entry, &history, &[7; 500]).unwrap()
}

fn save(store: &Store, path: &[u8], versions: usize) {
    assert_eq!(store.publish([Update::new(path, &history(versions), b"").unwrap()]).unwrap(), 1);
}

#[test]
fn nothing_is_created_until_the_first_save() {
    let (_dir, store) = scratch();
    assert!(store.load(Kind::Derived, b"a").unwrap().is_none());
    assert!(store.entries(Kind::Original).unwrap().is_empty());
    assert!(!store.remove(Kind::Derived, b"a").unwrap());
    assert_eq!(store.gc(Effort::Fast).unwrap().histories(), 0);
    assert_eq!(store.repair().unwrap().set_aside(), None);
    assert_eq!(store.size().unwrap(), 0);
    assert!(!store.dir().exists());
}

#[test]
fn any_bytes_are_a_path_and_none_reaches_the_disk() {
    let (dir, store) = scratch();
    let paths: [&[u8]; 6] = [b"", b"../../escape", b"/abs", b"A", b"a", &[0xff; 5000]];
    for (n, path) in paths.into_iter().enumerate() {
        save(&store, path, n + 1);
        commit_all(&store, path, 0..1);
    }
    for (n, path) in paths.into_iter().enumerate() {
        assert_eq!(versions(&store, Kind::Derived, path), n + 1);
        assert_eq!(versions(&store, Kind::Original, path), 1);
    }
    let listed = store.entries(Kind::Derived).unwrap();
    assert!(listed.iter().map(|entry| entry.path()).eq(paths));
    for file in files(dir.path(), "") {
        let stem = file.file_stem().unwrap().to_str().unwrap();
        assert!(["format", "lock", "log"].contains(&stem) || stem.parse::<u64>().is_ok(), "{stem}");
    }
}

#[test]
fn one_more_version_writes_a_small_delta_and_a_note_writes_no_segment() {
    let (_dir, store) = scratch();
    save(&store, b"a", 5);
    store.publish([extend(&store, b"a")]).unwrap();
    let before = segments(&store);
    let [base, delta] = [0, 1].map(|n| fs::metadata(&before[n]).unwrap().len());
    assert!(delta < base / 4, "{delta} of {base}");

    let entry = store.entry(Kind::Derived, b"a").unwrap().unwrap();
    assert_eq!((entry.versions(), entry.stored_size()), (6, base + delta));
    store.publish([Update::extend(&entry, &history(6), b"new").unwrap()]).unwrap();
    assert_eq!(store.entry(Kind::Derived, b"a").unwrap().unwrap().note(), b"new");
    assert_eq!(segments(&store), before);
    assert_eq!(versions(&store, Kind::Derived, b"a"), 6);
}

#[test]
fn an_update_that_lost_a_race_is_dropped() {
    let (_dir, store) = scratch();
    save(&store, b"a", 5);
    let entry = store.entry(Kind::Derived, b"a").unwrap().unwrap();
    let late = [extend(&store, b"a"), Update::extend(&entry, &history(5), b"stale").unwrap()];
    save(&store, b"a", 2);
    assert_eq!(store.publish(late).unwrap(), 0);
    assert_eq!(versions(&store, Kind::Derived, b"a"), 2);
}

#[test]
fn one_batch_publishes_many_histories() {
    let (_dir, store) = scratch();
    let (one, two) = (history(1), history(2));
    let batch = (0..300).map(|n| Update::new(n.to_string().as_bytes(), &one, b"").unwrap());
    assert_eq!(store.publish(batch.chain(Update::new(b"7", &two, b""))).unwrap(), 301);
    let report = store.verify().unwrap();
    assert_eq!((report.histories(), report.versions()), (300, 301));
    assert_eq!(segments(&store).len(), 300);
}

#[test]
fn a_store_that_is_only_appended_to_stays_small() {
    let (_dir, store) = scratch();
    save(&store, b"a", 1);
    for _ in 1..200 {
        store.publish([extend(&store, b"a")]).unwrap();
        let live = store.entry(Kind::Derived, b"a").unwrap().unwrap().stored_size();
        assert!(store.size().unwrap() < live + 8192);
    }
    assert_eq!(versions(&store, Kind::Derived, b"a"), 200);
}

#[test]
fn the_id_of_a_removed_segment_is_not_used_again() {
    let (_dir, store) = scratch();
    save(&store, b"a", 1);
    let first = segments(&store);
    assert!(store.remove(Kind::Derived, b"a").unwrap());
    assert!(segments(&store).is_empty() && store.entry(Kind::Derived, b"a").unwrap().is_none());
    store.gc(Effort::Fast).unwrap();
    save(&store, b"a", 1);
    assert!(segments(&store) > first);
}

#[test]
fn gc_merges_segments_keeps_notes_and_does_no_work_twice() {
    let (_dir, store) = scratch();
    save(&store, b"a", 5);
    store.publish([extend(&store, b"a")]).unwrap();
    commit_all(&store, b"b", 0..3);
    let foreign = store.dir().join("original/notes.txt");
    fs::write(&foreign, "not ours").unwrap();

    let mut size = store.size().unwrap();
    for effort in [Effort::Fast, Effort::Aggressive] {
        assert_eq!(store.gc(effort).unwrap().versions(), 9);
        assert!(store.size().unwrap() < size);
        size = store.size().unwrap();
    }
    let packed = segments(&store);
    store.gc(Effort::Fast).unwrap();
    assert_eq!((packed.len(), segments(&store)), (2, packed));
    assert_eq!(store.entry(Kind::Derived, b"a").unwrap().unwrap().note(), [7; 500]);
    assert_eq!(versions(&store, Kind::Derived, b"a"), 6);
    assert_eq!(versions(&store, Kind::Original, b"b"), 3);
    assert!(foreign.exists());
}

#[test]
fn a_newer_format_is_refused_and_never_written_to() {
    let (_dir, store) = scratch();
    save(&store, b"a", 1);
    fs::write(store.dir().join("format"), "weave store 2\nmore\n").unwrap();
    let before = files(store.dir(), "");

    let error = Store::open(store.dir()).unwrap_err();
    assert!(
        error.to_string().ends_with("format 2, and this weave knows only format 1; upgrade weave")
    );
    let late = store.publish(Update::new(b"b", &history(1), b""));
    assert!(matches!(late, Err(Error::NewerFormat { found: 2, .. })));
    assert_eq!(files(store.dir(), ""), before);

    fs::write(store.dir().join("format"), "A4").unwrap();
    assert!(matches!(Store::open(store.dir()), Err(Error::UnknownFormat { .. })));
}

#[test]
fn a_store_that_cannot_be_created_reads_as_empty_and_refuses_writes() {
    let (dir, _) = scratch();
    fs::write(dir.path().join("file"), "").unwrap();
    let store = Store::open(dir.path().join("file/store")).unwrap();
    assert!(store.load(Kind::Derived, b"a").unwrap().is_none());
    assert!(matches!(store.publish(Update::new(b"a", &history(1), b"")), Err(Error::Write { .. })));
}

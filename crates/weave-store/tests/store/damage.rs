//! Damage is noticed, stays local, and can be repaired.

use std::fs;
use std::path::Path;

use weave_store::{Draft, Effort, Error, Kind, Repair, Store, Update};

use crate::{author, commit_all, files, history, scratch, segments, versions};

fn flip(file: &Path, at: usize) {
    let mut bytes = fs::read(file).unwrap();
    bytes[at] ^= 0x10;
    fs::write(file, bytes).unwrap();
}

fn save(store: &Store) {
    store.publish([Update::new(b"cached", &history(2), b"").unwrap()]).unwrap();
}

/// Originals `a` and `b`, whose segments are in the order base and delta of `a`, then of `b`.
fn originals() -> (tempfile::TempDir, Store) {
    let (dir, store) = scratch();
    commit_all(&store, b"a", 0..3);
    commit_all(&store, b"b", 0..3);
    assert_eq!(segments(&store).len(), 4);
    (dir, store)
}

fn counts(store: &Store) -> [usize; 2] {
    [b"a", b"b"].map(|path| versions(store, Kind::Original, path))
}

fn losses(repair: &Repair) -> Vec<(&[u8], u64, u64)> {
    repair.losses().iter().map(|loss| (loss.path(), loss.lost(), loss.kept())).collect()
}

#[test]
fn any_changed_byte_of_a_segment_is_noticed_and_named() {
    let (_dir, store) = scratch();
    save(&store);
    let segment = &segments(&store)[0];
    for at in 0..fs::metadata(segment).unwrap().len() as usize {
        flip(segment, at);
        let error = store.load(Kind::Derived, b"cached").err().unwrap();
        assert!(error.is_rebuildable());
        assert!(matches!(&error, Error::DamagedSegment { file, .. } if file == segment));
        flip(segment, at);
    }
    fs::remove_file(segment).unwrap();
    assert!(store.verify().unwrap().problems()[0].to_string().ends_with("it is missing"));
    save(&store);
    assert_eq!(versions(&store, Kind::Derived, b"cached"), 2);
}

#[test]
fn no_changed_byte_of_the_log_loses_an_original_silently() {
    let (_dir, store) = originals();
    let log = store.dir().join("original/log");
    for at in 0..fs::metadata(&log).unwrap().len() as usize {
        flip(&log, at);
        match store.entries(Kind::Original) {
            Ok(entries) => assert!(entries.iter().map(|entry| entry.versions()).eq([3, 3]), "{at}"),
            Err(error) => assert!(matches!(error, Error::DamagedLog { kind: Kind::Original, .. })),
        }
        flip(&log, at);
    }
}

#[test]
fn a_damaged_derived_log_is_replaced_by_a_save_or_by_maintenance() {
    let cures: [fn(&Store); 3] =
        [save, |store| _ = store.gc(Effort::Fast).unwrap(), |store| _ = store.repair().unwrap()];
    for cure in cures {
        let (_dir, store) = originals();
        save(&store);
        flip(&files(&store.dir().join("derived"), "log")[0], 120);
        assert!(store.entry(Kind::Derived, b"cached").unwrap_err().is_rebuildable());
        assert_eq!(counts(&store), [3, 3]);
        cure(&store);
        let report = store.verify().unwrap();
        assert!(report.problems().is_empty());
        let cached = files(&store.dir().join("derived"), ".rwv1");
        assert_eq!(cached.len() as u64, report.histories() - 2);
    }
}

#[test]
fn gc_drops_a_damaged_derived_history_and_keeps_a_damaged_original() {
    let (_dir, store) = originals();
    save(&store);
    let before = segments(&store);
    before[..2].iter().for_each(|segment| flip(segment, 60));
    let report = store.gc(Effort::Fast).unwrap();
    assert!(report.problems().iter().map(Error::is_rebuildable).eq([false, true]));
    assert!(before[..3].iter().map(|segment| segment.exists()).eq([false, true, true]));

    let refused = store.commit(b"a", &Draft::new(b"", author()));
    assert!(matches!(refused, Err(Error::DamagedSegment { kind: Kind::Original, .. })));
    commit_all(&store, b"b", 3..4);
    assert_eq!(versions(&store, Kind::Original, b"b"), 4);
    assert!(store.remove(Kind::Original, b"a").unwrap());
    assert!(store.verify().unwrap().problems().is_empty());
}

#[test]
fn a_lost_log_of_originals_stops_writers_until_it_is_rebuilt() {
    fn cut(log: &Path, len: impl Fn(usize) -> usize) {
        let bytes = fs::read(log).unwrap();
        fs::write(log, &bytes[..len(bytes.len())]).unwrap();
    }
    let harms: [fn(&Path); 5] = [
        |log| flip(log, 200),
        |log| fs::remove_file(log).unwrap(),
        |log| cut(log, |_| 0),
        |log| cut(log, |len| len / 2),
        // Exactly the last write, whose segment looks like the remains of a crash.
        |log| cut(log, |len| len - 379),
    ];
    for harm in harms {
        let (_dir, store) = originals();
        let before = segments(&store);
        harm(&store.dir().join("original/log"));
        let error = store.commit(b"c", &Draft::new(b"", author())).unwrap_err();
        assert!(error.to_string().contains("log is damaged") && !error.is_rebuildable());
        assert!(store.gc(Effort::Fast).map_or(true, |report| !report.problems().is_empty()));
        assert_eq!(store.verify().unwrap().problems().len(), 1);
        assert_eq!(segments(&store), before);

        store.repair().unwrap();
        commit_all(&store, b"b", 3..4);
        assert_eq!(counts(&store), [3, 4]);
    }
}

#[test]
fn no_cut_of_a_compacted_log_hides_an_original() {
    let (_dir, store) = originals();
    store.gc(Effort::Fast).unwrap();
    let log = store.dir().join("original/log");
    let whole = fs::read(&log).unwrap();
    for len in 0..whole.len() {
        fs::write(&log, &whole[..len]).unwrap();
        match store.entries(Kind::Original) {
            Ok(entries) => assert_eq!(entries.len(), 2, "cut to {len} bytes"),
            Err(error) => assert!(matches!(error, Error::DamagedLog { .. })),
        }
    }
    fs::write(&log, &whole[..whole.len() / 2]).unwrap();
    assert!(store.commit(b"a", &Draft::new(b"", author())).is_err());
    store.repair().unwrap();
    assert_eq!(counts(&store), [3, 3]);
}

#[test]
fn repair_keeps_what_is_intact_and_sets_the_rest_aside() {
    // A damaged base takes its delta with it, and a damaged delta leaves the base.
    for (segment, left, moved) in [(0, 0, 2), (1, 1, 1)] {
        let (_dir, store) = originals();
        assert_eq!(store.repair().unwrap().set_aside(), None);
        flip(&segments(&store)[segment], 60);
        let repair = store.repair().unwrap();
        assert_eq!(repair.recovered().len(), left);
        assert_eq!(files(repair.set_aside().unwrap(), ".rwv1").len(), moved);
        assert_eq!(counts(&store), [left, 3]);
        assert_eq!(losses(&repair), [(&b"a"[..], 3 - left as u64, left as u64)]);

        store.gc(Effort::Fast).unwrap();
        assert!(store.verify().unwrap().problems().is_empty());
        assert_eq!(files(repair.set_aside().unwrap(), ".rwv1").len(), moved);
    }
}

#[test]
fn repair_counts_its_losses_without_a_sound_log_too() {
    // The delta of `a` names itself. That of `b` is named by the start of the log, or by nothing.
    for log_is_gone in [false, true] {
        let (_dir, store) = originals();
        commit_all(&store, b"c", 0..1);
        let (log, before) = (store.dir().join("original/log"), segments(&store));
        flip(&before[0], 60);
        flip(&before[3], 60);
        match log_is_gone {
            true => fs::remove_file(&log).unwrap(),
            false => flip(&log, fs::read(&log).unwrap().len() - 150),
        }
        let repair = store.repair().unwrap();
        let expected = [(&b"a"[..], 3, 0), (b"b", 2, 1)];
        assert_eq!(losses(&repair), expected[..if log_is_gone { 1 } else { 2 }]);
        assert_eq!(repair.unknown_segments(), if log_is_gone { 2 } else { 0 });
    }
}

#[test]
fn a_renamed_history_is_recovered_under_its_new_path() {
    let (_dir, store) = originals();
    assert!(matches!(store.rename(b"a", b"b"), Err(Error::Exists(_))));
    assert!(matches!(store.rename_replacing(b"a", b"a"), Err(Error::Exists(_))));
    assert!(matches!(store.rename(b"c", b"d"), Err(Error::NoOriginal(_))));
    store.rename(b"a", b"c").unwrap();
    fs::remove_file(store.dir().join("original/log")).unwrap();
    store.repair().unwrap();
    assert_eq!((counts(&store), versions(&store, Kind::Original, b"c")), ([0, 3], 3));
}

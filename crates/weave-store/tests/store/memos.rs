//! Memos beside derived histories.

use std::fs;

use weave_store::{Effort, Error, Kind, Store, Update};

use crate::{commit_all, files, history, scratch, versions};

fn save(store: &Store, path: &[u8]) {
    store.publish([Update::new(path, &history(2), b"").unwrap()]).unwrap();
    store.put_memo(path, "copies", path).unwrap();
}

#[test]
fn a_memo_is_known_by_its_path_and_name_and_outlasts_a_rebuild() {
    let (_dir, store) = scratch();
    assert_eq!(store.memo(b"a", "copies").unwrap(), None);
    save(&store, b"a");
    store.put_memo(b"a", "../other", b"first").unwrap();
    store.put_memo(b"a", "../other", b"").unwrap();
    store.publish([Update::new(b"a", &history(3), b"").unwrap()]).unwrap();
    store.gc(Effort::Fast).unwrap();
    assert_eq!(store.memo(b"a", "copies").unwrap().unwrap(), b"a");
    assert_eq!(store.memo(b"a", "../other").unwrap().unwrap(), b"");
    assert_eq!(store.memo(b"b", "copies").unwrap(), None);
    assert_eq!(store.memo_sizes().unwrap().iter().sum::<u64>(), 2 * 16 + 1);
}

#[test]
fn a_memo_goes_with_its_history() {
    let (_dir, store) = scratch();
    commit_all(&store, b"a", 0..2);
    [b"a", b"b"].into_iter().for_each(|path| save(&store, path));
    store.put_memo(b"no history", "copies", b"").unwrap();
    store.remove(Kind::Derived, b"a").unwrap();
    assert_eq!(store.memo(b"a", "copies").unwrap(), None);
    store.gc(Effort::Fast).unwrap();
    assert_eq!(files(store.dir(), ".memo").len(), 1);

    store.put_memo(b"", "about all", b"").unwrap();
    store.gc(Effort::Fast).unwrap();
    assert_eq!(files(store.dir(), ".memo").len(), 2);

    assert_eq!(store.remove_derived().unwrap(), 1);
    assert_eq!(files(store.dir(), ".memo").len(), 0);
    assert_eq!(files(&store.dir().join("derived"), ".rwv1").len(), 0);
    assert_eq!(versions(&store, Kind::Original, b"a"), 2);
}

#[test]
fn a_damaged_memo_is_absent_reported_and_cleared_away() {
    let cures: [fn(&Store); 2] =
        [|store| _ = store.gc(Effort::Fast).unwrap(), |store| _ = store.repair().unwrap()];
    for cure in cures {
        let (_dir, store) = scratch();
        save(&store, b"a");
        let file = &files(store.dir(), ".memo")[0];
        let whole = fs::read(file).unwrap();
        for at in 0..whole.len() {
            let mut changed = whole.clone();
            changed[at] ^= 2;
            for bytes in [&changed[..], &whole[..at]] {
                fs::write(file, bytes).unwrap();
                assert_eq!(store.memo(b"a", "copies").unwrap(), None);
                assert!(matches!(store.verify().unwrap().problems(), [Error::DamagedMemo { .. }]));
            }
        }
        cure(&store);
        assert!(!file.exists());
        assert_eq!(versions(&store, Kind::Derived, b"a"), 2);
    }
}

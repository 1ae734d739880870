//! What is made from a private file is private.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use weave_store::{Access, Effort, Kind, Update};

use crate::{commit_all, files, history, scratch, segments};

fn access(dir: &Path, mode: u32) -> Access {
    let file = dir.join("input");
    fs::write(&file, "").unwrap();
    fs::set_permissions(&file, Permissions::from_mode(mode)).unwrap();
    Access::of(&fs::metadata(file).unwrap())
}

fn modes(files: &[PathBuf]) -> Vec<u32> {
    files.iter().map(|file| fs::metadata(file).unwrap().permissions().mode() & 0o777).collect()
}

#[test]
fn a_history_stays_as_private_as_any_of_its_versions() {
    for (input, stored) in [(0o600, 0o600), (0o640, 0o640), (0o604, 0o600)] {
        let (dir, store) = scratch();
        let private = access(dir.path(), input);
        commit_all(&store, b"a", 0..1);
        commit_all(&store.restricted(private), b"a", 1..2);
        commit_all(&store, b"a", 2..3);
        assert_eq!(modes(&segments(&store)[1..]), [stored]);
        store.gc(Effort::Fast).unwrap();
        store.rename(b"a", b"b").unwrap();
        assert_eq!(modes(&segments(&store)), [stored]);
        let entry = store.entry(Kind::Original, b"b").unwrap().unwrap();
        assert_eq!(store.access(&entry).unwrap(), private);
    }
}

#[test]
fn the_remains_of_an_interrupted_write_lend_no_permissions() {
    let (_dir, store) = scratch();
    commit_all(&store, b"a", 0..1);
    fs::write(store.dir().join("original/00000002.rwv1"), "remains").unwrap();
    commit_all(&store.restricted(Access::PRIVATE), b"b", 0..1);
    assert_eq!(modes(&segments(&store)[1..]), [0o600]);
}

#[test]
fn a_memo_is_as_private_as_its_history() {
    let (_dir, store) = scratch();
    let update = Update::new(b"a", &history(1), b"").unwrap();
    store.restricted(Access::PRIVATE).publish([update]).unwrap();
    store.put_memo(b"a", "copies", b"").unwrap();
    assert_eq!(modes(&files(store.dir(), ".memo")), [0o600]);
}

//! Logs in the file system: locks, side files and repair.

use std::path::PathBuf;
use std::{fs, io, thread};

use asl_log::{Error, Fault, Options};
use tempfile::TempDir;

use crate::model::{Verdict, boundaries, custom, read, sample};

fn stored(log: &[u8]) -> (TempDir, PathBuf) {
    let dir = tempfile::tempdir().unwrap();
    let path = dir.path().join("log");
    fs::write(&path, log).unwrap();
    (dir, path)
}

#[test]
fn the_lock_lasts_as_long_as_the_writer() {
    let (_dir, path) = stored(b"");
    let writer = Options::new().open(&path).unwrap();
    assert!(matches!(Options::new().try_open(&path), Err(Error::Locked)));
    assert!(matches!(Options::new().repair(&path), Err(Error::Locked)));
    drop(writer);
    assert!(Options::new().try_open(&path).is_ok());
}

#[test]
fn waiting_writers_take_turns_and_follow_a_replaced_file() {
    let (dir, path) = stored(b"");
    let append_then_compact = || {
        let mut writer = Options::new().open(&path).unwrap();
        writer.append(custom(1, b"")).unwrap();
        if cfg!(unix) {
            let copy = dir.path().join("copy");
            fs::copy(&path, &copy).unwrap();
            fs::rename(&copy, &path).unwrap();
        }
    };
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..10).for_each(|_| append_then_compact()));
        }
    });
    let expected = (1..=40).map(|id| custom(1, b"").id(id)).collect();
    assert_eq!(read(&fs::read(&path).unwrap()), (expected, Verdict::Open));
}

#[test]
fn opening_keeps_each_torn_tail_in_a_side_file_of_its_own() {
    let log = Options::new().encode(sample()).unwrap();
    let (dir, path) = stored(b"");
    let tails = [("log.cut-32", &log[..40]), ("log.cut-32.1", &log[..50])];
    for (name, torn) in tails {
        fs::write(&path, torn).unwrap();
        let cut = Options::new().open(&path).unwrap().recovered().cloned().unwrap();
        assert_eq!(cut.kept_in(), Some(&*dir.path().join(name)));
        assert_eq!(fs::read(&path).unwrap(), log[..32]);
    }
    for (name, torn) in tails {
        assert_eq!(fs::read(dir.path().join(name)).unwrap(), torn[32..]);
    }
}

#[test]
fn a_file_in_append_mode_is_an_error_and_the_log_recovers() {
    let (_dir, path) = stored(b"");
    let file = fs::File::options().read(true).append(true).open(&path).unwrap();
    let error = Options::new().over(file).unwrap().append(custom(1, b"")).unwrap_err();
    assert!(error.to_string().contains("append mode"), "{error}");
    assert_eq!(Options::new().open(&path).unwrap().append(custom(1, b"")).unwrap(), 1);
}

#[test]
fn repair_splits_a_damaged_log_without_losing_a_byte() {
    let mut log = Options::new().encode(sample()).unwrap();
    let third = boundaries(&log)[2];
    log[third + 45] ^= 1;
    let (_dir, path) = stored(&log);

    let cut = Options::new().repair(&path).unwrap().unwrap();
    let tail = cut.tail();
    assert_eq!((tail.offset() as usize, tail.fault()), (third, Fault::Checksum));
    assert_eq!(tail.size() as usize, log.len() - third);
    assert_eq!(fs::read(&path).unwrap(), log[..third]);
    assert_eq!(fs::read(cut.kept_in().unwrap()).unwrap(), log[third..]);
}

#[test]
fn repair_leaves_a_sound_log_alone_and_creates_nothing() {
    let open = Options::new().encode(sample()).unwrap();
    let finished = Options::new().over(open.clone()).unwrap().finish().unwrap();
    for log in [open, finished] {
        let (dir, path) = stored(&log);
        assert_eq!(Options::new().repair(&path).unwrap(), None);
        let missing = Options::new().repair(dir.path().join("missing"));
        assert!(
            matches!(missing, Err(Error::Io(error)) if error.kind() == io::ErrorKind::NotFound)
        );
        assert_eq!(fs::read(&path).unwrap(), log);
        assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 1);
    }
}

#[test]
fn nothing_is_cut_if_it_cannot_be_kept() {
    let log = &Options::new().encode(sample()).unwrap()[..50];
    let dir = tempfile::tempdir().unwrap();
    // The side file's name would be longer than a file system allows.
    let path = dir.path().join("x".repeat(252));
    fs::write(&path, log).unwrap();
    assert!(matches!(Options::new().repair(&path), Err(Error::SideFile { .. })));
    assert_eq!(fs::read(&path).unwrap(), log);
    assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 1);
}

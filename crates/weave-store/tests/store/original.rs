//! Committing, importing, and naming versions.

use weave_engine::{Commit, CommitId, History};
use weave_store::{Draft, Error, Kind, Store, Update, resolve};

use crate::{author, commit_all, history, scratch, versions};

fn commit(store: &Store, text: &str, parents: &[&str]) -> String {
    let parents = parents.iter().map(|name| name.as_bytes());
    let id = store.commit(b"a", &Draft::new(text.as_bytes(), author()).parents(parents)).unwrap();
    id.to_string()
}

fn text_at(history: &History, revision: &str) -> Result<String, Error> {
    Ok(String::from_utf8(resolve(history, revision.as_bytes())?.text()).unwrap())
}

fn load(store: &Store) -> History {
    store.load(Kind::Original, b"a").unwrap().unwrap().1
}

#[test]
fn branches_and_merges_are_reached_by_id_prefix_and_suffix() {
    let (_dir, store) = scratch();
    let root = commit(&store, "root", &[]);
    let left = commit(&store, "left", &["HEAD"]);
    commit(&store, "right", &[&root[..6]]);
    commit(&store, "merge", &[&left, "HEAD", &left]);

    let history = load(&store);
    let upper = left.to_uppercase();
    for (revision, text) in [
        ("HEAD", "merge"),
        ("@^0~0", "merge"),
        ("HEAD^", "left"),
        ("HEAD^2", "right"),
        ("HEAD^2~", "root"),
        ("HEAD~2", "root"),
        (&left[..5], "left"),
        (&upper, "left"),
    ] {
        assert_eq!(text_at(&history, revision).unwrap(), text, "{revision}");
    }
    let (huge, long) = (format!("HEAD~{}", "9".repeat(30)), format!("{left}0"));
    for revision in ["", "~", "12", "head", "HEAD^3", "HEAD~3", "HEAD~x", &left[..3], &huge, &long]
    {
        let error = text_at(&history, revision).unwrap_err();
        assert!(matches!(error, Error::UnknownRevision(name) if name == revision));
    }
}

#[test]
fn a_label_comes_first_and_a_shared_prefix_is_ambiguous() {
    let mut history = History::new();
    let mut parent: Option<CommitId> = None;
    for (last, label) in [(1, "HEAD"), (2, "v~1"), (3, "ababab")] {
        let hash = [[0xab, 0xab, 0xab, last]; 5];
        let mut commit = Commit::default();
        (commit.hash, commit.label) = (hash.as_flattened(), label.as_bytes());
        parent = Some(history.add_commit(&commit, parent.as_slice(), label.as_bytes()).unwrap());
    }
    for (revision, text) in
        [("HEAD", "HEAD"), ("v~1", "v~1"), ("v~1^", "HEAD"), ("ababab", "ababab")]
    {
        assert_eq!(text_at(&history, revision).unwrap(), text);
    }
    assert!(matches!(text_at(&history, "abab~1"), Err(Error::AmbiguousRevision(_))));
}

#[test]
fn a_commit_keeps_its_details_and_its_id_depends_on_them_alone() {
    let draft = Draft::new(b"\xff\0\r\n", author()).message(b"Subject\n\nBody");
    let ids = [&draft, &draft, &draft.clone().message(b"Other")].map(|draft| {
        let (_dir, store) = scratch();
        store.commit(b"a", draft).unwrap()
    });
    assert!(ids[0] == ids[1] && ids[0] != ids[2]);

    let (_dir, store) = scratch();
    let [first, second] = [(); 2].map(|()| store.commit(b"a", &draft).unwrap());
    let history = load(&store);
    let head = resolve(&history, b"HEAD").unwrap();
    let commit = head.commit();
    assert_eq!(head.text(), b"\xff\0\r\n");
    assert_eq!((commit.hash, commit.previous), (second.as_bytes(), first.as_bytes()));
    assert_eq!((commit.message, commit.author.offset_minutes), (&b"Subject\n\nBody"[..], 60));
    assert!(!commit.is_root && resolve(&history, b"HEAD^").unwrap().commit().is_root);
}

#[test]
fn repeating_a_commit_makes_a_new_head() {
    let (_dir, store) = scratch();
    let first = commit(&store, "same", &[]);
    commit(&store, "other", &["HEAD"]);
    assert_ne!(commit(&store, "same", &[]), first);
    assert_eq!(text_at(&load(&store), "HEAD").unwrap(), "same");
}

#[test]
fn an_unknown_parent_commits_nothing() {
    let (_dir, store) = scratch();
    let result = store.commit(b"a", &Draft::new(b"", author()).parents([&b"HEAD"[..]]));
    assert!(matches!(result, Err(Error::UnknownRevision(_))));
    assert!(!store.dir().exists());
}

#[test]
fn an_import_overwrites_only_when_asked_and_can_be_committed_to() {
    let (_dir, store) = scratch();
    store.import(b"a", &history(3)).unwrap();
    assert!(matches!(store.import(b"a", &history(1)), Err(Error::Exists(path)) if path == "a"));
    commit_all(&store, b"a", 3..5);
    assert_eq!(versions(&store, Kind::Original, b"a"), 5);

    store.import_replacing(b"a", &History::new()).unwrap();
    commit_all(&store, b"a", 0..1);
    assert_eq!(versions(&store, Kind::Original, b"a"), 1);
}

#[test]
fn discovery_finds_the_nearest_store() {
    let (dir, _) = scratch();
    let [outer, inner] = [".weave", "a/.weave"].map(|name| dir.path().join(name));
    Store::init(&outer).unwrap();
    Store::init(&inner).unwrap();
    assert_eq!(Store::find_dir(&dir.path().join("a/b/c")), Some(inner));
    assert_eq!(Store::find_dir(&dir.path().join("b")), Some(outer));
}

#[test]
fn an_update_cannot_change_an_original() {
    let (_dir, store) = scratch();
    commit_all(&store, b"a", 0..1);
    let entry = store.entry(Kind::Original, b"a").unwrap().unwrap();
    assert!(matches!(Update::extend(&entry, &history(3), b""), Err(Error::NotDerived(_))));
}

#[cfg(unix)]
#[test]
fn a_store_in_a_shared_directory_can_be_written_by_the_group() {
    use std::fs;
    use std::os::unix::fs::PermissionsExt;

    let (dir, store) = scratch();
    fs::set_permissions(&dir, fs::Permissions::from_mode(0o2770)).unwrap();
    commit_all(&store, b"a", 0..1);
    // Only some systems pass the bit that marks sharing on to new directories.
    let top = [store.dir().to_owned()];
    let below = crate::files(store.dir(), "").into_iter().filter(|_| cfg!(target_os = "linux"));
    for path in top.into_iter().chain(below) {
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o060, 0o060, "{path:?}");
    }
}

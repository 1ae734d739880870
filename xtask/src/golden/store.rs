//! A whole store of each format, frozen: every later release must read it and add to it.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use weave_engine::{CommitId, History, Signature};
use weave_store::{Draft, Effort, Kind, Store, Update, VersionHash, resolve};

use super::Golden;

/// Each version of the committed file: its last line, and the indices of its parents.
const COMMITS: [(&str, &[usize]); 4] =
    [("root", &[]), ("left", &[0]), ("right", &[0]), ("merge", &[2, 1])];
const COMMITTED: &[u8] = b"src/notes.txt";
const CACHED: &[u8] = b"not UTF-8: \xff";

pub(super) fn check(golden: &Golden) -> Result<()> {
    check_frozen(golden, "store/v1", None)?;
    check_frozen(golden, "store/v1-compacted", Some(Effort::Aggressive))?;
    check_memo(golden)
}

fn check_memo(golden: &Golden) -> Result<()> {
    let create = |dir: &Path| Ok(Store::open(dir)?.put_memo(b"f", "name", b"content")?);
    let memo = Store::open(golden.frozen("store/v1-memo", create)?)?.memo(b"f", "name")?;
    ensure!(memo.as_deref() == Some(b"content"), "testdata/store/v1-memo has another memo");
    Ok(())
}

/// Checks a store that was frozen as it was written, or else after a `gc`.
fn check_frozen(golden: &Golden, name: &str, gc: Option<Effort>) -> Result<()> {
    let frozen = golden.frozen(name, |dir| {
        create(dir)?;
        Ok(gc.iter().try_for_each(|&effort| Store::open(dir)?.gc(effort).map(drop))?)
    })?;
    let scratch = tempfile::tempdir()?;
    let ids = create(&scratch.path().join("fresh"))?;
    copy(&frozen, &scratch.path().join("copy"))?;
    let store = Store::open(scratch.path().join("copy"))?;

    read(&store, &ids).with_context(|| format!("testdata/{name}"))?;
    store.commit(b"new", &Draft::new(b"", author()))?;
    store.gc(Effort::Aggressive)?;
    read(&store, &ids).with_context(|| format!("testdata/{name}, after a commit and a gc"))
}

/// Writes bases, deltas, notes and tombstones, and returns the ids of the commits.
fn create(dir: &Path) -> Result<Vec<VersionHash>> {
    let store = Store::init(dir)?;
    let mut ids: Vec<VersionHash> = Vec::new();
    for (line, parents) in COMMITS {
        let hex = |&parent: &usize| ids[parent].to_string();
        let parents: Vec<_> = parents.iter().map(hex).collect();
        let parents = parents.iter().map(String::as_bytes);
        let text = text(line);
        let draft = Draft::new(&text, author()).message(line.as_bytes()).parents(parents);
        ids.push(store.commit(COMMITTED, &draft)?);
    }
    store.commit(b"removed", &Draft::new(b"gone", author()))?;
    store.remove(Kind::Original, b"removed")?;

    let mut history = History::new();
    history.add(CommitId::new(1), &[], &text("first"))?;
    store.publish([Update::new(CACHED, &history, b"old note")?])?;
    let entry = store.entry(Kind::Derived, CACHED)?.context("the history was not published")?;
    history.add(CommitId::new(2), &[CommitId::new(1)], &text("second"))?;
    store.publish([Update::extend(&entry, &history, b"new note")?])?;
    Ok(ids)
}

fn read(store: &Store, ids: &[VersionHash]) -> Result<()> {
    let report = store.verify()?;
    ensure!(report.problems().is_empty(), "{:?}", report.problems());
    ensure!(store.entry(Kind::Original, b"removed")?.is_none(), "a removed history is back");

    let (_, history) = store.load(Kind::Original, COMMITTED)?.context("no committed history")?;
    for (revision, index) in [("HEAD~2", 0), ("HEAD^2", 1), ("HEAD^", 2), ("HEAD", 3)] {
        let (version, line) = (resolve(&history, revision.as_bytes())?, COMMITS[index].0);
        let commit = version.commit();
        ensure!(version.text() == text(line), "{revision} has another text");
        ensure!(
            commit.hash == ids[index].as_bytes(),
            "the same commit as {revision} now gets another id"
        );
        ensure!(
            commit.message == line.as_bytes() && commit.author.offset_minutes == -90,
            "{revision} has other details"
        );
    }

    let (entry, history) = store.load(Kind::Derived, CACHED)?.context("no derived history")?;
    let texts = history.versions().map(|version| version.text());
    ensure!(texts.eq(["first", "second"].map(text)), "the derived history has other texts");
    ensure!(entry.note() == b"new note", "the derived history has another note");
    Ok(())
}

/// What the frozen stores hold, so it must never change.
fn text(last_line: &str) -> Vec<u8> {
    let lines: String = (0..300).map(|n| format!("the square of {n} is {}\r\n", n * n)).collect();
    [lines.as_bytes(), b"\0\xfe\n", last_line.as_bytes()].concat()
}

fn author() -> Signature<'static> {
    Signature::new(b"Author", b"author@example.com", 1_700_000_000, -90)
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_file() {
        return Ok(fs::write(to, fs::read(from)?)?);
    }
    fs::create_dir(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))
    })
}

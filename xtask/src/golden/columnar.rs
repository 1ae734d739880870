//! The columnar weave, hunk records, and the packed form of a history.

use std::fs;

use anyhow::{Result, ensure};
use weave_engine::{Commit, CommitId, FOLD_REVISION, History, Signature, Weave, blob};

use super::Golden;

/// What the frozen files hold, so it must never change. It has two roots, a token that two
/// branches removed, a line that lost its start, and a merge that revives text.
const VERSIONS: [(&[usize], &str); 6] = [
    (&[], "#include <a.h>\nstatic int n = 1; /* é */\nchar *s = \"old\";\n"),
    (&[0], "#include <a.h>\nint n = 2; /* é */\n"),
    (&[0], "#include <a.h>\nstatic int n = 3; /* é */\nchar *s = \"old\";\r\n"),
    (&[], "\0\x01binary"),
    (&[1, 2], "#include <a.h>\nint n = 2; /* é */\nchar *s = \"old\";\r\n"),
    (&[4, 3], "#include <a.h>\nint n = 2; /* é */\nchar *s = \"old\";\r\n\0\x01binary"),
];
const BLAME: [usize; 4] = [0, 1, 2, 3];
/// The packed history is frozen in two parts, of which the first has this many versions.
const BASE_LEN: usize = 3;

fn hash(index: usize) -> [u8; 20] {
    [0xf0 - 0x11 * index as u8; 20]
}

fn id(index: usize) -> CommitId {
    CommitId::from_hash(&hash(index))
}

fn commit(hash: &[u8], index: usize) -> Commit<'_> {
    let mut commit = Commit::default();
    (commit.hash, commit.path, commit.message, commit.is_root) =
        (hash, b"a.c", b"Change", VERSIONS[index].0.is_empty());
    commit.author = Signature::new(b"Author", b"author@example.org", 1_000_000 * index as i64, 330);
    commit
}

fn history(len: usize) -> Result<History> {
    let mut history = History::new();
    for (index, (parents, text)) in VERSIONS.iter().enumerate().take(len) {
        let parents: Vec<_> = parents.iter().copied().map(id).collect();
        history.add_commit(&commit(&hash(index), index), &parents, text.as_bytes())?;
    }
    Ok(history)
}

pub(super) fn check(golden: &Golden) -> Result<()> {
    let (history, mut bytes, mut hunks) = (history(VERSIONS.len())?, Vec::new(), Vec::new());
    history.export(&mut bytes)?;
    let folded = format!("columnar/fold-{FOLD_REVISION}.w");
    let folded = fs::read(golden.frozen(&folded, |path| Ok(fs::write(path, &bytes)?))?)?;
    ensure!(folded == bytes, "folding gives another weave now, so raise FOLD_REVISION");

    let frozen = fs::read(golden.frozen("columnar/v1.w", |path| Ok(fs::write(path, &bytes)?))?)?;
    let weave = Weave::parse(&frozen)?;
    let scope = |index| {
        history
            .version(id(index))
            .map(|head| blob::scope(&weave, head.ancestry().map(|it| it.id())))
    };
    for (index, (_, text)) in VERSIONS.iter().enumerate() {
        let mut produced = Vec::new();
        blob::produce(&mut produced, &weave, &scope(index)?);
        ensure!(
            produced == text.as_bytes(),
            "testdata/columnar/v1.w gives another version {index}"
        );
    }
    blob::emit_diff(&mut hunks, &weave, b"a.c", &scope(0)?, &scope(4)?)?;
    golden.exact("columnar/v1.hunks", &hunks)?;
    check_packed(golden, &history)?;
    check_full(golden, &history)?;
    check_repeat(golden)
}

fn check_full(golden: &Golden, whole: &History) -> Result<()> {
    let frozen = golden.frozen("columnar/v1-full.w", |path| {
        let mut bytes = Vec::new();
        whole.export_full(&Vec::from_iter((0..VERSIONS.len()).map(id)), &mut bytes)?;
        Ok(fs::write(path, bytes)?)
    })?;
    let history = History::import_full(&Weave::parse(&fs::read(frozen)?)?)?;
    check_versions(&history, "testdata/columnar/v1-full.w")
}

/// Format 2: one commit with two versions, whose ids must never change.
fn check_repeat(golden: &Golden) -> Result<()> {
    let hash = hash(0);
    let mut repeat = commit(&hash, 0);
    (repeat.path, repeat.is_repeat) = (b"b.c", true);
    let mut whole = history(1)?;
    whole.add_commit(&repeat, &[], b"int b;\n")?;
    let packed = golden.frozen("packed/v2", |path| Ok(fs::write(path, whole.pack(0))?))?;
    let history = History::unpack([fs::read(packed)?])?;
    history.verify()?;
    let is_whole = history.version(repeat.id())?.commit() == repeat;
    ensure!(is_whole, "testdata/packed/v2 gives another version");
    golden.exact("packed/v2.id", format!("{}\n", repeat.id()).as_bytes())
}

fn check_packed(golden: &Golden, whole: &History) -> Result<()> {
    let base =
        golden.frozen("packed/v1-base", |path| Ok(fs::write(path, history(BASE_LEN)?.pack(0))?))?;
    let rest =
        golden.frozen("packed/v1-rest", |path| Ok(fs::write(path, whole.pack(BASE_LEN))?))?;
    let history = History::unpack([fs::read(base)?, fs::read(rest)?])?;
    check_versions(&history, "testdata/packed")
}

fn check_versions(history: &History, name: &str) -> Result<()> {
    history.verify()?;
    for (index, (_, text)) in VERSIONS.iter().enumerate() {
        let version = history.version(id(index))?;
        let is_whole =
            version.text() == text.as_bytes() && version.commit() == commit(&hash(index), index);
        ensure!(is_whole, "{name} gives another version {index}");
    }
    let blame = history.version(id(VERSIONS.len() - 1))?.blame();
    ensure!(
        blame.lines().map(|line| line.version().id()).eq(BLAME.map(id)),
        "{name} gives another blame"
    );
    Ok(())
}

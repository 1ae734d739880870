//! The columnar format and the engine.

use weave_core::{HunkWriter, Hunks, zint};
use weave_engine::{
    BlameOptions, CommitId, History, Merge, MergeOptions, Scope, Syntax, Weave, blob,
};

const NEW_ID: CommitId = CommitId::new(0x7e57_7e57_7e57);

pub(crate) fn zint(input: &[u8]) -> Option<()> {
    let encoder: zint::Encoder = zint::Decoder::new(input).collect::<Result<_, _>>().ok()?;
    assert_eq!(encoder.as_bytes(), input);
    Some(())
}

pub(crate) fn hunks(input: &[u8]) -> Option<()> {
    for hunk in Hunks::new(input) {
        let (hunk, mut bytes) = (hunk.ok()?, Vec::new());
        let mut writer = HunkWriter::new(&mut bytes, hunk.uri());
        hunk.tokens()
            .for_each(|token| writer.push(token.text(), token.tag(), token.side()).unwrap());
        writer.finish().unwrap();
        assert!(Hunks::new(&bytes).flat_map(|again| again.unwrap().tokens()).eq(hunk.tokens()));
    }
    Some(())
}

pub(crate) fn weave(input: &[u8]) -> Option<()> {
    let weave = Weave::parse(input).ok()?;
    let every =
        |step: usize| blob::scope(&weave, weave.slots().iter().step_by(step).map(|slot| slot.id()));
    let (scopes, mut out): ([Scope; 3], _) = ([every(2), every(3), every(1)], Vec::new());
    weave.project_to_hunks(b"cat:a", &mut out).unwrap();
    blob::emit_diff(&mut out, &weave, b"a", &scopes[0], &scopes[1]).unwrap();
    blob::emit_full(&mut out, &weave, b"a", b"cat", &scopes[2], &scopes[0]).unwrap();
    assert!(Hunks::new(&out).all(|hunk| hunk.is_ok()));
    Merge::of_weave(&weave, &scopes, Syntax::default()).write(&mut out, &MergeOptions::new());

    let (mut text, mut next, mut alive) = (Vec::new(), Vec::new(), Vec::new());
    blob::produce(&mut text, &weave, &scopes[0]);
    text.extend_from_slice(&input[..input.len().min(24)]);
    if blob::next(&mut next, &weave, &text, Syntax::for_extension(b"c"), NEW_ID).is_ok() {
        let next = Weave::parse(&next).unwrap();
        blob::alive(&mut alive, &next);
        assert_eq!(alive, text);
        out.clear();
        if blob::merge(&mut out, &weave, &next, None).is_ok() {
            Weave::parse(&out).unwrap();
        }
    }
    Some(())
}

/// Asks a history everything, and then extends it.
pub(crate) fn exercise(mut history: History) {
    let (is_sound, mut out) = (history.verify().is_ok(), Vec::new());
    let heads: Vec<_> = history.versions().rev().take(3).map(|version| version.id()).collect();
    for version in heads.iter().filter_map(|&id| history.get(id)) {
        let options = BlameOptions::new()
            .ignore_space(true)
            .follow_moves(true)
            .ignore_commits([version.id()]);
        for blame in [version.blame(), version.blame_with(&options)] {
            assert_eq!(blame.text(), version.text());
            assert_eq!(blame.original_line_numbers().len(), blame.lines().len());
            assert!(
                blame
                    .lines()
                    .all(|line| line.spans().last().unwrap().range().end == line.text().len())
            );
        }
        version.search(|line, found| found.push(0..line.len().min(3)));
        for hunk in version.diff_from(heads.last().copied()).unwrap().hunks(1) {
            hunk.write_record(&mut out, b"diff", b"a").unwrap();
        }
        out.clear();
        if version.export(&mut out).is_ok() {
            Weave::parse(&out).unwrap();
        }
    }
    if let Ok(merge) = history.merge(&heads) {
        merge.write(&mut out, &MergeOptions::new());
    }
    let text =
        [history.versions().next().map(|first| first.text()).unwrap_or_default(), b"more\n".into()]
            .concat();
    if history.add(NEW_ID, &heads, &text).is_ok() {
        let again = History::unpack([history.pack(0)]).unwrap();
        assert_eq!(again.version(NEW_ID).unwrap().text(), text);
        assert!(!is_sound || again.verify().is_ok());
    }
}

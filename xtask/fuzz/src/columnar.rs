//! The columnar format and the engine.

use weave_core::{HunkWriter, Hunks, tlv, zint};
use weave_engine::{
    BlameOptions, CommitId, History, Merge, MergeOptions, Scope, Syntax, Weave, blob,
};
use weave_tokenize::raphash;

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

/// The input is a full export. It gets its checksum here, which no mutation could get past.
pub(crate) fn full(input: &[u8]) -> Option<()> {
    let columns = tlv::Records::new(input).next()?.ok()?.columns(*b"XKIMCGV").ok()?;
    let (mut payload, mut bytes) = (Vec::new(), Vec::new());
    for column in columns.iter().filter(|column| !column.payload().is_empty()) {
        tlv::write(&mut payload, column.letter(), column.payload()).unwrap();
    }
    let hashes = columns.map(|column| raphash(column.payload()).to_le_bytes());
    tlv::write(&mut payload, b'Z', &raphash(hashes.as_flattened()).to_le_bytes()).unwrap();
    tlv::write(&mut bytes, b'W', &payload).unwrap();
    let history = History::import_full(&Weave::parse(&bytes).ok()?).ok()?;
    // What an import accepts, a store must be able to keep.
    History::unpack([history.pack(0)]).unwrap().verify().unwrap();

    let (mut other, ids) = (history.clone(), Vec::from_iter(history.versions().map(|it| it.id())));
    if other.add(NEW_ID, &ids[..ids.len().min(1)], b"another\n").is_ok() {
        let united = history.union(&other).unwrap();
        assert_eq!(united.len(), other.len());
        History::unpack([united.pack(0)]).unwrap().verify().unwrap();
    }
    bytes.clear();
    if history.export_full(&ids, &mut bytes).is_ok() {
        _ = History::import_full(&Weave::parse(&bytes).unwrap());
    }
    exercise(history);
    Some(())
}

/// The input is a file's name, a colon and its text.
pub(crate) fn lexer(input: &[u8]) -> Option<()> {
    let (name, text) = input.split_at(input.iter().position(|&byte| byte == b':')?);
    let (syntax, mut rest) = (Syntax::for_file(name, &text[1..]), &text[1..]);
    for token in syntax.lex(rest) {
        assert!(!token.text().is_empty());
        rest = rest.strip_prefix(token.text()).unwrap();
        syntax.is_comment_marker(token.text());
    }
    assert!(rest.is_empty());
    Some(())
}

pub(crate) fn lexer_seeds() -> Vec<Vec<u8>> {
    let text =
        "#!/usr/bin/env -S lua5\n * a /* b */ '\\'' \"c\" --[[ d ]] (* e *) \\% {- f -} # g\nrem h";
    let names = "run a.c a.php a.sql a.hs a.tex a.pas a.bat a.md a.el Dockerfile.in".split(' ');
    names.map(|name| format!("{name}:{text}").into_bytes()).collect()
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

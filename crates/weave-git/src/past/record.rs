//! What is known of a life without its history, and the memo in which a store keeps that.
//!
//! `docs/formats/memos.md` gives the layout.

use weave_engine::CommitId;

use crate::CommitHash;
use crate::history::note::{Input, put_string};

const FORMAT: u8 = 1;
/// Added to the count of an end's commits. Only the memo of several tips has it.
const IS_TIP: u8 = 0x80;

/// One life: a version of a file, with all its ancestors.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Record {
    /// The file's last name in this life.
    pub(super) path: Vec<u8>,
    /// Lives that share a version have the same number.
    pub(super) family: u32,
    /// `None` if the tip has the file.
    pub(super) end: Option<End>,
    /// Each name that the file left, with the commit that made its last version under that name.
    pub(super) former: Vec<(Vec<u8>, CommitId)>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct End {
    /// A commit that has the life's last version.
    pub(super) last: CommitHash,
    /// The commit that deleted it, or the merge that turned it down.
    pub(super) by: CommitHash,
    /// A commit with the version that the merge took in its place, if an earlier life has that.
    pub(super) successor: Option<CommitHash>,
    /// Whether `by` is no end after all, but another tip, which has the version.
    pub(super) is_tip: bool,
}

/// The records of one commit.
#[derive(Debug, PartialEq)]
pub(super) struct Memo {
    /// See [`crate::graph::grafts::Grafts::fingerprint`].
    pub(super) fingerprint: u64,
    pub(super) tip: CommitHash,
    pub(super) records: Vec<Record>,
}

impl Memo {
    pub(super) fn encode(&self) -> Vec<u8> {
        let mut out = vec![FORMAT];
        out.extend(self.fingerprint.to_le_bytes());
        put_string(&mut out, self.tip.as_bytes());
        out.extend((self.records.len() as u32).to_le_bytes());
        for Record { path, family, end, former } in &self.records {
            put_string(&mut out, path);
            out.extend(family.to_le_bytes());
            let commits =
                end.iter().flat_map(|end| [end.last, end.by].into_iter().chain(end.successor));
            let flag = if end.is_some_and(|end| end.is_tip) { IS_TIP } else { 0 };
            out.push(commits.clone().count() as u8 + flag);
            commits.for_each(|commit| put_string(&mut out, commit.as_bytes()));
            out.extend((former.len() as u32).to_le_bytes());
            for (name, version) in former {
                put_string(&mut out, name);
                out.extend(version.get().to_le_bytes());
            }
        }
        out
    }

    /// Returns `None` for a memo of another format, which is then made again.
    pub(super) fn decode(bytes: &[u8]) -> Option<Self> {
        let mut input = Input(bytes.strip_prefix(&[FORMAT])?);
        let fingerprint = u64::from_le_bytes(input.array()?);
        let tip = CommitHash::from_bytes(input.string()?)?;
        let records = (0..u32::from_le_bytes(input.array()?)).map(|_| record(&mut input));
        Some(Self { fingerprint, tip, records: records.collect::<Option<_>>()? })
    }
}

fn record(input: &mut Input<'_>) -> Option<Record> {
    let (path, family) = (input.string()?.to_vec(), u32::from_le_bytes(input.array()?));
    let [count] = input.array()?;
    let is_tip = count & IS_TIP != 0;
    let commits = (0..count & !IS_TIP).map(|_| CommitHash::from_bytes(input.string()?));
    let end = match commits.collect::<Option<Vec<_>>>()?[..] {
        [] => None,
        [last, by] => Some(End { last, by, successor: None, is_tip }),
        [last, by, successor] => Some(End { last, by, successor: Some(successor), is_tip }),
        _ => return None,
    };
    let former = (0..u32::from_le_bytes(input.array()?))
        .map(|_| Some((input.string()?.to_vec(), input.version()?)));
    Some(Record { path, family, end, former: former.collect::<Option<_>>()? })
}

#[test]
fn a_memo_of_format_1_is_read_whole_or_not_at_all() {
    let commit = |byte| CommitHash::from_bytes(&[byte; 20]).unwrap();
    let record =
        |path: &[u8], end| Record { path: path.to_vec(), family: 3, end, former: Vec::new() };
    let end = End { last: commit(2), by: commit(3), successor: None, is_tip: false };
    let records = vec![
        Record { former: vec![(b"old".to_vec(), CommitId::new(7))], ..record(b"new", None) },
        record(b"deleted", Some(end)),
        record(b"old", Some(End { successor: Some(commit(4)), ..end })),
    ];
    let memo = Memo { fingerprint: 9, tip: commit(1), records };
    let golden = include_bytes!("../../../../testdata/git-past/v1");
    assert_eq!(memo.encode(), golden);
    assert_eq!(Memo::decode(golden), Some(memo));
    assert!((0..golden.len()).all(|len| Memo::decode(&golden[..len]).is_none()));

    let records = vec![record(b"on a branch", Some(End { is_tip: true, ..end }))];
    let memo = Memo { fingerprint: 9, tip: commit(1), records };
    let golden = include_bytes!("../../../../testdata/git-past/tips-v1");
    assert_eq!((memo.encode(), Memo::decode(golden)), (golden.to_vec(), Some(memo)));
}

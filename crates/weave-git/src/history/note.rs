//! What is kept in the store beside a history, as the store's opaque note.
//!
//! The layout, with little-endian numbers: the byte [`FORMAT`], the fingerprint (8 bytes), a zero
//! byte, a count (4) of tips and the tips, then renames to the end. A tip is a string, the commit,
//! and its version (8 bytes) after a byte that tells if it has one. A rename is a version and a
//! string. A string is a length (4) and that many bytes.

use weave_engine::CommitId;

use crate::CommitHash;

const FORMAT: u8 = 1;
/// How many tips are remembered, beyond those of the last query.
const RECENT_TIPS: usize = 7;

/// A commit that was asked about, and its version of the file.
pub(crate) type Tip = (CommitHash, Option<CommitId>);

#[derive(Debug, Default, PartialEq)]
pub(crate) struct Note {
    /// See [`crate::graph::grafts::Grafts::fingerprint`].
    pub(crate) fingerprint: u64,
    /// The most recent first.
    pub(crate) tips: Vec<Tip>,
    /// The versions whose `previous` commit has the file at another path, with that path.
    pub(crate) renames: Vec<(CommitId, Vec<u8>)>,
}

impl Note {
    /// The version of each commit, if all of them are tips.
    pub(crate) fn versions(&self, commits: &[CommitHash]) -> Option<Vec<Option<CommitId>>> {
        let version = |commit: &CommitHash| Some(self.tips.iter().find(|tip| tip.0 == *commit)?.1);
        commits.iter().map(version).collect()
    }

    pub(crate) fn remember(&mut self, commits: &[CommitHash], versions: &[Option<CommitId>]) {
        self.tips.retain(|(commit, _)| !commits.contains(commit));
        self.tips.truncate(RECENT_TIPS);
        self.tips.splice(..0, commits.iter().copied().zip(versions.iter().copied()));
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut out = vec![FORMAT];
        out.extend(self.fingerprint.to_le_bytes());
        out.push(0);
        out.extend((self.tips.len() as u32).to_le_bytes());
        for (commit, version) in &self.tips {
            put_string(&mut out, commit.as_bytes());
            out.push(version.is_some().into());
            out.extend(version.iter().flat_map(|version| version.get().to_le_bytes()));
        }
        for (version, path) in &self.renames {
            out.extend(version.get().to_le_bytes());
            put_string(&mut out, path);
        }
        out
    }

    /// Returns `None` for a note of another format, whose history is then built again.
    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        let mut input = Input(bytes.strip_prefix(&[FORMAT])?);
        let fingerprint = u64::from_le_bytes(input.array()?);
        // Earlier releases set this byte for a history that lacks a rename.
        if input.flag()? {
            return None;
        }
        let mut note = Self { fingerprint, ..Self::default() };
        for _ in 0..u32::from_le_bytes(input.array()?) {
            let commit = CommitHash::from_bytes(input.string()?)?;
            note.tips.push((commit, if input.flag()? { Some(input.version()?) } else { None }));
        }
        while !input.0.is_empty() {
            note.renames.push((input.version()?, input.string()?.to_vec()));
        }
        Some(note)
    }
}

pub(crate) fn put_string(out: &mut Vec<u8>, bytes: &[u8]) {
    out.extend((bytes.len() as u32).to_le_bytes());
    out.extend(bytes);
}

pub(crate) struct Input<'a>(pub(crate) &'a [u8]);

impl<'a> Input<'a> {
    pub(crate) fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.0.split_off(..N)?.try_into().ok()
    }

    fn flag(&mut self) -> Option<bool> {
        self.array().map(|[byte]| byte != 0)
    }

    pub(crate) fn version(&mut self) -> Option<CommitId> {
        self.array().map(u64::from_le_bytes).map(CommitId::new)
    }

    pub(crate) fn string(&mut self) -> Option<&'a [u8]> {
        let len = u32::from_le_bytes(self.array()?);
        self.0.split_off(..len as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_note_of_format_1_is_read() {
        let tip = (CommitHash::from_bytes(&[0xab; 20]).unwrap(), Some(CommitId::new(7)));
        let renames = vec![(CommitId::new(7), b"old".to_vec())];
        let note = Note { fingerprint: 9, tips: vec![tip], renames };
        assert_eq!(Note::decode(include_bytes!("../../../../testdata/git-note/v1")), Some(note));
    }

    #[test]
    fn a_note_comes_back_whole_or_not_at_all() {
        let commit = |byte, len| CommitHash::from_bytes(&vec![byte; len]).unwrap();
        let tips = vec![(commit(1, 20), Some(CommitId::new(7))), (commit(2, 32), None)];
        let mut note = Note { fingerprint: 9, tips, renames: Vec::new() };
        let bytes = note.encode();
        assert!((0..bytes.len()).all(|len| Note::decode(&bytes[..len]).is_none()));
        note.renames.push((CommitId::new(7), b"old".to_vec()));
        assert_eq!(Note::decode(&note.encode()), Some(note));
    }
}

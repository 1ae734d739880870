//! Whole histories as `W` blobs, with all that a plain blob lacks in sub-records of their own.
//!
//! `docs/formats/columnar-weave.md` describes them.

mod skeleton;
mod union;

use weave_core::tlv::{self, Record, Records};
use weave_tokenize::raphash;

use crate::{CommitId, Error, History, Version, Weave};

/// The skeleton: a packed history without text.
const SKELETON: u8 = b'V';
const CHECKSUM: u8 = b'Z';
/// The sub-records that the checksum covers.
const CHECKED: [u8; 7] = *b"XKIMCGV";

impl History {
    /// Appends the versions `ids` as one `W` blob that also holds their graph, their commit details
    /// and blame's links. Other readers skip those, and [`History::import_full`] takes it all back.
    ///
    /// `ids` must include their own parents, and end with one that has no child among them. That
    /// one stays the last. The order of the others has no effect on the bytes.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownVersion`] if `ids` break those rules, or if the blob would reach 4 GiB.
    pub fn export_full(&self, ids: &[CommitId], into: &mut Vec<u8>) -> Result<(), Error> {
        self.export_full_with(ids, |version| version.commit().message, into)
    }

    /// Like [`History::export_full`], for a history that keeps only summaries: `message` gives the
    /// whole message of each version.
    ///
    /// # Errors
    ///
    /// As for [`History::export_full`].
    pub fn export_full_with<'h>(
        &'h self,
        ids: &[CommitId],
        message: impl Fn(Version<'h>) -> &'h [u8],
        into: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let versions = ids.iter().map(|&id| self.version(id)).collect::<Result<Vec<_>, _>>()?;
        let versions = skeleton::arrange(&versions, ids.last().copied());
        if let Some(&last) =
            ids.last().filter(|&&last| versions.last().map(|it| it.id()) != Some(last))
        {
            return Err(Error::UnknownVersion(last));
        }
        let skeleton = skeleton::with_messages(&versions, message)?.pack(0);
        let mut plain = Vec::new();
        let numbers = versions.iter().map(|version| version.number);
        self.flat().write_blob(&self.keys, numbers, &mut plain)?;

        let mut payload = envelope(&plain)?.payload().to_vec();
        tlv::write(&mut payload, SKELETON, &skeleton)?;
        let mut columns = envelope(&plain)?.columns(CHECKED)?.map(|column| column.payload());
        columns[CHECKED.len() - 1] = &skeleton;
        tlv::write(&mut payload, CHECKSUM, &checksum(columns))?;
        Ok(tlv::write(into, b'W', &payload)?)
    }

    /// Reads what [`History::export_full`] wrote, and checks every version against its hash.
    ///
    /// # Errors
    ///
    /// [`Error::NoGraph`] for a plain blob, and another for one that is damaged or too new.
    pub fn import_full(weave: &Weave<'_>) -> Result<Self, Error> {
        let record = envelope(weave.as_bytes())?;
        let [skeleton, sum] = record.columns([SKELETON, CHECKSUM])?.map(|column| column.payload());
        if skeleton.is_empty() && sum.is_empty() {
            return Err(Error::NoGraph);
        }
        if sum != checksum(record.columns(CHECKED)?.map(|column| column.payload())) {
            return Err(Error::Corrupt("it does not match its checksum"));
        }
        skeleton::fill(Self::unpack([skeleton.to_vec()])?, weave)
    }
}

/// Whether `weave` has the sub-records of [`History::export_full`], which the builders of
/// [`blob`](crate::blob) leave out of what they write.
pub fn is_full(weave: &Weave<'_>) -> bool {
    let found = envelope(weave.as_bytes()).and_then(|record| Ok(record.columns([SKELETON])?));
    found.is_ok_and(|[skeleton]| !skeleton.payload().is_empty())
}

fn envelope(blob: &[u8]) -> Result<Record<'_>, Error> {
    Ok(Records::new(blob).next().transpose()?.unwrap_or_default())
}

fn checksum(columns: [&[u8]; CHECKED.len()]) -> [u8; 8] {
    raphash(columns.map(|column| raphash(column).to_le_bytes()).as_flattened()).to_le_bytes()
}

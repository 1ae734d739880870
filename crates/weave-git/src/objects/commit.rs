//! Parsing commits, as leniently as git does: real histories hold malformed names and dates.
//!
//! Not `gix`'s parser, which refuses such commits, and drops a malformed parent without a word.

use gix::bstr::ByteSlice;
use gix::filter::plumbing::encoding::{Encoding, convert};
use gix::{ObjectId, oid};
use weave_engine::{Commit, Signature};

use crate::error::{Error, Result};

/// What a walk needs of a commit.
#[derive(Clone)]
pub(crate) struct Header {
    pub(crate) tree: ObjectId,
    pub(crate) parents: Vec<ObjectId>,
}

impl Header {
    pub(crate) fn parse(id: &oid, mut data: &[u8]) -> Result<Self> {
        let mut field = |name: &[u8]| {
            let Some(value) = data.strip_prefix(name) else { return Ok(None) };
            let parsed = value.split_at_checked(id.kind().len_in_hex()).and_then(|(hex, rest)| {
                data = rest.strip_prefix(b"\n")?;
                ObjectId::from_hex(hex).ok()
            });
            parsed.map(Some).ok_or_else(|| Error::bad_object(id, "it names a malformed id"))
        };
        let tree = field(b"tree ")?.ok_or_else(|| Error::bad_object(id, "it names no tree"))?;
        let parents =
            std::iter::from_fn(|| field(b"parent ").transpose()).collect::<Result<_>>()?;
        Ok(Self { tree, parents })
    }
}

/// Re-encodes a commit as UTF-8 if it declares another encoding. As in git, it stays as it is if
/// that is unknown, or is not what its bytes have.
pub(crate) fn to_utf8(data: &[u8]) -> Option<Vec<u8>> {
    field(split(data).0, b"encoding ")?;
    recode(data, b"UTF-8")
}

/// Like [`to_utf8`], for any encoding.
pub(crate) fn recode(data: &[u8], wanted: &[u8]) -> Option<Vec<u8>> {
    let declared = encoding_named(field(split(data).0, b"encoding ").unwrap_or(b"UTF-8"))?;
    // The fields are ASCII whatever is declared, and UTF-16 or EBCDIC would garble them.
    convert(data, declared, encoding_named(wanted)?).ok().filter(|text| text.starts_with(b"tree "))
}

/// Names are written with and without hyphens: `EUC-JP` and `eucJP`, `latin-1` and `latin1`.
fn encoding_named(label: &[u8]) -> Option<Encoding> {
    let plain = |name: &[u8]| name.replace("-", "").replace("_", "").to_ascii_lowercase();
    let is_named = |encoding: &Encoding| plain(encoding.name().as_bytes()) == plain(label);
    Encoding::for_label(label)
        .or_else(|| Encoding::for_label(&plain(label)))
        .or_else(|| Encoding::ALL.iter().copied().find(is_named))
}

/// The author, committer and summary line of a commit.
pub(crate) fn details(data: &[u8]) -> Commit<'_> {
    let (head, body) = split(data);
    let mut commit = Commit::default();
    commit.author = signature(field(head, b"author "));
    commit.committer = signature(field(head, b"committer "));
    let mut lines = body.split(|&byte| byte == b'\n');
    commit.message = lines.find(|line| !line.trim_ascii().is_empty()).unwrap_or_default();
    commit
}

pub(crate) fn split(data: &[u8]) -> (&[u8], &[u8]) {
    data.split_once_str("\n\n").unwrap_or((data, b""))
}

pub(crate) fn field<'a>(head: &'a [u8], name: &[u8]) -> Option<&'a [u8]> {
    head.split_str("\n").find_map(|line| line.strip_prefix(name))
}

/// Parses `name <email> seconds zone`.
pub(crate) fn signature(line: Option<&[u8]>) -> Signature<'_> {
    let parts = line.and_then(|line| {
        let (name, rest) = line.split_once_str("<")?;
        Some((name, rest.split_once_str(">")?.0, rest.rsplit_once_str(">")?.1))
    });
    let Some((name, email, date)) = parts else {
        return Signature::new(b"(unknown)", b"(unknown)", 0, 0);
    };
    let mut numbers = date
        .fields_with(|c| c.is_ascii_whitespace())
        .map(|word| word.to_str().ok()?.parse::<i64>().ok());
    let seconds = numbers.next().flatten().unwrap_or(0);
    let zone = numbers.next().flatten().and_then(|zone| i32::try_from(zone).ok()).unwrap_or(0);
    Signature::new(name.trim_ascii_end(), email, seconds, zone / 100 * 60 + zone % 100)
}

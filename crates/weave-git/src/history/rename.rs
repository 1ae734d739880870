//! Choosing, among deleted files, the one that a new file was renamed from.

use gix::bstr::ByteSlice;
use gix::objs::Kind as ObjectKind;
use rapidhash::RapidHashMap;

use crate::error::Result;
use crate::objects::tree::{Entry, Kind};
use crate::objects::{Data, Reader};

/// Similarity is a fraction of this.
const IDENTICAL: u64 = 60_000;
/// The least similarity of a rename.
const SIMILAR: u64 = IDENTICAL / 2;
/// The similarity at which the only candidate with the same file name beats all the others.
const SIMILAR_NAMESAKE: u64 = IDENTICAL * 3 / 4;
/// Longer lines are compared in pieces of this many bytes.
const PIECE_LEN: usize = 64;

/// A deleted file.
pub(crate) type Candidate = (Vec<u8>, Entry);

/// Returns the candidate that `git blame` would follow from the file `entry` at `path`.
///
/// `text` reads that file, and is called only if no candidate is an exact match.
pub(crate) fn find(
    reader: &mut Reader,
    mut candidates: Vec<Candidate>,
    path: &[u8],
    entry: Entry,
    text: impl FnOnce(&mut Reader) -> Result<Data>,
) -> Result<Option<Candidate>> {
    // An empty file has no line to trace, and equals any number of unrelated files.
    if entry.id.is_empty_blob() {
        return Ok(None);
    }
    // Among equals, a candidate with the same file name wins, and then the first by path.
    let is_namesake = |candidate: &Candidate| file_name(&candidate.0) == file_name(path);
    candidates.retain(|candidate| candidate.1.kind == entry.kind);
    candidates.sort_by(|a, b| (!is_namesake(a), &a.0).cmp(&(!is_namesake(b), &b.0)));
    if let Some(exact) = candidates.iter().position(|candidate| candidate.1 == entry) {
        return Ok(Some(candidates.swap_remove(exact)));
    }
    if candidates.is_empty() || entry.kind != Kind::File {
        return Ok(None);
    }

    let text = text(reader)?;
    let (len, wanted) = (text.len() as u64, pieces(&text));
    let has_one_namesake = candidates.iter().take_while(|each| is_namesake(each)).count() == 1;
    let (mut best, mut needed) = (None, SIMILAR);
    for (index, candidate) in candidates.into_iter().enumerate() {
        let other_len = reader.blob_len(&candidate.1.id)?;
        let similarity = |shared: u64| shared * IDENTICAL / len.max(other_len).max(1);
        if similarity(len.min(other_len)) < needed {
            continue;
        }
        let offered = pieces(&reader.read(&candidate.1.id, ObjectKind::Blob)?);
        let shared = offered.iter().filter_map(|(piece, len)| Some(wanted.get(piece)?.min(len)));
        let score = similarity(shared.sum());
        if index == 0 && has_one_namesake && score >= SIMILAR_NAMESAKE {
            return Ok(Some(candidate));
        }
        if score >= needed {
            (best, needed) = (Some(candidate), score + 1);
        }
    }
    Ok(best)
}

fn file_name(path: &[u8]) -> &[u8] {
    path.rsplit_once_str("/").map_or(path, |(_, name)| name)
}

/// For the hash of each distinct line or piece of a line, how many bytes of `text` it makes up.
/// In text, the carriage return of a CRLF does not count.
fn pieces(text: &[u8]) -> RapidHashMap<u64, u64> {
    let is_binary = weave_engine::is_binary(text);
    let mut bytes = RapidHashMap::default();
    let mut unix_line = Vec::new();
    for mut line in text.lines_with_terminator() {
        if !is_binary && let Some(content) = line.strip_suffix(b"\r\n") {
            content.clone_into(&mut unix_line);
            unix_line.push(b'\n');
            line = &unix_line;
        }
        for piece in line.chunks(PIECE_LEN) {
            *bytes.entry(rapidhash::v3::rapidhash_v3(piece)).or_default() += piece.len() as u64;
        }
    }
    bytes
}

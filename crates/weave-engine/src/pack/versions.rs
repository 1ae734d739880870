//! Packing the graph and the commit details.

use std::ops::Range;

use bytes::Bytes;
use rapidhash::RapidHashMap;
use weave_core::{MAX_TEXT_LEN, Slot};

use super::Columns;
use super::column::{ColumnReader, ColumnWriter};
use crate::commit::{Catalog, Row, Span, Stamp};
use crate::{Commit, Error, History};

const IS_ROOT: u64 = 1;
/// `previous` is the hash of the first parent, and is not written out.
const FOLLOWS_PARENT: u64 = 2;
const IS_REPEAT: u64 = 4;

/// Numbers values as they first appear. A new value is written as 0, and a known one as its number.
struct Dictionary<K>(RapidHashMap<K, u32>);

impl<K: std::hash::Hash + Eq> Dictionary<K> {
    /// Returns whether the value is new, and so must be written out.
    fn put(&mut self, key: K, column: &mut ColumnWriter) -> bool {
        let next = self.0.len() as u32 + 1;
        let number = *self.0.entry(key).or_insert(next);
        column.put(if number == next { 0 } else { number });
        number == next
    }
}

pub(super) fn pack(history: &History, since: u32, columns: &mut Columns<Vec<u8>>) {
    let [mut parents, mut shapes, mut who, mut times] = <[ColumnWriter; 4]>::default();
    let [mut names, mut messages, mut hashes, mut previous, mut digests] =
        <[Vec<u8>; 5]>::default();
    let (mut paths, mut people) =
        (Dictionary(RapidHashMap::default()), Dictionary(RapidHashMap::default()));
    let put_string = |column: &mut Vec<u8>, lengths: &mut ColumnWriter, string: &[u8]| {
        lengths.put(string.len() as u64);
        column.extend_from_slice(string);
    };
    let mut last_committed = 0;
    for version in history.versions().skip(since as usize) {
        let commit = version.commit();
        parents.put(version.parents().len() as u64);
        version.parents().for_each(|parent| parents.put(version.number - parent.number));
        let follows =
            version.parents().next().is_some_and(|first| first.commit().hash == commit.previous);
        let flags =
            [(commit.is_root, IS_ROOT), (follows, FOLLOWS_PARENT), (commit.is_repeat, IS_REPEAT)];
        shapes.put(flags.iter().map(|&(is_set, flag)| u64::from(is_set) * flag).sum::<u64>());
        put_string(&mut hashes, &mut shapes, commit.hash);
        put_string(&mut previous, &mut shapes, if follows { &[] } else { commit.previous });
        put_string(&mut names, &mut shapes, commit.label);
        if paths.put(commit.path, &mut shapes) {
            put_string(&mut names, &mut shapes, commit.path);
        }
        put_string(&mut messages, &mut shapes, commit.message);
        for (signature, from) in
            [(commit.committer, last_committed), (commit.author, commit.committer.seconds)]
        {
            if people.put((signature.name, signature.email, signature.offset_minutes), &mut who) {
                put_string(&mut names, &mut who, signature.name);
                put_string(&mut names, &mut who, signature.email);
                who.put_signed(signature.offset_minutes.into());
            }
            times.put_signed(signature.seconds.wrapping_sub(from));
        }
        last_committed = commit.committer.seconds;
        digests.extend(history.digests[version.index()].to_le_bytes());
    }
    let all = [parents.0, shapes.0, who.0, times.0, names, messages, hashes, previous, digests];
    b"PSATNGHQD".iter().zip(all).for_each(|(&letter, column)| columns.set(letter, column));
}

/// The part of a column of strings that has not been read.
struct Strings(Span);

impl Strings {
    fn new(catalog: &mut Catalog, column: &[u8]) -> Self {
        Self(catalog.keep(column))
    }

    #[inline]
    fn take(&mut self, lengths: &mut ColumnReader<'_>) -> Result<Span, Error> {
        let span = Span { start: self.0.start, len: lengths.get_below(self.0.len + 1)? };
        self.0 = Span { start: span.start + span.len, len: self.0.len - span.len };
        Ok(span)
    }
}

/// Reads what [`Dictionary::put`] wrote.
fn look_up<T: Copy>(
    known: &mut Vec<T>,
    column: &mut ColumnReader<'_>,
    read_new: impl FnOnce(&mut ColumnReader<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    match column.get_below(known.len() as u32 + 1)? {
        0 => Ok(*known.push_mut(read_new(column)?)),
        number => Ok(known[number as usize - 1]),
    }
}

pub(super) fn unpack(
    history: &mut History,
    added: Range<u32>,
    columns: &Columns<Bytes>,
) -> Result<(), Error> {
    // This check comes first, because it bounds the number of versions by the size of the input.
    let (digests, rest) = columns.get(b'D').as_chunks();
    if digests.len() != added.len() || !rest.is_empty() {
        return Err(Error::Corrupt("the number of hashes is not the number of versions"));
    }
    let strings_len: usize = b"NGHQ".iter().map(|&letter| columns.get(letter).len()).sum();
    if history.catalog.bytes.len() + strings_len > MAX_TEXT_LEN {
        return Err(Error::TooLarge);
    }
    history.digests.extend(digests.iter().copied().map(u64::from_le_bytes));
    history.keys.reserve(added.len());
    history.numbers.reserve(added.len());
    history.catalog.rows.reserve(added.len());
    history.catalog.bytes.reserve(strings_len);

    let [mut edges, mut shapes, mut who, mut times] = b"PSAT".map(|letter| columns.reader(letter));
    let [mut names, mut messages, mut hashes, mut previous] =
        b"NGHQ".map(|letter| Strings::new(&mut history.catalog, columns.get(letter)));
    let (mut parents, mut paths, mut people) = (Vec::new(), Vec::new(), Vec::new());
    let mut last_committed = 0;
    for version in added {
        parents.clear();
        for _ in 0..edges.get()? {
            parents.push(version - edges.get_below(version + 1)?);
        }
        history.graph.push(&parents).map_err(|_| Error::Corrupt("a version is its own parent"))?;
        let flags = shapes.get()?;
        let (hash, mut previous) = (hashes.take(&mut shapes)?, previous.take(&mut shapes)?);
        if let Some(&first) = parents.first().filter(|_| flags & FOLLOWS_PARENT != 0) {
            previous = history.catalog.rows[first as usize].hash;
        }
        let label = names.take(&mut shapes)?;
        let path = look_up(&mut paths, &mut shapes, |shapes| names.take(shapes))?;
        let message = messages.take(&mut shapes)?;
        let mut stamp = |from: i64| -> Result<Stamp, Error> {
            let (name, email, offset_minutes) = look_up(&mut people, &mut who, |who| {
                Ok((names.take(who)?, names.take(who)?, who.get_signed()? as i32))
            })?;
            Ok(Stamp {
                name,
                email,
                seconds: from.wrapping_add(times.get_signed()?),
                offset_minutes,
            })
        };
        let committer = stamp(last_committed)?;
        let author = stamp(committer.seconds)?;
        last_committed = committer.seconds;

        let (is_root, is_repeat) = (flags & IS_ROOT != 0, flags & IS_REPEAT != 0);
        let string = |span| history.catalog.string(span);
        let id =
            Commit { hash: string(hash), path: string(path), is_repeat, ..Commit::default() }.id();
        history.check_unused(id)?;
        history.numbers.insert(id, version);
        history.keys.push(Slot::new(history.graph.generation(version), id));
        history.catalog.rows.push(Row {
            hash,
            label,
            path,
            author,
            committer,
            message,
            previous,
            is_root,
            is_repeat,
        });
    }
    Ok(())
}

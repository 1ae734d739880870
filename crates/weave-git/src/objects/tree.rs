//! Trees: finding a name in one, and comparing two.
//!
//! Not `gix`'s parser, with which a cold blame in git/git takes 1.5 times as long.

use std::cmp::Ordering;

use gix::objs::Kind as ObjectKind;
use gix::{ObjectId, oid};

use crate::error::{Error, Result};
use crate::objects::{Data, Reader};

/// A path this long can only come from a tree that was replaced by one containing itself.
pub(crate) const MAX_PATH_LEN: usize = 1 << 14;

/// What a tree entry is. Whether a file is executable does not matter to its history.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    File,
    Link,
    Directory,
    Submodule,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub(crate) kind: Kind,
    pub(crate) id: ObjectId,
}

impl Entry {
    pub(crate) fn is_blob(&self) -> bool {
        matches!(self.kind, Kind::File | Kind::Link)
    }
}

/// An entry as it stands in a tree: the mode, a space, the name, a zero byte and the id.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    mode: &'a [u8],
    pub(super) name: &'a [u8],
    id: &'a [u8],
}

impl<'a> Record<'a> {
    /// Takes the first record off `rest`, which is part of the tree `tree`.
    #[inline(always)]
    pub(super) fn take(rest: &mut &'a [u8], tree: &oid) -> Result<Option<Self>> {
        if rest.is_empty() {
            return Ok(None);
        }
        let mut parse = || {
            let space = match rest.get(5..7)? {
                [b' ', _] => 5,
                [_, b' '] => 6,
                _ => memchr::memchr(b' ', rest)?,
            };
            let (mode, tail) = (&rest[..space], &rest[space + 1..]);
            let (name, tail) = tail.split_at(first_zero(tail)?);
            let (id, tail) = tail[1..].split_at_checked(tree.as_bytes().len())?;
            *rest = tail;
            Some(Self { mode, name, id })
        };
        parse().map(Some).ok_or_else(|| Error::bad_object(tree, "a tree entry is cut short"))
    }

    pub(crate) fn is_executable(&self) -> bool {
        matches!(self.mode, [.., owner, _, _] if owner & 1 == 1)
    }

    pub(crate) fn kind(&self) -> Kind {
        match self.mode {
            [.., b'4', _, _, _, _] => Kind::Directory,
            [.., b'1', b'2', _, _, _, _] => Kind::Link,
            [.., b'1', b'6', _, _, _, _] => Kind::Submodule,
            _ => Kind::File,
        }
    }

    pub(crate) fn entry(&self) -> Entry {
        Entry { kind: self.kind(), id: ObjectId::from_bytes_or_panic(self.id) }
    }

    /// Git's order, in which a directory's name ends in a slash.
    fn order(&self, other: &Self) -> Ordering {
        let key = |record: &Self| {
            record.name.iter().chain((record.kind() == Kind::Directory).then_some(&b'/'))
        };
        key(self).cmp(key(other))
    }
}

/// Names are too short for a call to `memchr` to pay, so this tests eight bytes at a time inline.
#[inline]
fn first_zero(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let (words, tail) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        let word = u64::from_le_bytes(*word);
        // Only a zero byte starts a borrow, so the lowest flag is exact.
        let flags = word.wrapping_sub(ONES) & !word & (ONES << 7);
        if flags != 0 {
            return Some(8 * index + flags.trailing_zeros() as usize / 8);
        }
    }
    tail.iter().position(|&byte| byte == 0).map(|at| 8 * words.len() + at)
}

/// What `read` makes of the entry that `tree` has under `name`.
pub(crate) fn child<T>(
    reader: &mut Reader,
    tree: &oid,
    name: &[u8],
    read: impl FnOnce(Record<'_>) -> T,
) -> Result<Option<T>> {
    let data = reader.read(tree, ObjectKind::Tree)?;
    let mut rest = &data[..];
    while let Some(record) = Record::take(&mut rest, tree)? {
        if record.name.len() == name.len()
            && record.name.first() == name.first()
            && record.name == name
        {
            return Ok(Some(read(record)));
        }
    }
    Ok(None)
}

/// Calls `changed` with the path and the blob on each side, wherever two trees differ in a blob.
///
/// Paths come in no particular order. `None` stands for the empty tree.
pub(crate) fn diff(
    reader: &mut Reader,
    old: Option<ObjectId>,
    new: Option<ObjectId>,
    mut changed: impl FnMut(&[u8], Option<Entry>, Option<Entry>),
) -> Result<()> {
    let mut pending = vec![(Vec::new(), old, new)];
    while let Some((mut path, old_id, new_id)) = pending.pop() {
        let Some(either) = old_id.or(new_id).filter(|_| old_id != new_id) else { continue };
        if path.len() > MAX_PATH_LEN {
            return Err(Error::bad_object(&either, "its directories are nested without end"));
        }
        let directory_len = path.len();
        diff_level(reader, old_id, new_id, |name, old, new| {
            path.truncate(directory_len);
            path.extend_from_slice(name);
            if old.or(new).is_some_and(|entry| entry.kind == Kind::Directory) {
                let id = |entry: Option<Entry>| entry.map(|entry| entry.id);
                pending.push(([&path[..], b"/"].concat(), id(old), id(new)));
            } else {
                let (old, new) = (old.filter(Entry::is_blob), new.filter(Entry::is_blob));
                if old != new {
                    changed(&path, old, new);
                }
            }
        })?;
    }
    Ok(())
}

/// Pairs up the entries of two trees, and reports those that differ. A directory is only ever
/// paired with a directory.
pub(crate) fn diff_level(
    reader: &mut Reader,
    old_id: Option<ObjectId>,
    new_id: Option<ObjectId>,
    mut changed: impl FnMut(&[u8], Option<Entry>, Option<Entry>),
) -> Result<()> {
    diff_records(reader, old_id, new_id, |name, old, new| {
        changed(name, old.map(|record| record.entry()), new.map(|record| record.entry()));
    })
}

/// Like [`diff_level`], with the modes.
pub(crate) fn diff_records(
    reader: &mut Reader,
    old_id: Option<ObjectId>,
    new_id: Option<ObjectId>,
    mut changed: impl FnMut(&[u8], Option<Record<'_>>, Option<Record<'_>>),
) -> Result<()> {
    let Some(either) = old_id.or(new_id) else { return Ok(()) };
    let mut read = |id: Option<ObjectId>| match id {
        Some(id) => Ok::<_, Error>((id, reader.read(&id, ObjectKind::Tree)?)),
        None => Ok((either, Data::default())),
    };
    let ((old_id, old), (new_id, new)) = (&read(old_id)?, &read(new_id)?);
    let (mut old, mut new) = (&old[..], &new[..]);
    loop {
        // Step over the entries that lie wholly in what the two have in common, parsing one side.
        let differs_at = old.len() - common_prefix(old, new);
        if differs_at == 0 && old.len() == new.len() {
            return Ok(());
        }
        let mut old_rest = old;
        let left = loop {
            let record = Record::take(&mut old_rest, old_id)?;
            if record.is_none() || old_rest.len() < differs_at {
                break record;
            }
            (old, new) = (old_rest, &new[old.len() - old_rest.len()..]);
        };
        let mut new_rest = new;
        let right = Record::take(&mut new_rest, new_id)?;
        let (left, right) = match left.zip(right).map(|(left, right)| left.order(&right)) {
            Some(Ordering::Less) => (left, None),
            Some(Ordering::Greater) => (None, right),
            _ => (left, right),
        };
        let Some(Record { name, .. }) = left.or(right) else { return Ok(()) };
        changed(name, left, right);
        old = if left.is_some() { old_rest } else { old };
        new = if right.is_some() { new_rest } else { new };
    }
}

pub(super) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let blocks = std::iter::zip(a.as_chunks::<32>().0, b.as_chunks::<32>().0);
    let start = 32 * blocks.take_while(|(a, b)| a == b).count();
    start + std::iter::zip(&a[start..], &b[start..]).take_while(|(a, b)| a == b).count()
}

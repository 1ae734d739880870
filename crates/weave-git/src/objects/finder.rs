//! Looking one path up in many trees, each of which is much like the one before.

use gix::ObjectId;
use gix::objs::Kind as ObjectKind;

use super::tree::{Entry, Kind, Record, common_prefix};
use super::{Data, Reader};
use crate::error::Result;

/// Finds a path, and stops at a subtree that the last lookup went through.
pub(crate) struct Finder {
    path: Vec<u8>,
    /// From the root down.
    levels: Vec<Level>,
}

impl Finder {
    pub(crate) fn new(path: &[u8]) -> Self {
        let names = path.split(|&byte| byte == b'/').filter(|_| !path.is_empty());
        let levels = names.map(|name| Level { name: name.to_vec(), ..Level::default() });
        Self { path: path.to_vec(), levels: levels.collect() }
    }

    pub(crate) fn path(&self) -> &[u8] {
        &self.path
    }

    pub(crate) fn find(&mut self, reader: &mut Reader, root: ObjectId) -> Result<Option<Entry>> {
        let mut entry = Some(Entry { kind: Kind::Directory, id: root });
        for level in &mut self.levels {
            let Some(Entry { kind: Kind::Directory, id }) = entry else { return Ok(None) };
            entry = match level.last {
                Some((last, found)) if last == id => found,
                _ => level.find(reader, id)?,
            };
        }
        Ok(entry)
    }
}

/// One name of the path, and the last tree in which it was looked for.
#[derive(Default)]
struct Level {
    name: Vec<u8>,
    last: Option<(ObjectId, Option<Entry>)>,
    data: Data,
    /// Where each record of `data` ends, among those before the one with the name.
    ends: Vec<usize>,
}

impl Level {
    fn find(&mut self, reader: &mut Reader, tree: ObjectId) -> Result<Option<Entry>> {
        let data = reader.read(&tree, ObjectKind::Tree)?;
        self.ends.truncate(self.records_in_place(&data, tree.as_bytes().len()));
        self.data = data;
        let mut rest = &self.data[self.ends.last().copied().unwrap_or(0)..];
        let found = loop {
            match Record::take(&mut rest, &tree)? {
                Some(record) if record.name != self.name => {
                    self.ends.push(self.data.len() - rest.len());
                }
                record => break record.map(|record| record.entry()),
            }
        };
        self.last = Some((tree, found));
        Ok(found)
    }

    /// How many of the known records `data` has too, but for their ids. Most commits change nothing
    /// else in a tree, and comparing bytes is many times quicker than parsing them.
    fn records_in_place(&self, data: &[u8], id_len: usize) -> usize {
        let known = &self.data[..self.ends.last().copied().unwrap_or(0)];
        let (mut count, mut from) = (0, 0);
        loop {
            let differs_at = from + common_prefix(&known[from..], &data[from..]);
            count += self.ends[count..].partition_point(|&end| end <= differs_at);
            match self.ends.get(count) {
                Some(&end) if differs_at >= end - id_len && end <= data.len() => {
                    (count, from) = (count + 1, end);
                }
                _ => return count,
            }
        }
    }
}

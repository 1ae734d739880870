//! Reading refs in git's reftable format, which `gix` does not.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::Path;

use gix::ObjectId;
use gix::bstr::ByteSlice;

use crate::error::{Error, Result};
use crate::objects::mapped::map;

/// Git may merge tables between our reading the list and opening them. Then we read it again.
const ATTEMPTS: usize = 5;

#[derive(Debug, PartialEq)]
pub(crate) enum Target {
    Object(ObjectId),
    Symbolic(Vec<u8>),
}

type Refs = BTreeMap<Vec<u8>, Target>;

/// The refs of the git directory `dir` whose names start with `prefix`.
pub(crate) fn read(dir: &Path, hash: gix::hash::Kind, prefix: &[u8]) -> Result<Refs> {
    let dir = dir.join("reftable");
    let attempt = || -> io::Result<Refs> {
        let mut refs = Refs::new();
        // Oldest first, so that later tables override.
        for name in fs::read_to_string(dir.join("tables.list"))?.lines() {
            let table = map(&File::open(dir.join(name))?);
            let scanned = table.and_then(|table| scan(&table, hash, prefix, &mut refs));
            scanned.ok_or_else(|| io::Error::other(format!("the table {name} is damaged")))?;
        }
        Ok(refs)
    };
    let mut result = attempt();
    for _ in 1..ATTEMPTS {
        if result.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::NotFound) {
            result = attempt();
        }
    }
    result.map_err(Error::during(format_args!("read the refs in {}", dir.display())))
}

/// Applies the records of one table that start with `prefix` to `refs`.
fn scan(table: &[u8], hash: gix::hash::Kind, prefix: &[u8], refs: &mut Refs) -> Option<()> {
    let blocks = ref_blocks(table)?;
    // Names ascend, so the matches start in the last block that starts before them.
    let starts_before = |mut block: &[u8]| {
        let mut name = Vec::new();
        take_record(&mut block, hash, &mut name).is_some() && name[..] < *prefix
    };
    let first = blocks.partition_point(|block| starts_before(block)).saturating_sub(1);
    for mut block in blocks.into_iter().skip(first) {
        let mut name = Vec::new();
        while !block.is_empty() {
            match take_record(&mut block, hash, &mut name)? {
                Some(target) if name.starts_with(prefix) => drop(refs.insert(name.clone(), target)),
                None if name.starts_with(prefix) => drop(refs.remove(&name)),
                _ if name[..] > *prefix => return Some(()),
                _ => {}
            }
        }
    }
    Some(())
}

/// The records of each ref block. These blocks come first, and may be padded with zeros.
fn ref_blocks(table: &[u8]) -> Option<Vec<&[u8]>> {
    let mut header_len = match table.strip_prefix(b"REFT")?.first()? {
        1 => 24,
        2 => 28,
        _ => return None,
    };
    let (mut rest, mut blocks) = (table, Vec::new());
    // The first block includes the file's header. At least the footer follows the last.
    while let [b'r', a, b, c] = *rest.get(header_len..)?.first_chunk()? {
        let block = rest.split_off(..u32::from_be_bytes([0, a, b, c]) as usize)?;
        let (block, restarts) = block.split_last_chunk()?;
        let end = block.len().checked_sub(3 * usize::from(u16::from_be_bytes(*restarts)))?;
        blocks.push(block.get(header_len + 4..end)?);
        (rest, header_len) = (&rest[rest.find_not_byteset([0])?..], 0);
    }
    Some(blocks)
}

/// Takes a record, and turns the previous record's `name` into its own. It has no target if it
/// deletes the ref.
fn take_record(
    block: &mut &[u8],
    hash: gix::hash::Kind,
    name: &mut Vec<u8>,
) -> Option<Option<Target>> {
    let shared = take_number(block).filter(|&shared| shared <= name.len())?;
    let len_and_kind = take_number(block)?;
    name.truncate(shared);
    name.extend(block.split_off(..len_and_kind >> 3)?);
    let _update_index = take_number(block)?;
    match len_and_kind & 7 {
        0 => Some(None),
        // A second id is that of the object that a tag points to.
        ids @ (1 | 2) => {
            let id = &block.split_off(..ids * hash.len_in_bytes())?[..hash.len_in_bytes()];
            Some(Some(Target::Object(ObjectId::from_bytes_or_panic(id))))
        }
        3 => {
            let len = take_number(block)?;
            Some(Some(Target::Symbolic(block.split_off(..len)?.to_vec())))
        }
        _ => None,
    }
}

/// Takes a number of seven bits a byte, highest first, in which each further byte also adds one.
fn take_number(bytes: &mut &[u8]) -> Option<usize> {
    let mut value = 0_usize;
    loop {
        let byte = *bytes.split_off_first()?;
        value |= usize::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
        value = value.checked_add(1)?.checked_mul(0x80)?;
    }
}

//! The version headers: four lines each, up to the start marker.

use bytes::Bytes;

use super::reader::Reader;
use crate::error::Quoted;
use crate::weave::Header;
use crate::{Error, Sha1, Weave};

pub(super) fn read(reader: &mut Reader, file: &Bytes, weave: &mut Weave) -> Result<(), Error> {
    // Only once all versions are counted can a forward reference be told from a stray index.
    let mut first_bad_parent = None;
    loop {
        let parents = match reader.line("the start marker \"w\"")? {
            b"w" => break,
            b"i" => Vec::new(),
            [b'i', b' ', list @ ..] => parents(reader, list)?,
            _ => return Err(reader.unexpected("a list of parents \"i\" or the start marker \"w\"")),
        };
        let child = weave.next_index();
        if let Some(&parent) = parents.iter().find(|&&parent| parent >= child) {
            first_bad_parent.get_or_insert((reader.number(), child, parent));
        }
        let sha1 = sha1(reader)?;
        let name = file.slice_ref(name(reader, weave)?);
        let separator = "a blank line after the version's name";
        if !reader.line(separator)?.is_empty() {
            return Err(reader.unexpected(separator));
        }
        weave.push_header(Header { name, parents, sha1 });
    }
    let Some((line, child, parent)) = first_bad_parent else { return Ok(()) };
    let last = weave.next_index() - 1;
    let reason = if parent > last {
        format!("parent {parent} is out of range: the last version is {last}")
    } else {
        format!("parent {parent} of version {child} is a forward reference: parents come first")
    };
    Err(Error::Malformed { line, reason })
}

fn parents(reader: &Reader, list: &[u8]) -> Result<Vec<u32>, Error> {
    let indexes: Option<_> = list.split(|&byte| byte == b' ').map(super::index).collect();
    indexes.ok_or_else(|| reader.unexpected("parent indexes with one space before each"))
}

fn sha1(reader: &mut Reader) -> Result<Sha1, Error> {
    let line = reader.line("the version's SHA-1")?;
    // The example in the format's published description has spaces after a SHA-1.
    line.strip_prefix(b"1 ")
        .and_then(|field| field.split_at_checked(40))
        .filter(|(_, padding)| padding.iter().all(|&byte| byte == b' '))
        .and_then(|(hex, _)| Sha1::from_hex(hex))
        .ok_or_else(|| reader.unexpected("\"1 \" and a SHA-1 of 40 lower-case hexadecimal digits"))
}

fn name<'a>(reader: &mut Reader<'a>, weave: &Weave) -> Result<&'a [u8], Error> {
    let Some(name) = reader.line("the version's name")?.strip_prefix(b"n ") else {
        return Err(reader.unexpected("\"n \" and the version's name"));
    };
    match weave.by_name.get(name) {
        None => Ok(name),
        Some(other) => Err(reader.error(format!("version {other} is also named {}", Quoted(name)))),
    }
}

//! Packing origins and edges.

use std::ops::Range;

use bytes::Bytes;

use super::Columns;
use super::column::{ColumnReader, ColumnWriter};
use crate::Error;
use crate::weave::link::{ByteId, Edge, Links, Origin};

pub(super) fn pack(links: &Links, since: u32, columns: &mut Columns<Vec<u8>>) {
    let [mut origins, mut edges] = <[ColumnWriter; 2]>::default();
    let mut last = since;
    for &Origin { copy, len, source } in
        links.origins.iter().filter(|origin| origin.copy.inserter >= since)
    {
        let step = copy.inserter - std::mem::replace(&mut last, copy.inserter);
        [step, copy.ordinal, len, source.inserter, source.ordinal]
            .into_iter()
            .for_each(|n| origins.put(n));
    }
    last = since;
    for &Edge { version, at } in links.edges.iter().filter(|edge| edge.version >= since) {
        let step = version - std::mem::replace(&mut last, version);
        [step, at.inserter, at.ordinal].into_iter().for_each(|n| edges.put(n));
    }
    columns.set(b'O', origins.0);
    columns.set(b'E', edges.0);
}

pub(super) fn unpack(
    links: &mut Links,
    added: Range<u32>,
    columns: &Columns<Bytes>,
) -> Result<(), Error> {
    // A link only ever points at older text, so following links always ends.
    let id_before = |column: &mut ColumnReader<'_>, version: u32| -> Result<ByteId, Error> {
        Ok(ByteId { inserter: column.get_below(version)?, ordinal: column.get_below(u32::MAX)? })
    };
    let (mut column, mut version) = (columns.reader(b'O'), added.start);
    while !column.is_empty() {
        version += column.get_below(added.end - version)?;
        let copy = ByteId { inserter: version, ordinal: column.get_below(u32::MAX)? };
        let len = column.get_below(u32::MAX)?;
        links.origins.push(Origin { copy, len, source: id_before(&mut column, version)? });
    }
    (column, version) = (columns.reader(b'E'), added.start);
    while !column.is_empty() {
        version += column.get_below(added.end - version)?;
        links.edges.push(Edge { version, at: id_before(&mut column, version)? });
    }
    Ok(())
}

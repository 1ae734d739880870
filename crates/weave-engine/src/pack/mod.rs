//! The packed form of a history, which is what a store keeps.
//!
//! A part holds what a range of versions added, as TLV records of columns that compress well.
//! `docs/formats/packed-history.md` describes every column.

mod column;
mod links;
mod runs;
mod tokens;
mod versions;

use bytes::Bytes;
use weave_core::tlv;

use self::column::{ColumnReader, ColumnWriter};
pub(crate) use self::tokens::PackedTokens;
use crate::{Error, History};

const FORMAT: u64 = 1;
/// The format of a part that has a repeat, to which a reader of format 1 would give a wrong id.
const FORMAT_WITH_REPEATS: u64 = 2;

/// The columns of one part, by letter.
#[derive(Default)]
struct Columns<T>([T; 26]);

impl<T> Columns<T> {
    fn get(&self, letter: u8) -> &T {
        &self.0[usize::from(letter - b'A')]
    }

    fn set(&mut self, letter: u8, column: T) {
        self.0[usize::from(letter - b'A')] = column;
    }
}

impl Columns<Bytes> {
    fn reader(&self, letter: u8) -> ColumnReader<'_> {
        ColumnReader(self.get(letter))
    }
}

/// The order in which columns are written: numbers, then text, then what is random.
const ORDER: &[u8] = b"VPSATRIMOEKXNGHQD";

impl History {
    /// Serializes what the versions from index `since` on added. `pack(0)` is the whole history.
    ///
    /// The bytes are not compressed. Every later release reads them.
    pub fn pack(&self, since: usize) -> Vec<u8> {
        let since = since.min(self.len()) as u32;
        let (mut columns, mut header) = (Columns::default(), ColumnWriter::default());
        let has_repeat = self.catalog.rows[since as usize..].iter().any(|row| row.is_repeat);
        let format = if has_repeat { FORMAT_WITH_REPEATS } else { FORMAT };
        [format, since.into(), self.graph.len().into()]
            .into_iter()
            .for_each(|value| header.put(value));
        columns.set(b'V', header.0);
        versions::pack(self, since, &mut columns);
        runs::pack(self.flat(), since, &mut columns);
        links::pack(&self.links, since, &mut columns);
        let mut part = Vec::with_capacity(columns.0.iter().map(|column| column.len() + 5).sum());
        for &letter in ORDER {
            tlv::write(&mut part, letter, columns.get(letter)).expect("no column nears 4 GiB");
        }
        part
    }

    /// Reads `pack(0)`, and then any later parts, each packed since the length of those before it.
    ///
    /// # Errors
    ///
    /// If a part is damaged, is out of order, or has a newer format.
    pub fn unpack(parts: impl IntoIterator<Item = Vec<u8>>) -> Result<Self, Error> {
        let mut history = Self::new();
        for part in parts {
            let columns = read_columns(&Bytes::from(part))?;
            let mut header = columns.reader(b'V');
            match header.get()? {
                FORMAT | FORMAT_WITH_REPEATS => {}
                0 => return Err(Error::Corrupt("there is no format 0")),
                newer => return Err(Error::NewerFormat(newer)),
            }
            let added = header.get_below(u32::MAX)?..header.get_below(u32::MAX)?;
            if added.start != history.graph.len() || added.end < added.start {
                return Err(Error::Corrupt("a part does not continue the one before it"));
            }
            versions::unpack(&mut history, added.clone(), &columns)?;
            links::unpack(&mut history.links, added.clone(), &columns)?;
            let flat = history.flat.take().unwrap_or_default();
            history.flat = runs::unpack(flat, added, &columns)?.into();
        }
        Ok(history)
    }
}

fn read_columns(part: &Bytes) -> Result<Columns<Bytes>, Error> {
    let mut columns = Columns::default();
    for record in tlv::Records::new(part) {
        let record = record?;
        columns.set(record.letter(), part.slice(record.range()));
    }
    Ok(columns)
}

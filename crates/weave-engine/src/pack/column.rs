//! Columns of LEB128 integers.

use crate::Error;

#[derive(Default)]
pub(super) struct ColumnWriter(pub(super) Vec<u8>);

impl ColumnWriter {
    #[inline]
    pub(super) fn put(&mut self, value: impl Into<u64>) {
        let mut value = value.into();
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    /// Zigzag encoding keeps small negative numbers short.
    pub(super) fn put_signed(&mut self, value: i64) {
        self.put((value << 1 ^ value >> 63) as u64);
    }
}

pub(super) struct ColumnReader<'a>(pub(super) &'a [u8]);

impl ColumnReader<'_> {
    #[inline]
    pub(super) fn get(&mut self) -> Result<u64, Error> {
        let mut value = 0;
        for (index, &byte) in self.0.iter().enumerate().take(10) {
            value |= u64::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                self.0 = &self.0[index + 1..];
                return Ok(value);
            }
        }
        Err(Error::Corrupt("a column ends early"))
    }

    /// Reads a number that must be less than `bound`.
    #[inline]
    pub(super) fn get_below(&mut self, bound: u32) -> Result<u32, Error> {
        match self.get()? {
            value if value < u64::from(bound) => Ok(value as u32),
            _ => Err(Error::Corrupt("a number is out of range")),
        }
    }

    #[inline]
    pub(super) fn get_signed(&mut self) -> Result<i64, Error> {
        self.get().map(|value| (value >> 1) as i64 ^ -((value & 1) as i64))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

//! The footer that ends a finished log.
//!
//! Nothing marks a footer. Its 16 bytes could as well be the id and timestamp of a record that was
//! cut short, so it is recognised by its content.

use zerocopy::little_endian::U64;
use zerocopy::{FromBytes, Immutable, IntoBytes};

use crate::cursor::Cursor;
use crate::{Fault, Result};

#[derive(Debug, Clone, Copy, FromBytes, IntoBytes, Immutable)]
#[repr(C, packed)]
pub(crate) struct Footer {
    pub(crate) checksum: U64,
    pub(crate) count: U64,
}

impl Footer {
    pub(crate) const LEN: usize = size_of::<Self>();

    /// Whether this is the footer of the records before `cursor`, given the `checksum` of the log
    /// up to there. If only one field matches, it is a footer that shows damage, or a torn one.
    pub(crate) fn closes(&self, cursor: &Cursor, checksum: u64) -> Result<bool> {
        if self.closes_unchecked(cursor) {
            return Ok(true);
        }
        match (self.checksum.get() == checksum, self.count.get() == cursor.count) {
            (true, true) => Ok(true),
            (true, false) if self.count_ends_in_zeros(cursor.count) => Ok(false),
            (true, false) => Err(cursor.damaged(Fault::FooterCount)),
            (false, true) if self.has_likely_checksum(cursor) => {
                Err(cursor.damaged(Fault::FooterChecksum))
            }
            (false, _) => Ok(false),
        }
    }

    /// Whether it leaves out its optional checksum, and has the right count.
    ///
    /// Ids ascend, so after a record none is zero, and these bytes cannot start another. Before the
    /// first record they would be zeros alone, which is what a crash leaves.
    pub(crate) fn closes_unchecked(&self, cursor: &Cursor) -> bool {
        self.checksum.get() == 0 && cursor.count > 0 && self.count.get() == cursor.count
    }

    /// Whether the count is the first bytes of `expected` and then zeros, as a crash can leave it.
    fn count_ends_in_zeros(&self, expected: u64) -> bool {
        let unwritten = self.count.get().leading_zeros() / 8;
        self.count.get() == expected & u64::MAX.unbounded_shr(8 * unwritten)
    }

    /// Whether the first field is more like a checksum than like zeros or the next record's id.
    ///
    /// A timestamp can well equal the record count, but a checksum is within 2³² of zero or of the
    /// last id only twice in 2³² logs.
    pub(crate) fn has_likely_checksum(&self, cursor: &Cursor) -> bool {
        let far_from = |value: u64| self.checksum.get().abs_diff(value) > u64::from(u32::MAX);
        far_from(0) && cursor.last_id.map_or(self.count.get() > 0, far_from)
    }
}

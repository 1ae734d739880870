//! Counting who wrote the lines of many files, and how long what they wrote has lasted.

mod ownership;
mod survival;

use jiff::Timestamp;
use jiff::tz::Offset;

pub use self::ownership::{Credit, Grouping, Owner, Ownership, Tally};
pub use self::survival::Survival;
use crate::Signature;

/// The year of a signature by its own clock. A time that no calendar has counts as 1970.
fn year(signature: &Signature<'_>) -> i16 {
    let local = signature.seconds.saturating_add(60 * i64::from(signature.offset_minutes));
    Timestamp::from_second(local).map_or(1970, |time| Offset::UTC.to_datetime(time).year())
}

//! The dates that limit a question.

use anyhow::{Result, bail};
use gix_date::ZonedDateTime;

use crate::mistake::Mistake;

/// A year, a month or a day means its first moment. Git would take it at the present time of day.
pub(crate) fn start_of(date: &str) -> Result<i64> {
    let whole = is_period(date).then(|| [date, &"0000-01-01 00:00:00"[date.len()..]].concat());
    match gix_date::parse(whole.as_deref().unwrap_or(date), Some(ZonedDateTime::now())) {
        Ok(time) => Ok(time.seconds),
        Err(_) => {
            bail!(Mistake(format!("invalid date '{date}'; try 2024-06-30 or '6 months ago'")))
        }
    }
}

/// Like [`start_of`], for the last moment.
pub(crate) fn end_of(date: &str) -> Result<i64> {
    let start = start_of(date)?;
    if !is_period(date) {
        return Ok(start);
    }
    let day = [date, &"0000-12-"[date.len().min(8)..]].concat();
    // Of a month's possible last days, the latest that is a date is the one.
    let days = if day.len() == 8 { &["31", "30", "29", "28"][..] } else { &[""] };
    Ok(days
        .iter()
        .find_map(|last| start_of(&format!("{day}{last} 23:59:59")).ok())
        .unwrap_or(start))
}

fn is_period(date: &str) -> bool {
    let shape: String = date.chars().map(|c| if c.is_ascii_digit() { '9' } else { c }).collect();
    ["9999", "9999-99", "9999-99-99"].contains(&&*shape)
}

#[test]
fn a_period_ends_where_the_next_starts() {
    for (date, next) in [("2023", "2024"), ("2023-02", "2023-03"), ("2024-02-28", "2024-02-29")] {
        assert_eq!(end_of(date).unwrap() + 1, start_of(next).unwrap(), "{date}");
    }
}

//! Sizes and ranges of bytes, as the user types them.

use anyhow::{Context, Result};

/// A range of bytes that may run to the end of the content.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(super) start: u64,
    pub(super) end: Option<u64>,
}

pub(super) fn parse_size(text: &str) -> Result<u64> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let scale = match unit.to_ascii_lowercase().as_str() {
        "" => Some(1),
        "k" | "kib" => Some(1 << 10),
        "m" | "mib" => Some(1 << 20),
        "g" | "gib" => Some(1 << 30),
        _ => None,
    };
    let size = scale.and_then(|scale| digits.parse::<u64>().ok()?.checked_mul(scale));
    size.context("expected a number of bytes, such as 4096, 64K or 1M")
}

pub(super) fn parse_span(text: &str) -> Result<Span> {
    let (start, end) = text.split_once("..").context("expected START..END, such as 100..4K")?;
    let bound = |text: &str| (!text.is_empty()).then(|| parse_size(text)).transpose();
    Ok(Span { start: bound(start)?.unwrap_or(0), end: bound(end)? })
}

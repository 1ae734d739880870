//! Git's date formats.

use std::fmt;
use std::str::FromStr;

use jiff::civil::DateTime;
use jiff::fmt::strtime::{BrokenDownTime, Config};
use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, Zoned};
use weave_engine::Signature;

use crate::Error;

/// A way to show a time. It parses from the values of git's `--date`, and is `iso` by default.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct DateFormat {
    kind: Kind,
    /// In the reader's time zone, not the writer's.
    is_local: bool,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
enum Kind {
    #[default]
    Iso,
    IsoStrict,
    Rfc,
    Short,
    Raw,
    Unix,
    Relative,
    Human,
    Normal,
    Strftime(String),
}

impl FromStr for DateFormat {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, pattern) = text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b)));
        let (name, is_local) =
            name.strip_suffix("-local").map_or((name, name == "local"), |name| (name, true));
        let kind = match (name, pattern) {
            ("iso" | "iso8601", None) => Kind::Iso,
            ("iso-strict" | "iso8601-strict", None) => Kind::IsoStrict,
            ("rfc" | "rfc2822", None) => Kind::Rfc,
            ("short", None) => Kind::Short,
            ("raw", None) => Kind::Raw,
            ("unix", None) => Kind::Unix,
            ("relative", None) => Kind::Relative,
            ("human", None) => Kind::Human,
            ("default" | "local", None) => Kind::Normal,
            ("format", Some(pattern)) => Kind::Strftime(pattern.into()),
            _ => return Err(Error::DateFormat(text.into())),
        };
        Ok(Self { kind, is_local })
    }
}

impl DateFormat {
    /// Seconds since 1970 and the time zone.
    pub const RAW: Self = Self { kind: Kind::Raw, is_local: false };
    pub(crate) const NORMAL: Self = Self { kind: Kind::Normal, is_local: false };
    pub(crate) const SHORT: Self = Self { kind: Kind::Short, is_local: false };

    /// The width of the column that blame pads dates to.
    pub(crate) fn width(&self) -> usize {
        match self.kind {
            Kind::Short | Kind::Unix => 10,
            Kind::Raw | Kind::Human => 16,
            Kind::Relative => 22,
            Kind::Iso | Kind::IsoStrict => 25,
            Kind::Normal => 30,
            Kind::Rfc => 31,
            Kind::Strftime(_) => self.format(&Signature::default()).len(),
        }
    }

    /// The time of `signature` in this format.
    pub fn format(&self, signature: &Signature<'_>) -> String {
        let (seconds, instant) =
            (signature.seconds, Timestamp::from_second(signature.seconds).unwrap_or_default());
        let minutes = match self.is_local {
            true => TimeZone::system().to_offset(instant).seconds() / 60,
            false => signature.offset_minutes,
        };
        let offset = Offset::from_seconds(minutes.saturating_mul(60)).unwrap_or(Offset::UTC);
        if self.kind == Kind::Iso
            && let Some(text) = quick_iso(offset.to_datetime(instant), minutes)
        {
            return text;
        }
        let (time, zone) = (instant.to_zoned(TimeZone::fixed(offset)), zone(minutes));
        let strftime = |pattern: &str| {
            let config = Config::new().custom(jiff::fmt::strtime::PosixCustom::new()).lenient(true);
            BrokenDownTime::from(&time).to_string_with_config(&config, pattern).unwrap_or_default()
        };
        match &self.kind {
            Kind::Iso => format!("{} {} {zone}", time.date(), time.time()),
            Kind::IsoStrict if minutes == 0 => strftime("%FT%TZ"),
            Kind::IsoStrict => strftime("%FT%T%:z"),
            Kind::Rfc => strftime("%a, %-d %b %Y %T %z"),
            Kind::Short => time.date().to_string(),
            Kind::Raw => format!("{seconds} {zone}"),
            Kind::Unix => seconds.to_string(),
            Kind::Relative => relative(Timestamp::now().as_second().saturating_sub(seconds)),
            Kind::Human => match human_pattern(&time, &Zoned::now()) {
                Some(pattern) => strftime(pattern),
                None => relative(Timestamp::now().as_second().saturating_sub(seconds)),
            },
            Kind::Normal if self.is_local => strftime("%a %b %-d %T %Y"),
            Kind::Normal => strftime("%a %b %-d %T %Y %z"),
            Kind::Strftime(pattern) => strftime(pattern),
        }
    }
}

/// The `iso` format, if every number fits its usual width. A blame shows thousands of these, and the
/// formatting machinery would take a tenth of its time.
fn quick_iso(time: DateTime, minutes: i32) -> Option<String> {
    let year = u8::try_from(time.year().div_euclid(100)).ok()?;
    let zone_hours = u8::try_from(minutes.unsigned_abs() / 60).ok().filter(|&hours| hours < 100)?;
    let mut text = String::with_capacity(25);
    let mut put = |before: &str, number: u8| {
        text.push_str(before);
        text.extend([number / 10, number % 10].map(|digit| char::from(b'0' + digit)));
    };
    put("", year);
    put("", (time.year() % 100) as u8);
    let fields = [time.month(), time.day(), time.hour(), time.minute(), time.second()];
    ["-", "-", " ", ":", ":"].into_iter().zip(fields).for_each(|(before, n)| put(before, n as u8));
    put(if minutes < 0 { " -" } else { " +" }, zone_hours);
    put("", (minutes.unsigned_abs() % 60) as u8);
    Some(text)
}

/// A time zone as git writes it: `+0530`.
pub(crate) fn zone(minutes: i32) -> impl fmt::Display {
    let (sign, minutes) = (if minutes < 0 { '-' } else { '+' }, minutes.unsigned_abs());
    fmt::from_fn(move |f| write!(f, "{sign}{:04}", minutes / 60 * 100 + minutes % 60))
}

/// Leaves out what is the same as now. Today's times have no pattern, because they are relative.
fn human_pattern(time: &Zoned, now: &Zoned) -> Option<&'static str> {
    let days_ago = (time.month() == now.month()).then(|| now.day() - time.day());
    match days_ago {
        _ if time.year() != now.year() => Some("%b %-d %Y"),
        Some(0) => None,
        Some(1..5) if time.offset() == now.offset() => Some("%a %H:%M"),
        Some(1..5) => Some("%a %H:%M %z"),
        _ => Some("%a %b %-d %H:%M"),
    }
}

fn relative(seconds: i64) -> String {
    let count =
        |count: i64, unit: &str| format!("{count} {unit}{}", if count == 1 { "" } else { "s" });
    let rounded = |amount: i64, per_unit: i64| amount.saturating_add(per_unit / 2) / per_unit;
    let minutes = rounded(seconds, 60);
    let hours = rounded(minutes, 60);
    let days = rounded(hours, 24);
    let months = rounded(days * 24, 730);
    let span = match days {
        _ if seconds < 0 => return "in the future".into(),
        _ if seconds < 90 => count(seconds, "second"),
        _ if minutes < 90 => count(minutes, "minute"),
        _ if hours < 36 => count(hours, "hour"),
        ..14 => count(days, "day"),
        14..70 => count(rounded(days, 7), "week"),
        70..365 => count(rounded(days, 30), "month"),
        365..1825 if months % 12 == 0 => count(months / 12, "year"),
        365..1825 => format!("{}, {}", count(months / 12, "year"), count(months % 12, "month")),
        _ => count(rounded(days + 1, 365), "year"),
    };
    span + " ago"
}

//! The owners of a tree as one web page.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::page::OWNERS;
use super::text::quoted;
use crate::json::array;
use crate::owners::{Ownership, Survival};

/// Writes a self-contained page under `title`: a map of the files, tinted by owner or by age, and a
/// chart of how each year's code survived.
///
/// The page holds paths, names, addresses and counts, and none of the files' text.
pub fn write_owners(
    out: &mut impl Write,
    title: &[u8],
    ownership: &Ownership,
    survival: &Survival,
) -> io::Result<()> {
    let people =
        ownership.people().map(|(name, email)| format!("[{},{}]", quoted(name), quoted(email)));
    let files = ownership.files().map(|(path, credits)| {
        let numbers = credits.iter().map(|credit| {
            format!("{},{},{},{}", credit.person(), credit.year(), credit.lines(), credit.tokens())
        });
        format!("[{},{}]", quoted(path), array(numbers))
    });
    let mut years = BTreeMap::<_, Vec<_>>::new();
    for (year, day, change) in survival.changes() {
        years.entry(year).or_default().extend([day, change]);
    }
    let years = years.iter().map(|(year, changes)| format!("[{year},{}]", array(changes.iter())));
    let (title, people, files, years) = (quoted(title), array(people), array(files), array(years));
    OWNERS.write(out, |out| {
        write!(out, r#"{{"title":{title},"people":{people},"files":{files},"years":{years}}}"#)
    })
}

//! What the page of `weave owners --html` must do, tried as a user would.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::json;
use weave_engine::Signature;
use weave_render::owners::{Ownership, Survival, Tally};

use super::histories::MARKUP;
use super::session::{Browser, NARROW, WIDE};

/// The middle of 2020, and the length of a year.
const START: i64 = 1_593_561_600;
const YEAR: i64 = 365 * 86_400;

pub(super) fn empty(browser: &mut Browser, dir: &Path) -> Result<()> {
    let empty = write(&dir.join("no-owners.html"), "none", &Ownership::new(), &Survival::new())?;
    browser.open(&empty, WIDE)?;
    shows(browser, "ArrowRight Enter a Tab ArrowLeft Escape", "empty", "Nothing matches")?;
    ensure!(browser.evaluate("probe.text('#survival')")?.is_null(), "an empty page has a chart");
    Ok(())
}

fn write(page: &Path, title: &str, ownership: &Ownership, survival: &Survival) -> Result<PathBuf> {
    let mut file = File::create(page)?;
    weave_render::html::write_owners(&mut file, title.as_bytes(), ownership, survival)?;
    Ok(page.into())
}

/// Three files by three people, of which one of each has a hostile name.
pub(super) fn small(dir: &Path) -> Result<PathBuf> {
    let (mut ownership, mut survival) = (Ownership::new(), Survival::new());
    let hostile = format!("\x1b\u{202e}{MARKUP}");
    let [ann, bob, eve] = [("Ann", 0), ("Bob", 1), (&hostile, 2)].map(|(name, age)| {
        Signature::new(name.as_bytes(), b"someone@example.org", START + age * YEAR, 0)
    });
    let odd_path = hostile.replace('/', "|");
    for (path, credits) in [
        ("src/deep/a.c", &[(ann, 300), (bob, 100)][..]),
        ("src/b.c", &[(bob, 200)]),
        (&odd_path, &[(eve, 150)]),
    ] {
        let mut tally = Tally::new();
        for &(author, lines) in credits {
            tally.add(author, lines, 5 * lines);
            survival.add(author, author.seconds, None, 5 * lines);
        }
        ownership.insert(path.as_bytes(), tally);
    }
    survival.add(ann, START, Some(START + YEAR), 500);
    write(&dir.join("owners.html"), "top", &ownership, &survival)
}

pub(super) fn keyboard(browser: &mut Browser, page: &Path) -> Result<()> {
    browser.open(page, WIDE)?;
    shows(browser, "ArrowRight", "totals", "750 lines · 3 files · 3 authors")?;
    shows(browser, "ArrowLeft", "card", "600 lines in 2 files")?;
    shows(browser, "ArrowRight", "card", &MARKUP[9..17])?;
    shows(browser, "ArrowLeft Enter", "trail", "top / src")?;
    shows(browser, "ArrowRight", "card", "Ann300 · 75.0%Bob100 · 25.0%")?;
    shows(browser, "Escape", "people", &MARKUP[..30])?;

    browser.hover("#tiles")?;
    shows(browser, "x", "card", "src/deep/a.c")?;
    let by_owner = browser.evaluate("probe.firstTile()")?;
    shows(browser, "a", "legend", "20202022")?;
    ensure!(browser.evaluate("probe.firstTile()")? != by_owner, "the map is not tinted by age");
    shows(browser, "a Tab Tab Enter", "legend", "is by Bob")?;
    ensure!(
        browser.evaluate("probe.firstTile()")? != by_owner,
        "the map does not show one person's share"
    );
    shows(browser, "Tab Tab ArrowUp", "card", "Written in 20201,500 tokens75.0% of")?;
    shows(browser, "ArrowUp", "card", "3,750 tokens in allWritten in 2021")?;
    browser.click("[value=token]")?;
    shows(browser, "t t", "totals", "3,750 tokens")?;

    let traces = "['injected' in window, document.images.length, /[\\x1b\\u202e]/.test(document.body.innerText)]";
    ensure!(browser.evaluate(traces)? == json!([false, 0, false]), "a name became markup");
    Ok(())
}

pub(super) fn addresses(browser: &mut Browser, page: &Path) -> Result<()> {
    browser.open(page, WIDE)?;
    shows(browser, "ArrowRight Enter a", "trail", "top / src")?;
    browser.click("#tiles")?;
    browser.click(".owner @BBob")?;
    let fragment = "#path=src&file=src/deep/a.c&owner=Bob+someone@example.org&tint=age";
    browser.is_at(fragment)?;
    browser.reload()?;
    browser.shows("#people", "AAnn75.0%300BBob25.0%100")?;
    browser.shows("#legend", "is by Bob")?;
    for totals in ["400 lines", "600 lines", "600 lines", "750 lines"] {
        browser.traverse(-1)?;
        browser.shows("#totals", totals)?;
    }
    browser.open_at(page, fragment, WIDE)?;
    browser.shows("#trail", "top / src / deep / a.c")?;
    browser.open_at(page, "#path=src/<b>gone&count=constructor", WIDE)?;
    browser.shows("#toast", "nothing in src/<b>gone")?;
    browser.shows("#totals", "600 lines")
}

/// One file by 120 people over 20 years, on a phone.
pub(super) fn crowded(browser: &mut Browser, dir: &Path) -> Result<()> {
    let (mut ownership, mut survival, mut tally) =
        (Ownership::new(), Survival::new(), Tally::new());
    let names = Vec::from_iter((0..120).map(|number| format!("Person {number}")));
    for (name, number) in names.iter().zip(0..) {
        let author = Signature::new(name.as_bytes(), b"", START - number % 20 * YEAR, 0);
        tally.add(author, 1 + number.cast_unsigned(), 10);
        survival.add(author, author.seconds, None, 10);
        survival.add(author, author.seconds, Some(START + YEAR), 30);
    }
    ownership.insert(b"src/one.c", tally);
    let page = write(&dir.join("crowded.html"), "top/src/one.c", &ownership, &survival)?;
    browser.open(&page, NARROW)?;
    browser.until("probe.text('h1')", |heading| heading == "top/src/one.c")?;
    browser.shows("#years", &String::from_iter((2001..=2020).map(|year| format!("{year} 25%"))))?;
    let cut = browser.evaluate("probe.cutOff('header > *, #legend li, #years button, #chart')")?;
    ensure!(cut == json!([]), "on a phone, these are cut off: {cut}");

    browser.tap("#tiles")?;
    browser.shows("#card", "Person 119120 · ")?;
    browser.tap("#card button @All 120 owners")?;
    browser.shows("#people", "Person 0<0.1%1")?;
    browser.tap("#years button @2005")?;
    browser.shows("#card", "Written in 200560 tokens")?;
    browser.tap("#chart")?;
    browser.until("probe.text('#card')", |card| {
        card.as_str().is_some_and(|it| !it.starts_with("2021"))
    })?;
    Ok(())
}

/// Presses keys, after which the element `id` must be in view and hold `text`.
#[track_caller]
fn shows(browser: &mut Browser, keys: &str, id: &str, text: &str) -> Result<()> {
    browser.press(keys)?;
    browser.shows(&format!("#{id}"), text)
}

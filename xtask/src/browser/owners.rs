//! What the page of `weave owners --html` must do, tried as a user would.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::json;
use weave_engine::Signature;
use weave_render::owners::{Ownership, Survival, Tally};

use super::chromium::Browser;
use super::histories::MARKUP;

/// The middle of 2020, and the length of a year.
const START: i64 = 1_593_561_600;
const YEAR: i64 = 365 * 86_400;

/// Checks a generated page, and one with no files. Returns the first.
pub(super) fn check(browser: &mut Browser, dir: &Path, window: [u32; 2]) -> Result<PathBuf> {
    let (mut ownership, mut survival) = (Ownership::new(), Survival::new());
    let empty = dir.join("no-owners.html");
    weave_render::html::write_owners(&mut File::create(&empty)?, b"none", &ownership, &survival)?;
    browser.open(&empty, window)?;
    shows(browser, "ArrowRight Enter a Tab ArrowLeft", "empty", "No lines")?;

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
    let page = dir.join("owners.html");
    weave_render::html::write_owners(&mut File::create(&page)?, b"top", &ownership, &survival)?;
    browser.open(&page, window)?;

    shows(browser, "ArrowRight", "totals", "750 lines · 3 files · 3 authors")?;
    shows(browser, "ArrowLeft", "card", "600 lines in 2 files")?;
    shows(browser, "ArrowRight", "card", &MARKUP[9..17])?;
    shows(browser, "ArrowLeft Enter", "trail", "top / src")?;
    shows(browser, "ArrowRight", "card", "Ann75.0%Bob25.0%")?;
    shows(browser, "Escape", "people", &MARKUP[..30])?;

    browser.hover("document.getElementById('tiles')")?;
    shows(browser, "x", "card", "src/deep/a.c")?;
    let by_owner = first_tile(browser)?;
    shows(browser, "a", "legend", "20202022")?;
    ensure!(first_tile(browser)? != by_owner, "the map is not tinted by age");
    shows(browser, "a Tab Tab Enter", "legend", "is by Bob")?;
    ensure!(first_tile(browser)? != by_owner, "the map does not show one person's share");
    shows(browser, "Tab Tab ArrowUp", "card", "Written in 20201,500 tokens75.0% of")?;
    shows(browser, "ArrowUp", "card", "3,750 tokens in allWritten in 2021")?;
    browser.evaluate("document.querySelector('[value=token]').click()")?;
    shows(browser, "t", "totals", "3,750 tokens")?;

    let traces = "['injected' in window, document.images.length, /[\\x1b\\u202e]/.test(document.body.innerText)]";
    ensure!(browser.evaluate(traces)? == json!([false, 0, false]), "a name became markup");
    println!("owners: ok");
    Ok(page)
}

/// Presses keys, after which the element `id` must be in view and hold `text`.
fn shows(browser: &mut Browser, keys: &str, id: &str, text: &str) -> Result<()> {
    browser.press(keys)?;
    let shown =
        browser.evaluate(&format!("document.querySelector('#{id}:not([hidden])')?.textContent"))?;
    ensure!(
        shown.as_str().is_some_and(|shown| shown.contains(text)),
        "after {keys}, #{id} shows {shown}"
    );
    Ok(())
}

/// A pixel of the largest file. It is read from a copy, since Chromium warns of repeated reads.
fn first_tile(browser: &mut Browser) -> Result<serde_json::Value> {
    browser.evaluate(
        "{ const pen = new OffscreenCanvas(1, 1).getContext('2d');
           pen.drawImage(document.getElementById('tiles'), -100, -100);
           [...pen.getImageData(0, 0, 1, 1).data] }",
    )
}

/// Saves the page by owner in the light theme, and by age with a card in the dark one.
pub(super) fn photograph(
    browser: &mut Browser,
    page: &Path,
    dir: &Path,
    window: [u32; 2],
) -> Result<()> {
    let name = page.file_stem().unwrap_or_default().to_string_lossy();
    for (theme, keys) in [("light", "Escape"), ("dark", "a ArrowRight ArrowRight")] {
        browser.prefer(theme)?;
        browser.open(page, window)?;
        browser.press(keys)?;
        browser.evaluate("document.activeElement.style.outline = 'none'")?;
        browser.screenshot(&dir.join(format!("{name}-{theme}.png")))?;
    }
    Ok(())
}

//! What someone who is handed a blame page does with it: links, copying, finding, cards and taps.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::json;
use weave_engine::Version;

use super::checks::{expect, short_name};
use super::histories::MARKUP;
use super::session::{Browser, NARROW, WIDE};

/// A place outlasts a reload, Back returns to the one before, and an address leads to it.
pub(super) fn addresses(browser: &mut Browser, page: &Path, head: Version<'_>) -> Result<()> {
    browser.open_at(page, "#L242", WIDE)?;
    let first =
        expect(browser, "", json!({ "line": "242", "version": head.ancestry().len() - 1 }))?;
    let commit = head.blame().line(241).context("the file is short")?.version();
    expect(browser, "Enter", json!({ "versionCommit": short_name(commit) }))?;
    let mut sent = expect(browser, "a d d ArrowRight", json!({ "tint": "author" }))?;
    let is_whole = |hash: &serde_json::Value| hash.as_str().is_some_and(|it| it.contains("part=1"));
    let fragment = browser.until("location.hash", is_whole)?;

    browser.reload()?;
    expect(browser, "", sent.clone())?;
    for _ in ["cursor", "mode", "version"] {
        browser.traverse(-1)?;
    }
    expect(browser, "", first)?;
    browser.traverse(1)?;
    expect(browser, "", json!({ "versionCommit": short_name(commit), "tint": "age" }))?;

    // The receiver's window is scrolled in its own way.
    sent.as_object_mut()
        .context("no state")?
        .retain(|field, _| !field.to_lowercase().contains("top"));
    browser.open_at(page, fragment.as_str().unwrap_or_default(), WIDE)?;
    expect(browser, "", sent)?;

    browser.open_at(page, &format!("#L3&tint=x&part=NaN&at={}", MARKUP.replace(' ', "+")), WIDE)?;
    browser.shows("#toast", &format!("no version {}", &MARKUP[..20]))?;
    expect(browser, "", json!({ "line": "3", "tint": "age" }))?;
    browser.open_at(page, "#L99999999999999999999", WIDE)?;
    browser.shows("#toast", "has only")?;

    browser.find(&short_name(commit))?;
    expect(browser, "Enter", json!({ "versionCommit": short_name(commit) })).map(drop)
}

/// What is copied is all that was selected, however far that is out of view.
pub(super) fn copying(browser: &mut Browser, page: &Path, head: Version<'_>) -> Result<()> {
    let text = String::from_utf8(head.text().to_vec())?;
    let lines = Vec::from_iter(text.split_inclusive('\n'));
    browser.open(page, WIDE)?;
    browser.click("#row-0 .number")?;
    browser.evaluate("probe.scrollTo(140)")?;
    browser.shift_click("#row-149 .number")?;
    ensure!(browser.copy()? == lines[..150].concat(), "lines 1 to 150 were not copied");
    browser.is_at("#L1-L150")?;
    browser.reload()?;
    ensure!(browser.copy()? == lines[..150].concat(), "a reload lost the selection");

    // In the code, a selection starts and ends within lines.
    let is_within = |copied: &str, first: usize, last: usize| {
        let (inner, outer) = (lines[first + 1..last].concat(), lines[first..=last].concat());
        copied.contains(&inner) && outer.contains(copied)
    };
    browser.open_at(page, "#L300", WIDE)?;
    browser.click("#row-299 .span")?;
    browser.evaluate("probe.scrollTo(195)")?;
    browser.shift_click("#row-199 .span")?;
    ensure!(is_within(&browser.copy()?, 199, 299), "a Shift-click upwards copied other text");
    browser.open(page, WIDE)?;
    browser.drag("#row-2 .span", "probe.scrollTo(100)", "#row-110 .span")?;
    ensure!(is_within(&browser.copy()?, 2, 110), "a drag across a scroll copied other text");

    browser.press("Home Shift+ArrowDown Shift+ArrowDown")?;
    ensure!(browser.copy()? == lines[..3].concat(), "Shift and the arrows copied other text");
    browser.press("d d Control+a")?;
    ensure!(browser.copy()? == text, "Select All did not copy the file");
    browser.shows("#toast", "without the deleted text")
}

/// Find takes each version's own text, and never what only the weave puts side by side.
pub(super) fn finding(browser: &mut Browser, page: &Path) -> Result<()> {
    browser.open(page, WIDE)?;
    browser.find("class")?;
    expect(browser, "Enter", json!({ "line": "1", "outlined": "class" }))?;
    browser.shows("#found", "1 of 2")?;
    expect(browser, "Enter", json!({ "line": "3", "outlined": "class" }))?;
    expect(browser, "Shift+Enter", json!({ "line": "1" }))?;

    let old = "def before_first(self, f)";
    browser.find(old)?;
    browser.shows("#findings", "Not in this versionLast in")?;
    expect(browser, "Enter", json!({ "version": 1, "outlined": old }))?;
    browser.press("Escape } d d")?;
    for text in [old, "class App(Scaffold):", "class Flask(object):"] {
        browser.find(text)?;
        expect(browser, "Enter", json!({ "version": 4, "outlined": text }))?;
    }
    for never in ["FlaskApp", "AppFlask", "class Flask(Scaffold)"] {
        browser.find(never)?;
        browser.shows("#found", "No match")?;
    }

    browser.press("Escape")?;
    browser.click(".gone .number")?;
    browser.press("Shift+ArrowDown")?;
    let last = "    def before_first(self, f: Hook) -> None:\n        self.hooks += [f]\n";
    ensure!(browser.copy()? == last, "deleted lines were not copied as they stood");
    Ok(())
}

/// The card stays, holds the whole message, and leads on. Keys work wherever the focus is.
pub(super) fn cards(browser: &mut Browser, page: &Path, head: Version<'_>) -> Result<()> {
    let versions = Vec::from_iter(head.ancestry());
    browser.open(page, WIDE)?;
    browser.shows("#row-2 .G", "class is for if and else")?;
    browser.hover(".span @App")?;
    browser.shows("#card", "Rename the classThe old name said too little, and this says why.")?;
    browser.click("#card button @Copy id")?;
    let renamed = versions.iter().find(|it| it.commit().message.starts_with(b"Rename"));
    let renamed = *renamed.context("nothing was renamed")?;
    ensure!(browser.paste()?.as_bytes() == renamed.commit().name(), "the id was not copied");
    browser.click("#card button @Go to commit")?;
    expect(browser, "", json!({ "versionCommit": short_name(renamed) }))?;

    // The bar before this one is another branch's.
    browser.click(".span @App")?;
    browser.click("#card button @Version before")?;
    expect(browser, "", json!({ "version": 0, "path": "flask.py" }))?;
    browser.press("Home b")?;
    browser.shows("#toast", "no version before it")?;

    browser.click("#slider")?;
    expect(browser, "} [", json!({ "focus": "slider", "version": 3 }))?;
    browser.click("[value=author]")?;
    expect(browser, "] /", json!({ "focus": "query", "version": 4, "path": "src/app.py" }))?;
    browser.click("#version")?;
    browser.shows("#card", "Drop the hook")
}

/// On a phone the card stays after a tap, and every control can be reached.
pub(super) fn taps(browser: &mut Browser, page: &Path) -> Result<()> {
    browser.open(page, NARROW)?;
    browser.tap(".span @App")?;
    browser.shows("#card", "this says why")?;
    let cut =
        browser.evaluate("probe.cutOff('header > :not(#help), #card .action, #legend li')")?;
    ensure!(cut == json!([]), "on a phone, these are cut off: {cut}");
    browser.tap("#card button @Version before")?;
    expect(browser, "", json!({ "version": 0, "cardCommit": null }))?;
    browser.tap("#newer")?;
    browser.tap("#row-1 .number")?;
    browser.shows("#card", "Line 2 last changed")?;
    browser.tap("#card .close")?;
    expect(browser, "", json!({ "version": 1, "cardCommit": null })).map(drop)
}

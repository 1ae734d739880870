//! What the page must do, tried as a user would.

use anyhow::{Context, Result, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use weave_engine::Version;

use super::histories::MARKUP;
use super::session::Browser;

/// Presses keys, and waits for some fields of `probe.state()`. Returns them all.
#[track_caller]
pub(super) fn expect(browser: &mut Browser, keys: &str, expected: Value) -> Result<Value> {
    browser.press(keys)?;
    let fields = || expected.as_object().into_iter().flatten();
    let state = browser.until("probe.state()", |state| fields().all(|(at, it)| state[at] == *it));
    state.with_context(|| format!("after '{keys}', the page should have {expected}"))
}

/// Every control works without a pointer. The page needs two lines and two versions.
pub(super) fn keyboard(browser: &mut Browser) -> Result<()> {
    let start = expect(browser, "Home", json!({ "focus": "listing", "line": "1" }))?;
    let newest = start["version"].as_u64().context("the slider has no value")?;
    ensure!(newest > 0, "the keyboard cannot be checked on a page with one version");

    let second = expect(browser, "ArrowDown", json!({ "line": "2" }))?;
    let commit = &second["cursorCommit"];
    ensure!(commit.is_string() && second["cardCommit"] == *commit, "the card shows another commit");
    expect(browser, "Enter", json!({ "versionCommit": commit }))?;
    expect(browser, "} [", json!({ "version": newest - 1 }))?;
    expect(browser, "{ ]", json!({ "version": 1 }))?;

    let token = expect(browser, "} Home ArrowRight", json!({ "version": newest }))?;
    ensure!(token["chosen"].is_string() && token["cardCommit"].is_string(), "no token is chosen");
    expect(browser, "ArrowLeft Escape", json!({ "chosen": null, "cardCommit": null }))?;
    expect(browser, "/ : 2 Enter", json!({ "focus": "listing", "line": "2" }))?;
    expect(
        browser,
        "a t",
        json!({ "tint": "author", "isDark": !start["isDark"].as_bool().unwrap_or(false) }),
    )?;
    expect(browser, "t ?", json!({ "isDark": start["isDark"], "showsKeys": true }))?;
    expect(browser, "Escape", json!({ "showsKeys": false, "focus": "listing" }))?;

    expect(browser, "Shift+Tab ArrowLeft", json!({ "focus": "slider", "version": newest - 1 }))?;
    expect(browser, "End Shift+Tab", json!({ "focus": "newer", "version": newest }))?;
    expect(browser, "Shift+Tab Enter", json!({ "focus": "older", "version": newest - 1 }))?;
    expect(browser, "} Shift+Tab Shift+Tab", json!({ "focus": "help", "version": newest }))?;
    expect(browser, "Shift+Tab Shift+Tab", json!({ "focus": "deleted" }))?;
    expect(browser, "Shift+Tab ArrowLeft", json!({ "focus": "tint", "tint": "age" }))?;
    expect(browser, "Shift+Tab Escape", json!({ "focus": "listing" })).map(drop)
}

/// Finding, hovering, deleted text, and a cursor that stays put as the version changes.
pub(super) fn exploring(browser: &mut Browser, head: Version<'_>) -> Result<()> {
    let blame = head.blame();
    let last = blame.lines().len().to_string();
    expect(browser, "End", json!({ "line": last, "showsDeleted": false }))?;
    expect(browser, "d d", json!({ "showsDeleted": true }))?;

    let line = blame.line(blame.lines().len() / 2).context("the file is empty")?;
    let text = str::from_utf8(line.text())?.trim();
    browser.press("d Home")?;
    browser.find(text)?;
    let found = expect(browser, "Enter Escape", json!({ "line": line.number().to_string() }))?;

    let author = line.spans().last().context("the line is empty")?.version();
    browser.hover(".cursor .span:last-child")?;
    expect(browser, "", json!({ "cardCommit": short_name(author) }))?;

    let commit = short_name(line.version());
    expect(
        browser,
        "ArrowUp ArrowDown Enter",
        json!({ "versionCommit": commit, "cursorTop": found["cursorTop"] }),
    )?;
    expect(browser, "b }", json!({ "line": found["line"], "cursorTop": found["cursorTop"] }))?;
    Ok(())
}

pub(super) fn short_name(version: Version<'_>) -> String {
    String::from_utf8_lossy(&version.commit().name()[..8]).into_owned()
}

/// Checks that the page shows exactly the engine's text of `head`'s ancestor at `rank`.
///
/// Returns how many lines have the engine's commit in their gutter, and how many there are.
pub(super) fn text(browser: &mut Browser, head: Version<'_>, rank: usize) -> Result<[usize; 2]> {
    let blame = head.ancestry().nth(rank).context("no such version")?.blame();
    let shown = browser.evaluate(&format!("probe.setSlider({rank}), probe.read()"))?;
    let text = BASE64_STANDARD.decode(shown["text"].as_str().unwrap_or_default())?;
    ensure!(text == blame.text(), "the page's text of version {} is not the engine's", rank + 1);

    let commits = shown["commits"].as_array().context("the page has no gutter")?;
    ensure!(commits.len() == blame.lines().len(), "version {} lacks line numbers", rank + 1);
    let pairs = blame.lines().zip(commits);
    let agreed = pairs.filter(|(line, commit)| **commit == short_name(line.version())).count();
    ensure!(blame.version() != head || agreed == commits.len(), "the gutter is not the blame");
    Ok([agreed, commits.len()])
}

/// Hostile content, names and messages are shown as text, and nothing else comes of them.
pub(super) fn inert(browser: &mut Browser, head: Version<'_>) -> Result<()> {
    let clipped = browser.evaluate("document.querySelector('.more')?.textContent")?;
    browser.press("m")?;
    let longer = browser.evaluate("document.querySelector('.more')?.textContent")?;
    ensure!(clipped.is_string() && clipped != longer, "the long line is not shown in steps");

    for rank in 0..head.ancestry().len() - 1 {
        text(browser, head, rank)?;
        browser.press("a Home ArrowRight End d d ArrowRight n Enter d")?;
    }
    browser.press("{ Home")?;
    for id in ["card", "version-message", "version-byline"] {
        let shown = browser.evaluate(&format!("document.getElementById('{id}').textContent"))?;
        let shown = shown.as_str().unwrap_or_default();
        let is_text = shown.contains(&MARKUP[..50]) && !shown.contains(['\x1b', '\u{202e}']);
        ensure!(is_text, "#{id} shows {shown:?}");
    }
    let traces = "['injected' in window, document.images.length, document.scripts.length]";
    ensure!(browser.evaluate(traces)? == json!([false, 0, 2]), "content became markup");
    Ok(())
}

/// Prints frame times. They depend on the machine, so none fails.
pub(super) fn report_frames(browser: &mut Browser) -> Result<()> {
    const FRAMES: usize = 200;
    let load = browser.evaluate("performance.getEntriesByType('navigation')[0].loadEventEnd")?;
    println!("load: {:.0} ms", load.as_f64().unwrap_or(f64::NAN));
    for motion in ["scroll", "slide"] {
        let before = browser.busy_seconds()?;
        let times = browser.evaluate(&format!("probe.frames('{motion}', {FRAMES})"))?;
        let busy = browser.busy_seconds()?.zip(before).map(|(after, before)| after - before);
        let busy =
            busy.map(|busy| format!("{:.1} ms of CPU a frame, ", busy * 1000.0 / FRAMES as f64));
        let [median, p95] =
            [50, 95].map(|at| times[FRAMES * at / 100].as_f64().unwrap_or(f64::NAN));
        println!("{motion}: {}{median:.1} ms apart (p95 {p95:.1})", busy.unwrap_or_default());
    }
    Ok(())
}

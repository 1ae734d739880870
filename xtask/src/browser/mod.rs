//! Drives the pages of `weave blame --html` and `weave owners --html` in headless browsers.

mod checks;
mod histories;
mod input;
mod launch;
mod owners;
mod session;
mod sharing;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use weave_engine::Version;

use self::histories::Fixture;
use self::launch::Kind;
use self::session::{Browser, NARROW, WIDE};

/// How many versions of the large history are compared with the engine's.
const SAMPLES: usize = 8;

/// For the light theme and then the dark one, a page's address and the keys to press there.
type Poses = [(&'static str, &'static str); 2];

const BLAME_POSES: Poses = [("#L68&part=2&deleted=all", ""), ("#L68&part=2&tint=author", "")];
const OWNERS_POSES: Poses = [("", ""), ("#tint=age", "ArrowRight ArrowRight")];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Try this page, in place of generated ones
    #[arg(long, value_name = "FILE")]
    page: Option<PathBuf>,
    /// Photograph this page of `weave owners`, and check nothing else
    #[arg(long, value_name = "FILE", requires = "screenshots", conflicts_with = "page")]
    owners: Option<PathBuf>,
    /// Keep the generated pages here, with screenshots in both themes, wide and narrow
    #[arg(long, value_name = "DIR")]
    screenshots: Option<PathBuf>,
    /// Run just this browser
    #[arg(long, value_name = "BROWSER")]
    only: Option<Kind>,
    /// The Chromium to run [default: the one that chromedriver finds]
    #[arg(long, value_name = "PROGRAM")]
    chromium: Option<PathBuf>,
    /// The Firefox to run [default: firefox-esr or firefox on PATH]
    #[arg(long, value_name = "PROGRAM")]
    firefox: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let dir = args.screenshots.as_deref().unwrap_or(scratch.path());
    fs::create_dir_all(dir)?;
    let mut failures = 0;
    for (kind, program) in [(Kind::Chromium, &args.chromium), (Kind::Firefox, &args.firefox)] {
        if args.only.is_some_and(|only| only != kind) {
            continue;
        }
        let browser = &mut Browser::start(kind, program.as_deref())?;
        let pages = match (&args.owners, &args.page) {
            (Some(page), _) => vec![(page.clone(), OWNERS_POSES)],
            (None, Some(page)) => {
                check_any(browser, page)?;
                vec![(page.clone(), BLAME_POSES)]
            }
            (None, None) => {
                failures += check_generated(browser, dir)?;
                let showcase = write_page(&histories::showcase()?, &dir.join("showcase.html"))?;
                vec![(showcase, BLAME_POSES), (owners::small(dir)?, OWNERS_POSES)]
            }
        };
        for (page, poses) in pages.iter().filter(|_| args.screenshots.is_some()) {
            photograph(browser, page, dir, *poses)?;
        }
    }
    ensure!(failures == 0, "{failures} of the checks failed");
    Ok(())
}

/// Runs every check, and returns how many failed.
fn check_generated(browser: &mut Browser, dir: &Path) -> Result<usize> {
    let (story, large, hostile) = (histories::story()?, histories::large()?, histories::hostile()?);
    let short = write_page(&story, &dir.join("story.html"))?;
    let long = write_page(&large, &dir.join("large.html"))?;
    let odd = write_page(&hostile, &dir.join("hostile.html"))?;
    let (owners, head) = (owners::small(dir)?, large.head()?);

    let mut failures = 0;
    let mut note = |name: &str, outcome: Result<()>| {
        failures += usize::from(outcome.is_err());
        println!(
            "{name}: {}",
            outcome.map_or_else(|error| format!("FAILED: {error:#}"), |()| "ok".into())
        );
    };
    note("owners, of nothing", owners::empty(browser, dir));
    note("owners, by keyboard", owners::keyboard(browser, &owners));
    note("owners, reload and Back", owners::addresses(browser, &owners));
    note("owners, by touch", owners::crowded(browser, dir));
    note("finding", sharing::finding(browser, &short));
    note("cards", sharing::cards(browser, &short, story.head()?));
    note("taps", sharing::taps(browser, &short));
    note("reload and Back", sharing::addresses(browser, &long, head));
    note("copying", sharing::copying(browser, &long, head));
    note("keyboard", check_any(browser, &long));
    note("each version's text", check_texts(browser, &long, head));
    let opened = browser.open(&odd, WIDE);
    note("hostile content", opened.and_then(|()| checks::inert(browser, hostile.head()?)));
    Ok(failures)
}

fn write_page(fixture: &Fixture, page: &Path) -> Result<PathBuf> {
    let (blame, path) = (fixture.head()?.blame(), fixture.path.as_bytes());
    weave_render::html::write(&mut File::create(page)?, &blame, path, &())?;
    Ok(page.into())
}

/// The checks that need no knowledge of the page's history.
fn check_any(browser: &mut Browser, page: &Path) -> Result<()> {
    browser.open(page, WIDE)?;
    let totals = browser.evaluate("document.getElementById('totals').textContent")?;
    println!("{}, {} KB", totals.as_str().unwrap_or_default(), page.metadata()?.len() / 1000);
    checks::report_frames(browser)?;
    checks::keyboard(browser)
}

fn check_texts(browser: &mut Browser, page: &Path, head: Version<'_>) -> Result<()> {
    browser.open(page, WIDE)?;
    checks::exploring(browser, head)?;
    let (newest, mut agreed, mut lines) = (head.ancestry().len() - 1, 0, 0);
    for sample in 0..SAMPLES {
        let counts = checks::text(browser, head, newest * sample / SAMPLES)?;
        (agreed, lines) = (agreed + counts[0], lines + counts[1]);
        // The next sample has another choice of deleted text among its own.
        browser.press("d")?;
    }
    checks::text(browser, head, newest)?;
    println!("in earlier versions, {agreed} of {lines} gutter lines match their blame");
    Ok(())
}

/// Saves the page in both themes, wide and narrow.
fn photograph(browser: &mut Browser, page: &Path, dir: &Path, poses: Poses) -> Result<()> {
    let name = format!("{}-{:?}", page.file_stem().unwrap_or_default().display(), browser.kind);
    for (theme, (fragment, keys)) in ["light", "dark"].into_iter().zip(poses) {
        for (size, window) in [("wide", WIDE), ("narrow", NARROW)] {
            browser.open_at(page, fragment, window)?;
            if browser.evaluate("probe.isDark()")? != (theme == "dark") {
                browser.press("t")?;
            }
            browser.press(keys)?;
            browser.evaluate("document.activeElement.style.outline = 'none'")?;
            browser.screenshot(&dir.join(format!("{name}-{theme}-{size}.png").to_lowercase()))?;
        }
    }
    Ok(())
}

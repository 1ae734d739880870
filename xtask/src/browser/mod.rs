//! Drives the pages of `weave blame --html` and `weave owners --html` in headless Chromium.

mod checks;
mod chromium;
mod histories;
mod owners;

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::Result;

use self::chromium::Browser;
use self::histories::Fixture;

const WINDOW: [u32; 2] = [1360, 820];

/// How many versions of the large history are compared with the engine's.
const SAMPLES: usize = 8;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Try this page, in place of generated ones
    #[arg(long, value_name = "FILE")]
    page: Option<PathBuf>,
    /// Photograph this page of `weave owners`, and check nothing else
    #[arg(long, value_name = "FILE", requires = "screenshots", conflicts_with = "page")]
    owners: Option<PathBuf>,
    /// Keep the generated pages here, with a screenshot of each in both themes
    #[arg(long, value_name = "DIR")]
    screenshots: Option<PathBuf>,
    /// The browser to run [default: Chromium or Chrome on PATH]
    #[arg(long, value_name = "PROGRAM")]
    chromium: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let dir = args.screenshots.as_deref().unwrap_or(scratch.path());
    fs::create_dir_all(dir)?;
    let mut browser = Browser::start(args.chromium.as_deref())?;
    if let Some(page) = &args.owners {
        return owners::photograph(&mut browser, page, dir, WINDOW);
    }
    if args.page.is_none() {
        let page = owners::check(&mut browser, dir, WINDOW)?;
        if args.screenshots.is_some() {
            owners::photograph(&mut browser, &page, dir, WINDOW)?;
        }
    }

    let mut pages = match &args.page {
        Some(page) => {
            check_any(&mut browser, page)?;
            vec![page.clone()]
        }
        None => vec![check_large(&mut browser, dir)?, check_hostile(&mut browser, dir)?],
    };
    if args.screenshots.is_some() {
        if args.page.is_none() {
            pages.push(write_page(&histories::showcase()?, &dir.join("showcase.html"))?);
        }
        pages.iter().try_for_each(|page| photograph(&mut browser, page, dir))?;
    }
    Ok(())
}

fn write_page(fixture: &Fixture, page: &Path) -> Result<PathBuf> {
    let (blame, path) = (fixture.head()?.blame(), fixture.path.as_bytes());
    weave_render::html::write(&mut File::create(page)?, &blame, path, &())?;
    Ok(page.into())
}

/// The checks that need no knowledge of the page's history.
fn check_any(browser: &mut Browser, page: &Path) -> Result<()> {
    browser.open(page, WINDOW)?;
    let totals = browser.evaluate("document.getElementById('totals').textContent")?;
    println!("{}, {} KB", totals.as_str().unwrap_or_default(), page.metadata()?.len() / 1000);
    checks::report_frames(browser)?;
    checks::keyboard(browser)?;
    println!("keyboard: ok");
    Ok(())
}

fn check_large(browser: &mut Browser, dir: &Path) -> Result<PathBuf> {
    let fixture = histories::large()?;
    let (head, page) = (fixture.head()?, write_page(&fixture, &dir.join("large.html"))?);
    check_any(browser, &page)?;
    checks::exploring(browser, head)?;

    let (newest, mut agreed, mut lines) = (head.ancestry().len() - 1, 0, 0);
    for sample in 0..SAMPLES {
        let counts = checks::text(browser, head, newest * sample / SAMPLES)?;
        (agreed, lines) = (agreed + counts[0], lines + counts[1]);
        // The next sample has another choice of deleted text among its own.
        browser.press("d")?;
    }
    checks::text(browser, head, newest)?;
    println!("text: ok; in earlier versions, {agreed} of {lines} gutter lines match their blame");
    Ok(page)
}

fn check_hostile(browser: &mut Browser, dir: &Path) -> Result<PathBuf> {
    let fixture = histories::hostile()?;
    let page = write_page(&fixture, &dir.join("hostile.html"))?;
    browser.open(&page, WINDOW)?;
    checks::inert(browser, fixture.head()?)?;
    println!("hostile content: inert");
    Ok(page)
}

/// Saves the page by author in the dark theme, and by age with deleted text in the light one.
fn photograph(browser: &mut Browser, page: &Path, dir: &Path) -> Result<()> {
    let name = page.file_stem().unwrap_or_default().to_string_lossy();
    for (theme, keys) in [("dark", "a "), ("light", "d d ")] {
        browser.prefer(theme)?;
        browser.open(page, WINDOW)?;
        browser.press(&format!(
            "{keys}/ : 6 6 Enter / Backspace Escape ArrowDown ArrowDown ArrowRight ArrowRight"
        ))?;
        browser.screenshot(&dir.join(format!("{name}-{theme}.png")))?;
    }
    Ok(())
}

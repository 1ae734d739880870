//! The output that the README and the guide show is what their commands print.
//!
//! Both need a real history, which a copy of the sources need not have, so they run only when asked
//! for. With `WEAVE_BLESS=1` they rewrite the pages.

use std::path::Path;
use std::{env, fs};

use bstr::ByteSlice;

use crate::fixture::{Fixture, Outcome};

const TOP: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
/// The last release of this project, and a commit of pallets/flask.
const README_COMMIT: &str = "e99221480687760855a906412cc1d8c7d13094eb";
const GUIDE_COMMIT: &str = "2ac89889f4cc330eabd50f295dcef02828522c69";

#[test]
#[ignore = "needs this project's history"]
fn the_readme_shows_real_output() {
    check("README.md", Path::new(TOP), README_COMMIT);
}

#[test]
#[ignore = "needs a clone of pallets/flask, named by WEAVE_FLASK"]
fn the_guide_shows_real_output() {
    let clone = env::var_os("WEAVE_FLASK").expect("WEAVE_FLASK must name a clone of pallets/flask");
    check("docs/guide.md", Path::new(&clone), GUIDE_COMMIT);
}

/// Runs each `$` line of the page's `console` blocks, in order, in a scratch clone at `commit`.
fn check(page: &str, source: &Path, commit: &str) {
    let (page, repo) = (Path::new(TOP).join(page), Fixture::without_git());
    let mut clone = repo.command("git", "clone -q --shared --no-checkout");
    Outcome::of(clone.arg(source.canonicalize().unwrap()).arg(".")).exits(0);
    repo.git(&format!("checkout -q -B main {commit}"));
    // Ids would otherwise grow with the repository.
    repo.git("config core.abbrev 7");

    let (shown, mut real, mut is_in_block) =
        (fs::read_to_string(&page).unwrap(), String::new(), false);
    for line in shown.lines() {
        let command = line.strip_prefix("$ ").filter(|_| is_in_block);
        if !is_in_block || command.is_some() || line == "```" {
            real += &format!("{line}\n");
        }
        if let Some(command) = command {
            let outcome =
                Outcome::of(repo.command("sh", "-c").arg(format!("exec 2>&1; {command}")));
            real.extend(
                outcome.stdout.lines().map(|line| format!("{}\n", line.trim_ascii_end().as_bstr())),
            );
        }
        is_in_block = line == "```console" || is_in_block && line != "```";
    }
    if env::var_os("WEAVE_BLESS").is_some() {
        return fs::write(page, real).unwrap();
    }
    let first_difference = shown.lines().zip(real.lines()).zip(1..).find(|((a, b), _)| a != b);
    assert!(shown == real, "{}: (shown, printed), line: {first_difference:#?}", page.display());
}

//! `weave verify`.

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use weave_project::Project;
use weave_store::{Kind, Repair, Store};

use super::maintain::{contents, print_problems, printable};
use crate::output::{Verdict, count, tell};

#[derive(clap::Args)]
pub(super) struct Args {
    /// First drop damaged histories that came from git, and recover all that is intact of others
    #[arg(long)]
    repair: bool,
}

pub(super) fn run(args: &Args, project: &Project) -> Result<ExitCode> {
    let (store, displaced) = (project.store()?, project.displaced_stores());
    if !store.dir().exists() && displaced.is_empty() {
        tell(format_args!("warning: there is no store in {}", store.dir().display()));
    }
    let mut report = store.verify()?;
    if args.repair && !report.problems().is_empty() {
        let repair = store.repair()?;
        print_problems(&report);
        print_repair(&repair)?;
        report = store.verify()?;
    }
    let mut is_sound = report.problems().is_empty();
    print_problems(&report);
    if !is_sound {
        tell("`weave verify --repair` removes the damage and keeps all that is intact");
    }
    writeln!(Verdict, "{} in order", contents(report.histories(), report.versions()))?;

    // Without originals, the line above cannot be about what the user committed.
    let tell_if_sound = store.entries(Kind::Original).is_ok_and(|entries| entries.is_empty());
    for dir in displaced {
        is_sound &= check_displaced(&dir, tell_if_sound)?;
    }
    Ok(ExitCode::from(u8::from(!is_sound)))
}

/// Checks a `.weave` from before `git init`. It is repaired only when it is named.
fn check_displaced(dir: &Path, tell_if_sound: bool) -> Result<bool> {
    let name = printable(dir.as_os_str().as_encoded_bytes());
    let report = match Store::open(dir).and_then(|store| store.verify()) {
        Ok(report) => report,
        Err(error) => {
            tell(format_args!("cannot check {name}: {:#}", anyhow::Error::from(error)));
            return Ok(false);
        }
    };
    let is_sound = report.problems().is_empty();
    print_problems(&report);
    if !is_sound {
        tell(format_args!("`weave verify --repair --store {name}` removes that damage"));
    }
    if tell_if_sound || !is_sound {
        writeln!(
            Verdict,
            "{} in order in {name}",
            contents(report.histories(), report.versions())
        )?;
    }
    Ok(is_sound)
}

fn print_repair(repair: &Repair) -> Result<()> {
    let (mut out, versions) = (Verdict, |n| count(n, "version", "versions"));
    for entry in repair.recovered() {
        writeln!(out, "recovered {} of {}", versions(entry.versions()), printable(entry.path()))?;
    }
    for loss in repair.losses() {
        let (lost, path) = (versions(loss.lost()), printable(loss.path()));
        writeln!(out, "set aside {lost} of {path}, which keeps {}", loss.kept())?;
    }
    if repair.unknown_segments() > 0 {
        let unknown = count(repair.unknown_segments() as u64, "segment", "segments");
        writeln!(out, "set aside {unknown} too damaged to tell of which files and versions")?;
    }
    if let Some(dir) = repair.set_aside() {
        writeln!(out, "the old log and the unusable segments are in {}", dir.display())?;
    }
    Ok(())
}

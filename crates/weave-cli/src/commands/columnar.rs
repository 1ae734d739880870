//! What `weave inspect` says of the columnar format.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use weave_core::{CommitId, Hunks, Side, Weave};
use weave_render::terminal::sanitize;

use crate::commands::format::Format;
use crate::files;

pub(super) const WEAVE: Format =
    Format { recognises: |start| opens(start, b'W', b"XKCG"), describe: describe_weave };
pub(super) const HUNKS: Format =
    Format { recognises: |start| opens(start, b'H', b"UXK"), describe: describe_hunks };

/// One letter is a weak signature, so the first sub-record, if any is there, must be a known one.
fn opens(start: &[u8], letter: u8, columns: &[u8]) -> bool {
    let Some(first) = start.first().filter(|first| first.eq_ignore_ascii_case(&letter)) else {
        return false;
    };
    let column = start.get(if first.is_ascii_lowercase() { 2 } else { 5 });
    column.is_none_or(|column| columns.contains(&column.to_ascii_uppercase()))
        || start.iter().take(5).any(u8::is_ascii_control)
}

fn describe_weave(path: &Path, out: &mut dyn Write) -> Result<()> {
    let blob = files::read(path)?;
    let weave =
        Weave::parse(&blob).with_context(|| format!("cannot read the weave {}", path.display()))?;
    let commits = || weave.slots().iter().filter(|slot| slot.id() != CommitId::SPINE);
    let alive = || weave.runs().filter(|run| run.removers().is_empty());
    writeln!(out, "format: columnar weave")?;
    writeln!(out, "commits: {}", commits().count())?;
    writeln!(out, "roots: {}", commits().filter(|slot| slot.generation() == 0).count())?;
    writeln!(out, "runs: {}", weave.runs().len())?;
    writeln!(out, "tokens: {}", weave.tokens().len())?;
    writeln!(out, "live tokens: {}", alive().map(|run| run.tokens().len()).sum::<usize>())?;
    writeln!(out, "text bytes: {}", weave.text().len())?;
    Ok(writeln!(out, "live text bytes: {}", alive().map(|run| run.text().len()).sum::<usize>())?)
}

fn describe_hunks(path: &Path, out: &mut dyn Write) -> Result<()> {
    let bytes = files::read(path)?;
    let hunks: Result<Vec<_>, _> = Hunks::new(&bytes).collect();
    let hunks = hunks.with_context(|| format!("cannot read the hunks in {}", path.display()))?;
    writeln!(out, "format: columnar hunks\nhunks: {}", hunks.len())?;
    for hunk in hunks {
        let [equal, inserted, removed] = [Side::Equal, Side::Inserted, Side::Removed]
            .map(|side| hunk.tokens().filter(|token| token.side() == side).count());
        let uri = String::from_utf8_lossy(&sanitize(hunk.uri())).into_owned();
        writeln!(
            out,
            "hunk: {uri} ({equal} equal, {inserted} inserted and {removed} removed tokens)"
        )?;
    }
    Ok(())
}

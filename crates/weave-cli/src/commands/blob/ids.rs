//! Commit ids and scopes, as they are typed.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use weave_engine::{CommitId, Scope, Weave, blob};

use crate::{files, output};

/// The digits of an id, which is the start of a hash.
const ID_LEN: usize = 16;
/// The fewest digits that abbreviate an id, as in git.
const MIN_PREFIX: usize = 4;

pub(super) const HELP: &str = "A SCOPE is the ids of a version and all its ancestors, separated by \
    commas or white space, or @FILE to read them from a file. An id may be shortened to four digits.";

/// Takes up to 16 hexadecimal digits as a number, and of a longer hash the first 16.
pub(super) fn parse(digits: &str) -> Result<CommitId> {
    let is_hex = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
    ensure!(is_hex, "'{digits}' is not a commit id, which is hexadecimal digits");
    Ok(CommitId::new(u64::from_str_radix(&digits[..digits.len().min(ID_LEN)], 16)?))
}

// How scopes are read. A doc comment would title the commands.
#[derive(clap::Args)]
pub(super) struct Scopes {
    /// Pass over ids that the blob lacks, as most of those from git rev-list are
    #[arg(long)]
    ignore_missing: bool,
}

impl Scopes {
    /// The scope of all the ids in `lists`.
    pub(super) fn read(&self, weave: &Weave<'_>, lists: &[impl AsRef<str>]) -> Result<Scope> {
        let known: BTreeSet<_> = weave.slots().iter().map(|slot| slot.id()).collect();
        let mut ids = Vec::new();
        for list in lists {
            let list = match list.as_ref().strip_prefix('@') {
                Some(file) => String::from_utf8_lossy(&files::read(Path::new(file))?).into_owned(),
                None => list.as_ref().to_owned(),
            };
            ensure!(
                !list.contains('\0'),
                "a list of ids must be ASCII or UTF-8, not UTF-16 or binary"
            );
            let words = list.trim_start_matches('\u{feff}').split([',', ' ', '\t', '\r', '\n']);
            for word in words.filter(|word| !word.is_empty()) {
                match find(&known, word)? {
                    None if self.ignore_missing => {}
                    id => ids.push(id.with_context(|| {
                        format!("the blob has no commit {word}; --ignore-missing passes over it")
                    })?),
                }
            }
        }
        // This is what a failed command leaves, and it would pass for the first version.
        ensure!(!ids.is_empty(), "the scope names no commit of the blob");
        let scope = blob::scope(weave, ids);
        warn_of_gap(weave, &scope);
        Ok(scope)
    }
}

/// The id that `digits` are, or else the one that they start.
fn find(known: &BTreeSet<CommitId>, digits: &str) -> Result<Option<CommitId>> {
    let id = parse(digits)?;
    if known.contains(&id) || !(MIN_PREFIX..ID_LEN).contains(&digits.len()) {
        return Ok(known.get(&id).copied());
    }
    let shift = 4 * (ID_LEN - digits.len());
    let from = known.range(CommitId::new(id.get() << shift)..);
    let mut matches = from.take_while(|other| other.get() >> shift == id.get());
    match (matches.next(), matches.next()) {
        (Some(_), Some(_)) => bail!("the id {digits} is ambiguous; give more digits"),
        (only, _) => Ok(only.copied()),
    }
}

/// A blob knows no parents, but every commit has one of the generation before its own.
fn warn_of_gap(weave: &Weave<'_>, scope: &Scope) {
    let slots = Vec::from_iter(scope.iter().filter_map(|slot| weave.slots().get(slot as usize)));
    if let Some(pair) =
        slots.windows(2).find(|pair| pair[1].generation() - pair[0].generation() > 1)
    {
        let id = pair[1].id();
        output::tell(format_args!(
            "warning: the scope seems to lack ancestors of {id}; list them all"
        ));
    }
}

//! Operations on serialized weaves, one step at a time.
//!
//! A `W` blob has no parent edges, so the caller keeps the graph, and names each scope by the ids
//! of a version's ancestors. Every builder appends to the caller's buffer. Each step rewrites the
//! blob, so a [`History`](crate::History) folds a long history far faster, to the same bytes.
//!
//! ```
//! use weave_engine::{CommitId, Syntax, Weave, blob};
//!
//! let [base, left, right] = [1, 2, 3].map(CommitId::new);
//! let [mut w0, mut w1, mut w2, mut merged, mut text] = Default::default();
//! blob::next(&mut w0, &Weave::empty(), b"a b\n", Syntax::default(), base)?;
//! blob::next(&mut w1, &Weave::parse(&w0)?, b"A b\n", Syntax::default(), left)?;
//! blob::next(&mut w2, &Weave::parse(&w0)?, b"a B\n", Syntax::default(), right)?;
//! blob::merge(&mut merged, &Weave::parse(&w1)?, &Weave::parse(&w2)?, None)?;
//! blob::alive(&mut text, &Weave::parse(&merged)?);
//! assert_eq!(text, b"A B\n");
//! # Ok::<(), weave_engine::Error>(())
//! ```

use std::iter::Peekable;

use rapidhash::RapidHashSet;
use weave_core::{Slot, Token, Writer};

pub use crate::exchange::is_full;
use crate::fold::Fold;
use crate::weave::chunked::ChunkedWeave;
use crate::weave::flat::{FlatWeave, copy_ranges, with_spine};
use crate::{Algorithm, CommitId, Diff, Error, Merge, MergeOptions, Scope, Syntax, Weave};

/// The unchanged lines around each change that [`emit_diff`] includes.
const CONTEXT: usize = 3;

/// Writes `weave` with one more commit, which descends from all of its commits and has `text`.
///
/// # Errors
///
/// If the id is taken or reserved, or the weave would grow too large.
#[doc(alias = "WEAVENext")]
pub fn next(
    into: &mut Vec<u8>,
    weave: &Weave<'_>,
    text: &[u8],
    syntax: Syntax,
    commit: CommitId,
) -> Result<(), Error> {
    next_by(into, weave, text, syntax, commit, Algorithm::default())
}

/// Like [`next`], with the lines aligned by `algorithm`.
///
/// # Errors
///
/// As for [`next`].
pub fn next_by(
    into: &mut Vec<u8>,
    weave: &Weave<'_>,
    text: &[u8],
    syntax: Syntax,
    commit: CommitId,
    algorithm: Algorithm,
) -> Result<(), Error> {
    let mut keys = weave.slots().to_vec();
    let (mut chunked, mut base) =
        (ChunkedWeave::new(FlatWeave::from_weave(weave), keys.len()), Vec::new());
    push_descendant(&mut keys, commit)?;
    let version = chunked.push_version();
    (0..version).for_each(|ancestor| chunked.set_in_scope(ancestor, true));
    chunked.check_out(&mut base);
    Fold::plan(&chunked, &base, text, syntax, algorithm, None)?.apply(&mut chunked, version, &keys);
    chunked.to_flat().write_blob(&keys, 0..=version, into)
}

fn push_descendant(slots: &mut Vec<Slot>, commit: CommitId) -> Result<(), Error> {
    if commit == CommitId::SPINE {
        return Err(Error::ReservedId);
    }
    if slots.iter().any(|slot| slot.id() == commit) {
        return Err(Error::DuplicateId(commit));
    }
    let generation = slots.last().map_or(Some(0), |last| last.generation().checked_add(1));
    slots.push(Slot::new(generation.ok_or(Error::TooLarge)?, commit));
    Ok(())
}

/// Writes the union of two weaves. It is commutative, associative and idempotent, byte for byte.
///
/// `commit` adds a merge commit that keeps the union's text. For one that resolves the text
/// otherwise, pass `None` and call [`next`] on the result.
///
/// # Errors
///
/// If the weaves disagree about a commit, if the id is taken or reserved, or if the union is too
/// large.
#[doc(alias = "WEAVEMerge")]
pub fn merge(
    into: &mut Vec<u8>,
    a: &Weave<'_>,
    b: &Weave<'_>,
    commit: Option<CommitId>,
) -> Result<(), Error> {
    let mut slots = [a.slots(), b.slots()].concat();
    slots.sort();
    slots.dedup();
    let mut ids = RapidHashSet::default();
    if let Some(slot) = slots.iter().find(|slot| !ids.insert(slot.id())) {
        return Err(Error::GenerationMismatch(slot.id()));
    }
    let mut slots = with_spine(slots);
    commit.map(|commit| push_descendant(&mut slots, commit)).transpose()?;

    let side = |weave| Operand::new(weave, &slots);
    let (mut a, mut b) = (side(a), side(b));
    let (mut reversed, mut removers) = (Vec::new(), Vec::new());
    // From the end, a token that only one side has always has the greater key.
    while let Some(inserter) = a.inserter().max(b.inserter()) {
        let first = removers.len();
        let ours = a.take(inserter, &mut removers);
        let middle = removers.len();
        let theirs = b.take(inserter, &mut removers);
        let (by_a, by_b) = removers[first..].split_at(middle - first);
        if let Some(remover) = a.disowns(by_b, by_a).or_else(|| b.disowns(by_a, by_b)) {
            return Err(Error::DuplicateId(slots[remover as usize].id()));
        }
        let token = match (ours, theirs) {
            (Some(token), Some(twin)) if token.text() == twin.text() => {
                // The sides may have lexed it as different languages. Either tag will do, if always the same.
                std::cmp::max_by_key(token, twin, |token| token.tag().letter())
            }
            (Some(token), None) if !b.has(inserter) => token,
            (None, Some(token)) if !a.has(inserter) => token,
            _ => return Err(Error::DuplicateId(slots[inserter as usize].id())),
        };
        reversed.push((token.text(), token.tag(), inserter, first));
    }
    let mut writer = Writer::new(&slots)?;
    for (text, tag, inserter, first) in reversed.into_iter().rev() {
        let mut removers = removers.split_off(first);
        removers.sort_unstable();
        removers.dedup();
        writer.push(text, tag, inserter, &removers)?;
    }
    Ok(writer.finish(into)?)
}

/// One side of a merge, read from its end, with its slots translated to the union's.
struct Operand<'w> {
    tokens: Peekable<std::iter::Rev<weave_core::Cursor<'w>>>,
    slots: Vec<u32>,
}

impl<'w> Operand<'w> {
    fn new(weave: &'w Weave<'w>, union: &[Slot]) -> Self {
        let translate = |slot| union.partition_point(|other| other < slot) as u32;
        Self {
            tokens: weave.tokens().rev().peekable(),
            slots: weave.slots().iter().map(translate).collect(),
        }
    }

    fn has(&self, slot: u32) -> bool {
        self.slots.binary_search(&slot).is_ok()
    }

    /// One of a token's `claimed` removers that this side has too, but not among its `own`.
    fn disowns(&self, claimed: &[u32], own: &[u32]) -> Option<u32> {
        claimed.iter().copied().find(|&slot| self.has(slot) && own.binary_search(&slot).is_err())
    }

    fn inserter(&mut self) -> Option<u32> {
        self.tokens.peek().map(|token| self.slots[token.inserter() as usize])
    }

    fn take(&mut self, inserter: u32, removers: &mut Vec<u32>) -> Option<Token<'w>> {
        let token =
            self.tokens.next_if(|token| self.slots[token.inserter() as usize] == inserter)?;
        removers.extend(token.removers().iter().map(|&slot| self.slots[slot as usize]));
        Some(token)
    }
}

/// The slots of the `active` commits, and slot 0. Ids that the weave lacks are passed over.
#[doc(alias = "WEAVEScope")]
pub fn scope(weave: &Weave<'_>, active: impl IntoIterator<Item = CommitId>) -> Scope {
    let active: RapidHashSet<_> = active.into_iter().collect();
    let is_active = |&slot: &u32| slot == 0 || active.contains(&weave.slots()[slot as usize].id());
    let slots = 0..weave.slots().len() as u32;
    let prefix = slots.clone().take_while(is_active).count() as u32;
    let mut scope = Scope::prefix(prefix);
    scope.extend(slots.skip(prefix as usize).filter(is_active));
    scope
}

/// `scope` with slot 0, which is in every scope of a blob.
pub(crate) fn with_slot_0(scope: &Scope) -> Scope {
    let mut scope = scope.clone();
    scope.insert(0);
    scope
}

/// Writes the text of the version whose ancestry is `scope`.
#[doc(alias = "WEAVEProduce")]
pub fn produce(into: &mut Vec<u8>, weave: &Weave<'_>, scope: &Scope) {
    let scope = with_slot_0(scope);
    let shown = weave.runs().filter(|run| {
        scope.contains(run.inserter()) && !run.removers().iter().any(|&slot| scope.contains(slot))
    });
    copy_ranges(weave.text(), shown.map(|run| run.range()), into);
}

/// Writes the text that no commit removed, which is that of the newest version.
#[doc(alias = "WEAVEAlive")]
pub fn alive(into: &mut Vec<u8>, weave: &Weave<'_>) {
    let shown = weave.runs().filter(|run| run.removers().is_empty());
    copy_ranges(weave.text(), shown.map(|run| run.range()), into);
}

/// Writes one hunk record for each group of changes, with a URI such as `diff:name#L12`.
///
/// # Errors
///
/// If `name` is too long for a record.
#[doc(alias = "WEAVEEmitDiff")]
pub fn emit_diff(
    into: &mut Vec<u8>,
    weave: &Weave<'_>,
    name: &[u8],
    from: &Scope,
    to: &Scope,
) -> Result<(), Error> {
    let diff = Diff::of_weave(weave, from, to);
    diff.hunks(CONTEXT).try_for_each(|hunk| hunk.write_record(into, b"diff", name))
}

/// Writes both texts whole as one hunk, with a URI such as `scheme:name#L1`.
///
/// # Errors
///
/// If the URI is too long for a record.
#[doc(alias = "WEAVEEmitFull")]
pub fn emit_full(
    into: &mut Vec<u8>,
    weave: &Weave<'_>,
    name: &[u8],
    scheme: &[u8],
    from: &Scope,
    to: &Scope,
) -> Result<(), Error> {
    Diff::of_weave(weave, from, to).full().write_record(into, scheme, name)
}

/// Writes the merge of the versions whose ancestries are `scopes`, and returns how many conflicts
/// it marks. [`Merge::of_weave`] gives the same as regions.
#[doc(alias = "WEAVEEmitMerged")]
pub fn emit_merged(
    into: &mut Vec<u8>,
    weave: &Weave<'_>,
    scopes: &[Scope],
    syntax: Syntax,
    options: &MergeOptions,
) -> usize {
    Merge::of_weave(weave, scopes, syntax).write(into, options)
}

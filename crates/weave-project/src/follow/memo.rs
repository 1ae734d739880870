//! Keeping what a search found. `docs/formats/memos.md` gives the layout.

use std::collections::BTreeSet;

use rapidhash::v3::rapidhash_v3;
use weave_engine::Version;
use weave_store::Store;

use super::Query;
use crate::Warning;
use crate::file::UNCOMMITTED;

/// Changes with the layout.
const FORMAT: u64 = 1;
/// Changes whenever a search, or the blame behind it, would find something else.
pub(super) const SEARCH_REVISION: u32 = 2;

/// What a memo knows a version by.
pub(super) type VersionKey = u64;

/// A version's id will not do. A memo outlives its history, and in the next one the same id may
/// stand for another file of the same commit.
pub(super) fn key_of(version: Version<'_>) -> VersionKey {
    let commit = version.commit();
    match version.id() == UNCOMMITTED {
        true => UNCOMMITTED.get(),
        false => rapidhash_v3(commit.hash) ^ rapidhash_v3(commit.path),
    }
}

/// Where one kind of search, with one set of options, keeps its findings for one file.
pub(super) struct Memo<'a> {
    store: Option<&'a Store>,
    path: &'a [u8],
    name: String,
    /// Of all else that the findings depend on. A memo with another is replaced.
    digest: u64,
}

impl<'a> Memo<'a> {
    /// The `fingerprint` is that of the repository's graph.
    pub(super) fn new(
        store: Option<&'a Store>,
        path: &'a [u8],
        (kind, query): (&str, &Query),
        fingerprint: u64,
    ) -> Self {
        let mut inputs = Output::default();
        inputs.string(env!("CARGO_PKG_VERSION").as_bytes());
        inputs.id(SEARCH_REVISION.into());
        inputs.id(fingerprint);
        let ignored = BTreeSet::from_iter(query.policy.ignored_commits().iter().map(|id| id.get()));
        ignored.into_iter().for_each(|id| inputs.id(id));
        Self { store, path, name: query.memo_name(kind), digest: rapidhash_v3(&inputs.0) }
    }

    /// What `decode` makes of the memo. One that is stale or cannot be read is as good as none.
    pub(super) fn read<T>(&self, decode: impl FnOnce(&mut Input<'_>) -> Option<T>) -> Option<T> {
        let bytes = self.store?.memo(self.path, &self.name).ok()??;
        let mut input = Input(&bytes);
        let is_current = input.id()? == FORMAT && input.id()? == self.digest;
        is_current.then(|| decode(&mut input))?.filter(|_| input.0.is_empty())
    }

    pub(super) fn write(&self, encode: impl FnOnce(&mut Output), warnings: &mut Vec<Warning>) {
        let Some(store) = self.store else { return };
        let mut output = Output::default();
        output.id(FORMAT);
        output.id(self.digest);
        encode(&mut output);
        if let Err(error) = store.put_memo(self.path, &self.name, &output.0) {
            warnings.push(Warning::Git(weave_git::Warning::NotWritten(error)));
        }
    }
}

/// Decodes a frozen memo, and checks that it would be written the same today.
#[cfg(test)]
pub(super) fn thaw<T>(
    memo: &[u8],
    decode: impl FnOnce(&mut Input<'_>) -> Option<T>,
    encode: impl FnOnce(&T, &mut Output),
) -> T {
    let (mut input, mut output) = (Input(memo), Output::default());
    assert_eq!((input.id(), input.id().is_some()), (Some(FORMAT), true));
    let (content, decoded) = (input.0, decode(&mut input).unwrap());
    encode(&decoded, &mut output);
    assert_eq!(output.0, content);
    decoded
}

#[derive(Default)]
pub(super) struct Output(pub(super) Vec<u8>);

impl Output {
    pub(super) fn id(&mut self, id: u64) {
        leb128::write::unsigned(&mut self.0, id).expect("writing to memory cannot fail");
    }

    pub(super) fn number(&mut self, number: usize) {
        self.id(number as u64);
    }

    pub(super) fn string(&mut self, bytes: &[u8]) {
        self.number(bytes.len());
        self.0.extend_from_slice(bytes);
    }
}

pub(super) struct Input<'a>(pub(super) &'a [u8]);

impl<'a> Input<'a> {
    pub(super) fn id(&mut self) -> Option<u64> {
        leb128::read::unsigned(&mut self.0).ok()
    }

    pub(super) fn number(&mut self) -> Option<usize> {
        u32::try_from(self.id()?).ok().map(|number| number as usize)
    }

    pub(super) fn string(&mut self) -> Option<&'a [u8]> {
        let len = self.number()?;
        self.0.split_off(..len)
    }

    /// A count, and that many items.
    pub(super) fn list<T, C: FromIterator<T>>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Option<T>,
    ) -> Option<C> {
        (0..self.number()?).map(|_| item(self)).collect()
    }
}

//! Ruling a file out of a search for some text, without loading its history.
//!
//! A file's *sieve* has a bit set for every four bytes that ever stood together within a word.
//! A store keeps all sieves in one memo, whose layout `docs/formats/memos.md` gives.

use std::collections::BTreeMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use rapidhash::v3::rapidhash_v3;
use weave_engine::CommitId;
use weave_store::Store;

use super::life::{PastFile, mark_ancestors};
use super::recall::TOP;
use super::{Listed, Past};
use crate::error::{Result, Warning};
use crate::history::note::{Input, put_string};

const MEMO: &str = "sieves";
const FORMAT: u8 = 1;
const MAX_LEN: usize = 64 << 10;
/// The sieve of a file in UTF-16 has this word. No text is found there, so the file is never ruled
/// out: a search must be able to say so.
const UTF_16: &[u8] = b"\xff\xfe_is_saved_as_UTF_16";

/// A number of bytes that is a power of two.
#[derive(Debug, Clone, PartialEq)]
struct Sieve(Vec<u8>);

impl Sieve {
    fn of(file: &PastFile<'_>) -> Self {
        let (mut sieve, mut is_swept) = (Self(vec![0; MAX_LEN]), vec![false; file.history().len()]);
        for (_, last) in file.chosen() {
            last.search_ended(last, |version| is_swept[version.index()], |line, _| sieve.add(line));
            mark_ancestors(vec![last], &mut is_swept, |_| true);
        }
        if has_utf16(file) {
            sieve.add(UTF_16);
        }
        sieve.shrunk()
    }

    fn add(&mut self, text: &[u8]) {
        let mask = self.0.len() - 1;
        hashes(text).for_each(|hash| self.0[hash >> 3 & mask] |= 1 << (hash & 7));
    }

    /// Lays one half over the other, until a quarter of the bits are set.
    fn shrunk(mut self) -> Self {
        let ones = |bytes: &[u8]| {
            let (words, rest) = bytes.as_chunks();
            let in_words = words.iter().map(|&word| u64::from_ne_bytes(word).count_ones());
            in_words.chain(rest.iter().map(|byte| byte.count_ones())).sum::<u32>() as usize
        };
        while self.0.len() > 1 && ones(&self.0) < 2 * self.0.len() {
            let upper = self.0.split_off(self.0.len() / 2);
            self.0.iter_mut().zip(upper).for_each(|(lower, upper)| *lower |= upper);
        }
        self.0.shrink_to_fit();
        self
    }

    fn passes(&self, text: &[u8]) -> bool {
        hashes(text).all(|hash| self.0[hash >> 3 & (self.0.len() - 1)] & 1 << (hash & 7) != 0)
    }
}

fn has_utf16(file: &PastFile<'_>) -> bool {
    file.last_texts().any(|text| weave_engine::is_utf16(&text))
}

fn hashes(text: &[u8]) -> impl Iterator<Item = usize> {
    // The stored bits depend on this rule, so it must not follow the lexer's.
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii();
    let mut last_four = 0u32;
    text.iter().filter_map(move |&byte| {
        last_four = if is_word(byte) { last_four << 8 | u32::from(byte) } else { 0 };
        (last_four >> 24 != 0).then(|| (last_four.wrapping_mul(0x9e37_79b1) >> 13) as usize)
    })
}

/// By the hash of a path, a digest of the lives that a sieve covers, and the sieve.
type Table = BTreeMap<u64, (u64, Sieve)>;

#[derive(Default)]
pub(super) struct Sieves {
    stored: OnceLock<Table>,
    new: Mutex<Table>,
}

fn encode(table: &Table) -> Vec<u8> {
    let mut out = vec![FORMAT];
    for (path, (lives, sieve)) in table {
        out.extend([path, lives].map(|number| number.to_le_bytes()).as_flattened());
        put_string(&mut out, &sieve.0);
    }
    out
}

fn decode(bytes: &[u8]) -> Option<Table> {
    let (mut input, mut table) = (Input(bytes.strip_prefix(&[FORMAT])?), Table::new());
    while !input.0.is_empty() {
        let [path, lives] = [input.array()?, input.array()?].map(u64::from_le_bytes);
        let bits = input.string().filter(|bits| bits.len().is_power_of_two())?;
        table.insert(path, (lives, Sieve(bits.to_vec())));
    }
    Some(table)
}

impl Past {
    /// Like [`Past::file`], unless it can tell that no version holds any of `texts`, or is UTF-16.
    ///
    /// With a store, it notes what it learns of the file. After [`Past::save`] and a later
    /// [`Past::index`], most files are ruled out without being loaded.
    ///
    /// # Errors
    ///
    /// As for [`Past::file`].
    pub fn file_with(
        &self,
        index: usize,
        texts: &[impl AsRef<[u8]>],
    ) -> Result<Option<PastFile<'_>>> {
        let (listed, texts) = (&self.files[index], || texts.iter().map(AsRef::as_ref));
        let (path, stored) =
            (rapidhash_v3(&listed.path), self.store.as_ref().map(|store| self.stored(store)));
        let sieve = |present| {
            stored?.get(&path).filter(|(lives, _)| *lives == self.digest(listed, present))
        };
        let passes = |sieve: &Sieve| texts().chain([UTF_16]).any(|text| sieve.passes(text));
        if sieve(listed.present).is_some_and(|(_, sieve)| !passes(sieve)) {
            return Ok(None);
        }
        let file = self.file(index)?;
        let present =
            file.chosen().find(|(life, _)| life.record.end.is_none()).map(|(_, last)| last.id());
        if stored.is_some() && sieve(present).is_none() {
            let made = (self.digest(listed, present), Sieve::of(&file));
            self.sieves.new.lock().unwrap_or_else(PoisonError::into_inner).insert(path, made);
        }
        let may_match = texts().any(|text| file.history().may_contain(text));
        Ok((may_match || has_utf16(&file)).then_some(file))
    }

    /// Stores what [`Past::file_with`] has learnt. A failure is a warning.
    pub fn save(&mut self) {
        let Sieves { stored, new } = std::mem::take(&mut self.sieves);
        let new = new.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(store) = self.store.as_ref().filter(|_| !new.is_empty()) {
            let mut table = stored.into_inner().unwrap_or_default();
            table.extend(new);
            self.warnings
                .extend(store.put_memo(TOP, MEMO, &encode(&table)).err().map(Warning::NotWritten));
        }
    }

    fn stored(&self, store: &Store) -> &Table {
        self.sieves.stored.get_or_init(|| {
            store.memo(TOP, MEMO).ok().flatten().and_then(|memo| decode(&memo)).unwrap_or_default()
        })
    }

    /// Names the versions of a file's lives. `present` is the last of the life that goes on. Where
    /// that is not known yet, the digest is one that no sieve has.
    fn digest(&self, listed: &Listed, present: Option<CommitId>) -> u64 {
        let mut named = [&self.fingerprint.to_le_bytes()[..], UTF_16, &listed.path].concat();
        for life in &listed.lives {
            match life.record.end {
                Some(end) => named.extend(end.last.as_bytes()),
                None => named.extend(present.map_or(0, CommitId::get).to_le_bytes()),
            }
        }
        rapidhash_v3(&named)
    }
}

#[test]
fn a_sieve_of_format_1_passes_every_piece_of_its_text_and_little_else() {
    let (text, mut sieve) =
        (&b"int xdl_recmatch(long caf\xc3\xa9, 0x1234);"[..], Sieve(vec![0; MAX_LEN]));
    sieve.add(text);
    let table = Table::from([(7, (9, sieve.shrunk()))]);
    let golden = include_bytes!("../../../../testdata/git-past/sieves-v1");
    assert_eq!(encode(&table), golden);
    assert_eq!(decode(golden).as_ref(), Some(&table));
    assert!((2..golden.len()).all(|len| decode(&golden[..len]).is_none()));
    let sieve = &table[&7].1;
    assert!((1..=text.len()).flat_map(|len| text.windows(len)).all(|piece| sieve.passes(piece)));
    assert!(!sieve.passes(b"xdl_blankline"));
}

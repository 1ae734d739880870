//! How many hexadecimal digits git shows of a commit's name.
//!
//! Not `gix`'s shortening, with which a warm blame in git/git takes 1.6 to 3.3 times as long.

use std::fs;

use gix::ObjectId;

use crate::objects::mapped::word;
use crate::{CommitHash, Repository};

const MIN_LEN: usize = 4;
const MIN_AUTOMATIC_LEN: usize = 7;
/// For this many commits, uniqueness is always checked in full.
const FEW_COMMITS: usize = 16;
/// Pack indexes with this many objects are small enough to search for any number of commits.
const FEW_OBJECTS: usize = 1 << 15;

impl Repository {
    /// The number of digits to which git would shorten all of `commits`: `core.abbrev`, or else a
    /// length that grows with the number of objects, and more where that is ambiguous.
    ///
    /// The result always tells `commits` from one another. To stay well under a millisecond, they
    /// are compared with loose objects only if there are at most 16 commits, and with packed
    /// objects only then or if there are at most 32,768 objects.
    pub fn abbreviation_len(&self, commits: impl IntoIterator<Item = CommitHash>) -> usize {
        let full = self.objects.hash_kind().len_in_hex();
        let packed = self.objects.packed_count();
        let least = self.least_abbreviation_len();
        let mut ids: Vec<_> = commits.into_iter().map(|commit| commit.0).collect();
        // Their first words nearly always decide, which saves a call for each comparison.
        ids.sort_unstable_by(|a, b| (word(a.as_bytes(), 0), a).cmp(&(word(b.as_bytes(), 0), b)));
        ids.dedup();
        let among_themselves =
            ids.windows(2).map(|pair| digits_to_tell(&pair[0], pair[1].as_bytes()));
        let are_few = ids.len() <= FEW_COMMITS;
        let among_packed = ids.iter().filter(|_| are_few || packed <= FEW_OBJECTS).flat_map(|id| {
            let neighbours = self.objects.pack_indexes().flat_map(|index| index.neighbours(id));
            neighbours.map(|other| digits_to_tell(id, other))
        });
        let among_loose = ids.iter().filter(|_| are_few).flat_map(|id| {
            self.loose_neighbours(id).map(|other| digits_to_tell(id, other.as_bytes()))
        });
        among_themselves.chain(among_packed).chain(among_loose).fold(least, usize::max).min(full)
    }

    /// The digits to which git would shorten each of any objects, taken alone.
    #[doc(hidden)]
    pub fn abbreviation_lens(&self, ids: impl IntoIterator<Item = CommitHash>) -> Vec<usize> {
        let (least, mut loose) = (self.least_abbreviation_len(), vec![None; 256]);
        let len = |CommitHash(id)| {
            let loose: &Vec<_> = loose[usize::from(id.first_byte())].get_or_insert_with(|| {
                let mut all = Vec::from_iter(self.loose_neighbours(&id));
                all.sort_unstable();
                all
            });
            let at = loose.partition_point(|other| *other < id);
            let loose = loose[at.saturating_sub(1)..].iter().take(3).map(|other| other.as_bytes());
            let packed = self.objects.pack_indexes().flat_map(|index| index.neighbours(&id));
            packed.chain(loose).map(|other| digits_to_tell(&id, other)).fold(least, usize::max)
        };
        ids.into_iter().map(len).collect()
    }

    /// The digits of an id that is like no other.
    #[doc(hidden)]
    pub fn least_abbreviation_len(&self) -> usize {
        let (full, config) = (self.objects.hash_kind().len_in_hex(), self.git.config_snapshot());
        match config.integer("core.abbrev").and_then(|len| usize::try_from(len).ok()) {
            Some(len) => len.clamp(MIN_LEN, full),
            None if config.boolean("core.abbrev") == Some(false) => full,
            // Names start to collide at twice as many bits as the count has.
            None => {
                let bits = usize::BITS - self.objects.packed_count().leading_zeros();
                MIN_AUTOMATIC_LEN.max(bits.div_ceil(2) as usize)
            }
        }
    }

    /// The loose objects that start with the same byte as `id`.
    fn loose_neighbours(&self, id: &ObjectId) -> impl Iterator<Item = ObjectId> {
        let first = id.to_hex_with_len(2).to_string();
        let listings: Vec<_> = (self.objects.directories().iter())
            .filter_map(|dir| fs::read_dir(dir.join(&first)).ok())
            .collect();
        listings.into_iter().flatten().filter_map(move |file| {
            let rest = file.ok()?.file_name();
            ObjectId::from_hex(&[first.as_bytes(), rest.as_encoded_bytes()].concat()).ok()
        })
    }
}

/// How many digits it takes to tell two ids apart; none if they are the same.
fn digits_to_tell(id: &ObjectId, other: &[u8]) -> usize {
    let mut differences = id.as_bytes().iter().zip(other).map(|(a, b)| a ^ b).enumerate();
    let first = differences.find(|&(_, bits)| bits != 0);
    first.map_or(0, |(byte, bits)| 2 * byte + if bits < 0x10 { 2 } else { 1 })
}

//! What changed between two trees, file by file, and which of it only moved.
//!
//! | stage | file |
//! |---|---|
//! | align the lines of each file | `file.rs`, `script.rs`; for a merge, `combined.rs` |
//! | search the removed lines for the added ones, with blame's matcher | `search.rs` |
//! | make whole blocks of what was found | `board.rs` |
//! | take the blocks out, and align each of them and what is left afresh | `script.rs` |
//! | tell which differences are only layout | `relaid.rs`, `wrap.rs` |
//!
//! The search only proposes. What is folded is decided by comparing bytes in the last two stages,
//! so a bad proposal can make a review longer, but cannot hide a change.
//!
//! ```
//! use weave_engine::review::{EntryMode, FileChange, FileSide, Review, Rules};
//!
//! let block = "open(the_gate);\nlet_in(the_guests);\nclose(the_gate);\n";
//! let side = |path: &str, text: &str| {
//!     Some(FileSide::new(path.as_bytes(), EntryMode::Regular, text.into()))
//! };
//! let rules = Rules::default();
//! let files = vec![
//!     FileChange::new(side("a.c", &format!("start();\n{block}")), side("a.c", "start();\n"), rules),
//!     FileChange::new(None, side("b.c", &format!("{block}stop();\n")), rules),
//! ];
//! let totals = Review::new(files).folded(rules, &|len, work| (0..len).for_each(work)).totals();
//! assert_eq!((totals.moved, totals.added, totals.removed), (3, 1, 0));
//! ```

mod board;
mod combined;
mod file;
mod relaid;
mod script;
mod search;
mod stretch;
mod wrap;

use std::ops::Range;
use std::sync::OnceLock;

use weave_tokenize::Algorithm;

pub use self::combined::{Combined, CombinedHunk, CombinedLine};
pub use self::file::{EntryMode, FileChange, FileSide};
use self::script::Script;
pub use self::stretch::{Fate, Stretch, hunks};

/// How two texts are compared.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Rules {
    /// Lines that differ only in white space are the same. In a [folded](Review::folded) review
    /// they are relaid, unless that white space has a meaning.
    pub ignore_space: bool,
    /// How lines are aligned.
    pub algorithm: Algorithm,
}

/// Calls some work with each number below a count, on as many threads as it likes.
pub type Spread<'a> = &'a dyn Fn(usize, &(dyn Fn(usize) + Sync));

fn spread_map<T: Send + Sync>(
    spread: Spread<'_>,
    len: usize,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let results = Vec::from_iter((0..len).map(|_| OnceLock::new()));
    spread(len, &|at| drop(results[at].set(work(at))));
    let results = results.into_iter().enumerate();
    results.map(|(at, result)| result.into_inner().unwrap_or_else(|| work(at))).collect()
}

/// A block of lines that was moved or copied.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Move {
    /// The position of the file that had it.
    pub from: usize,
    /// Its lines in that file's old text, counted from 0.
    pub old: Range<usize>,
    /// The position of the file that has it.
    pub to: usize,
    /// Its lines in that file's new text.
    pub new: Range<usize>,
    /// Whether the old lines are accounted for without it: they stayed, went or moved elsewhere.
    pub is_copy: bool,
    /// What happened to it on the way. These cover both ranges.
    pub stretches: Vec<Stretch>,
}

/// Counts of lines. No line is counted twice.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Totals {
    /// Those that moved, perhaps to another layout.
    pub moved: usize,
    /// Those that were copied.
    pub copied: usize,
    /// Those that have another layout in the same place.
    pub relaid: usize,
    /// Those that are shown as new.
    pub added: usize,
    /// Those that are shown as gone.
    pub removed: usize,
}

/// The changes to some files.
#[derive(Debug, Default)]
pub struct Review {
    files: Vec<FileChange>,
    moves: Vec<Move>,
    is_folded: bool,
    first_parent: Option<Box<Review>>,
}

impl Review {
    /// A review in which nothing is folded.
    pub fn new(files: Vec<FileChange>) -> Self {
        Self { files, ..Self::default() }
    }

    /// Finds the blocks that were moved or copied, within the files and between them. `rules` are
    /// those by which the files were compared.
    #[must_use]
    pub fn folded(mut self, rules: Rules, spread: Spread<'_>) -> Self {
        let files = &self.files;
        let mut moves = search::find(files, rules, spread);
        let mut holes = vec![[Vec::new(), Vec::new()]; files.len()];
        for (index, each) in moves.iter().enumerate() {
            holes[each.from][0].extend((!each.is_copy).then(|| (each.old.clone(), index)));
            holes[each.to][1].push((each.new.clone(), index));
        }
        holes.iter_mut().flatten().for_each(|holes| holes.sort_by_key(|hole| hole.0.start));
        let of_file = |file: &FileChange, holes: &[Vec<_>; 2]| {
            let is_affected = rules.ignore_space || holes.iter().any(|side| !side.is_empty());
            let holes = holes.each_ref().map(Vec::as_slice);
            (is_affected && file.can_fold()).then(|| Script::of_file(file, holes).stretches(rules))
        };
        let scripts = spread_map(spread, files.len() + moves.len(), |at| match files.get(at) {
            Some(file) => of_file(file, &holes[at]),
            None => Some(Script::of_move(files, &moves[at - files.len()]).stretches(rules)),
        });
        let of_files = self.files.iter_mut().map(|file| &mut file.stretches);
        let all = of_files.chain(moves.iter_mut().map(|each| &mut each.stretches));
        all.zip(scripts).filter_map(|(own, new)| Some((own, new?))).for_each(|it| *it.0 = it.1);
        Self { moves, is_folded: true, ..self }
    }

    /// Says that this is a merge's, and adds what that changed against its first parent.
    #[must_use]
    pub fn of_merge(self, first_parent: Self) -> Self {
        Self { first_parent: Some(first_parent.into()), ..self }
    }

    /// For a merge, the changes that git counts: those against its first parent.
    pub fn first_parent(&self) -> Option<&Self> {
        self.first_parent.as_deref()
    }

    /// Whether any file that is shown has more than white space that was to be ignored.
    pub fn has_changes(&self) -> bool {
        self.shown().any(|file| !file.is_blank())
    }

    /// Whether moves were looked for.
    pub fn is_folded(&self) -> bool {
        self.is_folded
    }

    /// All the files, also those that are not [shown](FileChange::is_shown).
    pub fn files(&self) -> &[FileChange] {
        &self.files
    }

    /// The files that are to be shown.
    pub fn shown(&self) -> impl Iterator<Item = &FileChange> + Clone {
        self.files.iter().filter(|file| file.is_shown)
    }

    /// The blocks, by their new place.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// The block whose edits are to be shown at a stretch: where it arrived, or else, if that file
    /// is not shown, where it left.
    pub fn move_told_at(&self, stretch: &Stretch) -> Option<&Move> {
        match stretch.fate {
            Fate::Arrived(index) => Some(&self.moves[index]),
            Fate::Left(index) => Some(&self.moves[index]).filter(|it| !self.files[it.to].is_shown),
            _ => None,
        }
    }

    /// The old side of the file that a block came from, and the new side of the one it went to.
    pub fn sides_of(&self, block: &Move) -> [&FileSide; 2] {
        [self.files[block.from].sides()[0], self.files[block.to].sides()[1]]
    }

    /// The totals of the files that are shown.
    pub fn totals(&self) -> Totals {
        self.shown().fold(Totals::default(), |totals, file| self.count(totals, file))
    }

    /// The totals of one of its files.
    pub fn totals_of(&self, file: &FileChange) -> Totals {
        self.count(Totals::default(), file)
    }

    fn count(&self, mut totals: Totals, file: &FileChange) -> Totals {
        for outer in &file.stretches {
            let block = self.move_told_at(outer);
            for stretch in block.map_or(std::slice::from_ref(outer), |block| &block.stretches) {
                let (old, new) = (stretch.old.len(), stretch.new.len());
                match (stretch.fate, block) {
                    (Fate::Changed, _) => {
                        totals.removed += old;
                        totals.added += new;
                    }
                    (_, Some(block)) if block.is_copy => totals.copied += new,
                    (_, Some(_)) => totals.moved += new,
                    (Fate::Relaid, None) => totals.relaid += old.max(new),
                    _ => {}
                }
            }
        }
        totals
    }
}

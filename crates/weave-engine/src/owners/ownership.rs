//! Lines and tokens, counted by file, author and year.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use bstr::ByteSlice;

use super::year;
use crate::Signature;

/// A name and an address.
type Person = (Vec<u8>, Vec<u8>);

#[derive(Debug, Clone, Copy)]
struct Count {
    lines: u64,
    tokens: u64,
    /// The latest author date: its seconds, and its zone.
    last: (i64, i32),
}

impl Count {
    const NONE: Self = Self { lines: 0, tokens: 0, last: (i64::MIN, 0) };

    fn add(&mut self, other: Self) {
        self.lines += other.lines;
        self.tokens += other.tokens;
        self.last = self.last.max(other.last);
    }
}

/// The counts of one file, while they are being taken.
#[derive(Debug, Clone, Default)]
pub struct Tally(BTreeMap<(Person, i16), Count>);

impl Tally {
    /// Nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Credits `author` with what survives of one commit.
    pub fn add(&mut self, author: Signature<'_>, lines: u64, tokens: u64) {
        let key = ((author.name.to_vec(), author.email.to_vec()), year(&author));
        let count = Count { lines, tokens, last: (author.seconds, author.offset_minutes) };
        self.0.entry(key).or_insert(Count::NONE).add(count);
    }
}

/// What one person wrote of one file in one year.
#[derive(Debug, Clone, Copy)]
pub struct Credit {
    person: usize,
    year: i16,
    count: Count,
}

impl Credit {
    /// A position among [`Ownership::people`].
    pub fn person(&self) -> usize {
        self.person
    }

    /// The year, by the author's clock.
    pub fn year(&self) -> i16 {
        self.year
    }

    /// As for [`Owner::lines`].
    pub fn lines(&self) -> u64 {
        self.count.lines
    }

    /// As for [`Owner::tokens`].
    pub fn tokens(&self) -> u64 {
        self.count.tokens
    }
}

/// The counts of many files.
#[derive(Debug, Clone, Default)]
pub struct Ownership {
    people: Vec<Person>,
    /// An address is the same in any letter case, as in a mailmap, so these have it in lower case.
    numbers: BTreeMap<Person, usize>,
    /// By number, the seconds and the zone of the latest commit, if any was noted.
    last_commits: Vec<Option<(i64, i32)>>,
    files: BTreeMap<Vec<u8>, Vec<Credit>>,
}

/// What gets a list of owners to itself.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Grouping {
    /// All files together.
    #[default]
    All,
    /// The files that stand directly in one directory. The top is named `.`.
    Directory,
    /// Each file.
    File,
    /// What was written in one year, by the author's clock.
    Year,
}

impl Ownership {
    /// No files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the counts of the file at `path`, in place of any earlier ones.
    pub fn insert(&mut self, path: &[u8], tally: Tally) {
        let credits = tally.0.into_iter().map(|((person, year), count)| {
            let key = (person.0.clone(), person.1.to_ascii_lowercase());
            let number = *self.numbers.entry(key).or_insert(self.people.len());
            match self.people.get_mut(number) {
                // The spelling with the fewest capitals up front is shown, in whichever order they come.
                Some(known) if *known < person => *known = person,
                Some(_) => {}
                None => {
                    self.people.push(person);
                    self.last_commits.push(None);
                }
            }
            Credit { person: number, year, count }
        });
        self.files.insert(path.to_vec(), credits.collect());
    }

    /// Notes a commit to any file, for [`Owner::last_commit`]. An author who owns nothing is passed over.
    pub fn note_commit(&mut self, author: Signature<'_>) {
        if let Some(&number) =
            self.numbers.get(&(author.name.to_vec(), author.email.to_ascii_lowercase()))
        {
            let last = &mut self.last_commits[number];
            *last = Some((author.seconds, author.offset_minutes)).max(*last);
        }
    }

    /// Each author's name and address.
    pub fn people(&self) -> impl ExactSizeIterator<Item = (&[u8], &[u8])> + Clone {
        self.people.iter().map(|(name, email)| (&name[..], &email[..]))
    }

    /// Each file's path and counts, in order of path.
    pub fn files(&self) -> impl ExactSizeIterator<Item = (&[u8], &[Credit])> + Clone {
        self.files.iter().map(|(path, credits)| (&path[..], &credits[..]))
    }

    /// The owners of each group. Groups are in order, and within one, the most lines come first.
    pub fn owners(&self, grouping: Grouping) -> Vec<Owner<'_>> {
        // With each count go the number of files, and the last file that was among them.
        let mut groups = BTreeMap::<_, BTreeMap<_, (Count, usize, Option<usize>)>>::new();
        for (file, (path, credits)) in self.files.iter().enumerate() {
            for credit in credits {
                let group: (i16, &[u8]) = match grouping {
                    Grouping::All => (0, b""),
                    Grouping::Directory => {
                        (0, path.rsplit_once_str("/").map_or(b"", |(dir, _)| dir))
                    }
                    Grouping::File => (0, path),
                    Grouping::Year => (credit.year, b""),
                };
                let people = groups.entry(group).or_default();
                let (count, files, last) =
                    people.entry(credit.person).or_insert((Count::NONE, 0, None));
                count.add(credit.count);
                *files += usize::from(last.replace(file) != Some(file));
            }
        }
        let mut owners = Vec::new();
        for ((year, path), people) in groups {
            let group = match grouping {
                Grouping::Year => year.to_string().into_bytes(),
                Grouping::Directory if path.is_empty() => b".".to_vec(),
                _ => path.to_vec(),
            };
            let (start, total) =
                (owners.len(), people.values().map(|(count, ..)| count.lines).sum());
            owners.extend(people.into_iter().map(|(person, (count, files, _))| Owner {
                group: group.clone(),
                person: &self.people[person],
                last_commit: self.last_commits[person],
                count,
                files,
                total,
            }));
            owners[start..]
                .sort_by_key(|owner| (Reverse((owner.lines(), owner.tokens())), owner.person));
        }
        owners
    }
}

/// One author's part of a group of files.
#[derive(Debug, Clone)]
pub struct Owner<'o> {
    group: Vec<u8>,
    person: &'o Person,
    last_commit: Option<(i64, i32)>,
    count: Count,
    files: usize,
    /// The lines of the whole group.
    total: u64,
}

impl<'o> Owner<'o> {
    /// The directory, file or year. It is empty for [`Grouping::All`].
    pub fn group(&self) -> &[u8] {
        &self.group
    }

    /// The author's name.
    pub fn name(&self) -> &'o [u8] {
        &self.person.0
    }

    /// The author's address.
    pub fn email(&self) -> &'o [u8] {
        &self.person.1
    }

    /// The lines that a blame credits to them.
    pub fn lines(&self) -> u64 {
        self.count.lines
    }

    /// The tokens that they wrote, in anyone's lines. White space does not count.
    pub fn tokens(&self) -> u64 {
        self.count.tokens
    }

    /// Their part of the group's lines, from 0 to 1.
    pub fn share(&self) -> f64 {
        self.count.lines as f64 / self.total.max(1) as f64
    }

    /// The files in which they have a line or a token.
    pub fn files(&self) -> usize {
        self.files
    }

    /// The author, with the date of their latest commit of which anything survives here.
    pub fn last_change(&self) -> Signature<'o> {
        Signature::new(self.name(), self.email(), self.count.last.0, self.count.last.1)
    }

    /// The author, with the date of their latest commit that was [noted](Ownership::note_commit).
    pub fn last_commit(&self) -> Option<Signature<'o>> {
        self.last_commit
            .map(|(seconds, zone)| Signature::new(self.name(), self.email(), seconds, zone))
    }
}

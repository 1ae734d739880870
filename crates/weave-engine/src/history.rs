//! One file's versions: their graph, their details and their weave.

use std::fmt;
use std::sync::OnceLock;

use rapidhash::RapidHashMap;
use weave_core::Slot;
use weave_dag::Graph;
use weave_tokenize::{Algorithm, Syntax, raphash};

use crate::commit::Catalog;
use crate::fold::Fold;
use crate::pack::PackedTokens;
use crate::syntaxes::Syntaxes;
use crate::weave::chunked::ChunkedWeave;
use crate::weave::flat::FlatWeave;
use crate::weave::link::Links;
use crate::weave::sweep::Sweep;
use crate::{Commit, CommitId, Comparison, Error, Scope, Version};

/// The whole history of one file.
///
/// Adding a version costs about one comparison of its text with its parents'. Adding in depth-first
/// order, first parent first, is fastest. The first question after an addition also pays for one
/// pass over the weave.
#[derive(Clone, Default)]
pub struct History {
    pub(crate) graph: Graph,
    pub(crate) keys: Vec<Slot>,
    pub(crate) numbers: RapidHashMap<CommitId, u32>,
    /// The RAPHash of each version's text.
    pub(crate) digests: Vec<u64>,
    pub(crate) catalog: Catalog,
    pub(crate) links: Links,
    /// The weave to read. After an addition it is made again from the checkout.
    pub(crate) flat: OnceLock<FlatWeave>,
    checkout: Option<Checkout>,
    syntax: Syntax,
    syntaxes: OnceLock<Syntaxes>,
    algorithm: Algorithm,
}

/// The weave to write, and what it has checked out.
#[derive(Clone)]
struct Checkout {
    chunked: ChunkedWeave,
    heads: Vec<u32>,
    text: Vec<u8>,
}

impl Checkout {
    fn check_out(&mut self, graph: &Graph, heads: &[u32]) {
        let difference = graph.difference(&self.heads, heads);
        difference.leaving().iter().for_each(|&version| self.chunked.set_in_scope(version, false));
        difference.entering().iter().for_each(|&version| self.chunked.set_in_scope(version, true));
        heads.clone_into(&mut self.heads);
        self.chunked.check_out(&mut self.text);
    }
}

impl History {
    /// A history with no versions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the lexer for versions that have no path. It is not packed with the history.
    #[must_use]
    pub fn with_syntax(self, syntax: Syntax) -> Self {
        Self { syntax, ..self }
    }

    /// Sets how the lines of the versions that are then added are aligned. It is not packed with
    /// the history.
    #[must_use]
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// How the lines of a new version are aligned with its parents'.
    pub fn algorithm(&self) -> Algorithm {
        self.algorithm
    }

    /// The same versions in the same order, folded anew with their lines aligned by `algorithm`,
    /// as are the versions that are then added. The choice is not packed with the history.
    ///
    /// # Errors
    ///
    /// If the history would grow too large.
    pub fn refolded(&self, algorithm: Algorithm) -> Result<Self, Error> {
        let mut refolded = Self { syntax: self.syntax, algorithm, ..Self::new() };
        for (version, text) in self.versions().zip(self.texts(self.versions().map(Version::id))) {
            let parents: Vec<_> = version.parents().map(Version::id).collect();
            refolded.add_commit(&version.commit(), &parents, &text?)?;
        }
        Ok(refolded)
    }

    /// Adds a version whose parents are already here.
    ///
    /// # Errors
    ///
    /// If the id is taken or reserved, a parent is unknown, or the history would grow too large.
    /// The history is then as it was.
    pub fn add(&mut self, id: CommitId, parents: &[CommitId], text: &[u8]) -> Result<(), Error> {
        let commit = Commit {
            hash: &id.get().to_be_bytes(),
            is_root: parents.is_empty(),
            ..Commit::default()
        };
        self.add_commit(&commit, parents, text).map(drop)
    }

    /// Like [`History::add`], with details. Returns the version's [id](Commit::id).
    ///
    /// # Errors
    ///
    /// As for [`History::add`].
    pub fn add_commit(
        &mut self,
        commit: &Commit<'_>,
        parents: &[CommitId],
        text: &[u8],
    ) -> Result<CommitId, Error> {
        self.add_compared(commit, parents, text, None)
    }

    /// Like [`History::add_commit`], but quicker if `text` has been compared with its only parent's.
    ///
    /// The comparison is a hint. One that does not fit the texts is ignored.
    ///
    /// # Errors
    ///
    /// As for [`History::add`].
    pub fn add_compared(
        &mut self,
        commit: &Commit<'_>,
        parents: &[CommitId],
        text: &[u8],
        comparison: Option<&Comparison>,
    ) -> Result<CommitId, Error> {
        let id = commit.id();
        self.check_unused(id)?;
        let parents = parents.iter().map(|&parent| Ok(self.version(parent)?.number));
        let parents = parents.collect::<Result<Vec<_>, Error>>()?;
        if !self.catalog.has_room_for(commit) {
            return Err(Error::TooLarge);
        }
        let syntax = match commit.path {
            [] => self.syntax,
            path => Syntax::for_file(path, text),
        };
        self.syntaxes.take();
        let flat = self.flat.take();
        let checkout = self.checkout.get_or_insert_with(|| Checkout {
            chunked: ChunkedWeave::new(flat.unwrap_or_default(), self.keys.len()),
            heads: Vec::new(),
            text: Vec::new(),
        });
        checkout.check_out(&self.graph, &parents);
        let mut fold = Fold::plan(
            &checkout.chunked,
            &checkout.text,
            text,
            syntax,
            self.algorithm,
            comparison,
        )?;
        let version = self.graph.push(&parents).map_err(|_| Error::TooLarge)?;
        self.keys.push(Slot::new(self.graph.generation(version), id));
        self.numbers.insert(id, checkout.chunked.push_version());
        self.digests.push(raphash(text));
        self.catalog.push(commit);

        fold.find_edges(&checkout.chunked, &checkout.text, version, &mut self.links.edges);
        if parents.len() > 1 {
            fold.find_reordered(
                &checkout.chunked,
                &checkout.text,
                version,
                &mut self.links.origins,
            );
        }
        fold.apply(&mut checkout.chunked, version, &self.keys);
        for &parent in &parents {
            if parents.len() > 1 && fold.has_unexplained_text() {
                checkout.check_out(&self.graph, &[parent]);
                fold.find_origins(&checkout.chunked, &checkout.text, &mut self.links.origins);
            }
        }
        Ok(id)
    }

    pub(crate) fn check_unused(&self, id: CommitId) -> Result<(), Error> {
        match id {
            CommitId::SPINE => Err(Error::ReservedId),
            _ if self.numbers.contains_key(&id) => Err(Error::DuplicateId(id)),
            _ => Ok(()),
        }
    }

    /// The language that the version of `commit` was lexed in.
    pub(crate) fn syntax_of(&self, commit: &Commit<'_>) -> Syntax {
        match self.get(commit.id()).filter(|_| !commit.path.is_empty()) {
            Some(version) => self.syntaxes.get_or_init(|| Syntaxes::new(self)).of(version),
            None => self.syntax,
        }
    }

    /// The number of versions.
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// Whether there are no versions.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    /// The version with this id, if there is one.
    pub fn get(&self, id: CommitId) -> Option<Version<'_>> {
        self.numbers.get(&id).map(|&number| self.at(number))
    }

    /// The version with this id.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownVersion`] if there is none.
    pub fn version(&self, id: CommitId) -> Result<Version<'_>, Error> {
        self.get(id).ok_or(Error::UnknownVersion(id))
    }

    /// All versions, in the order in which they were added.
    pub fn versions(&self) -> impl DoubleEndedIterator<Item = Version<'_>> + ExactSizeIterator {
        (0..self.graph.len()).map(|number| self.at(number))
    }

    /// The texts of many versions. For neighbours in the graph, this is quicker than one by one.
    pub fn texts(
        &self,
        ids: impl IntoIterator<Item = CommitId>,
    ) -> impl Iterator<Item = Result<Vec<u8>, Error>> {
        let mut sweep = Sweep::new(self);
        ids.into_iter().map(move |id| {
            sweep.move_to(self.version(id)?.number);
            Ok(sweep.text())
        })
    }

    /// The text that the versions of `scope` leave alive.
    pub(crate) fn text_in(&self, scope: &Scope) -> Vec<u8> {
        let (flat, mut text) = (self.flat(), Vec::new());
        flat.produce(&flat.text, |version| scope.contains(version), &mut text);
        text
    }

    /// Produces every version, and checks it against the hash that was recorded when it was added.
    ///
    /// # Errors
    ///
    /// [`Error::HashMismatch`] for the first version that differs, or [`Error::Corrupt`].
    pub fn verify(&self) -> Result<(), Error> {
        self.verify_since(0)
    }

    /// Like [`History::verify`], for the versions from index `since` on.
    ///
    /// # Errors
    ///
    /// As for [`History::verify`].
    pub fn verify_since(&self, since: usize) -> Result<(), Error> {
        if !self.flat().packed_tokens.is_empty() && !PackedTokens::expand(self.flat()).1 {
            return Err(Error::Corrupt("the tokens do not add up to the runs"));
        }
        let keys = self.keys.iter().skip(since);
        let texts = self.texts(keys.clone().map(|key| key.id()));
        for ((text, &digest), key) in texts.zip(self.digests.iter().skip(since)).zip(keys) {
            if raphash(&text?) != digest {
                return Err(Error::HashMismatch(key.id()));
            }
        }
        Ok(())
    }

    /// Appends all versions as one `W` blob. [`Version::export`] takes the ancestry of one.
    ///
    /// # Errors
    ///
    /// If the blob would reach 4 GiB.
    pub fn export(&self, into: &mut Vec<u8>) -> Result<(), Error> {
        self.flat().write_blob(&self.keys, 0..self.graph.len(), into)
    }

    pub(crate) fn at(&self, number: u32) -> Version<'_> {
        Version { history: self, number }
    }

    pub(crate) fn flat(&self) -> &FlatWeave {
        let weave = || {
            self.checkout.as_ref().map(|checkout| checkout.chunked.to_flat()).unwrap_or_default()
        };
        self.flat.get_or_init(weave)
    }
}

impl fmt::Debug for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("History").field("versions", &self.len()).finish_non_exhaustive()
    }
}

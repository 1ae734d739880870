//! How whole trees are compared.

use weave_engine::Algorithm;
use weave_engine::review::Rules;

/// How the files of two trees are compared, and how closely.
#[derive(Debug, Clone)]
#[must_use]
pub struct ReviewOptions {
    pub(super) ignore_space: bool,
    pub(super) algorithm: Option<Algorithm>,
    pub(super) renames: Option<bool>,
    pub(super) text: bool,
    pub(super) fold_moves: bool,
    pub(super) copies_harder: bool,
    pub(super) first_parent: bool,
    pub(super) remerge: bool,
    pub(super) context: usize,
    pub(super) patches: bool,
    pub(super) counts: bool,
}

impl Default for ReviewOptions {
    fn default() -> Self {
        Self {
            ignore_space: false,
            algorithm: None,
            renames: None,
            text: false,
            fold_moves: false,
            copies_harder: false,
            first_parent: false,
            remerge: false,
            context: 3,
            patches: true,
            counts: false,
        }
    }
}

impl ReviewOptions {
    /// What git's patch needs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes lines that differ only in white space for the same (`-w`).
    pub fn ignore_space(self, ignore_space: bool) -> Self {
        Self { ignore_space, ..self }
    }

    /// Sets how lines are aligned, in place of git's `diff.algorithm`.
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm: Some(algorithm), ..self }
    }

    /// Whether renames are found. By default they are, unless git's `diff.renames` is off.
    pub fn renames(self, renames: bool) -> Self {
        Self { renames: Some(renames), ..self }
    }

    /// Compares binary files as text (`-a`).
    pub fn text(self, text: bool) -> Self {
        Self { text, ..self }
    }

    /// Finds the blocks that moved or were copied. They are sought in all the files that changed,
    /// also in those that the pathspecs leave out.
    pub fn fold_moves(self, fold_moves: bool) -> Self {
        Self { fold_moves, ..self }
    }

    /// Seeks the source of a copy in the files that did not change too. That reads them all.
    pub fn copies_harder(self, copies_harder: bool) -> Self {
        Self { copies_harder, ..self }
    }

    /// Compares a merge with what merging its parents by lines gives. Unlike the default, this
    /// shows a change of one parent that the merge dropped. A merge of more than two parents, or
    /// with several merge bases, is shown as by default.
    pub fn remerge(self, remerge: bool) -> Self {
        Self { remerge, ..self }
    }

    /// Compares a merge with its first parent alone.
    pub fn first_parent(self, first_parent: bool) -> Self {
        Self { first_parent, ..self }
    }

    /// Sets the lines of context, by which the changes of a merge are grouped. The default is 3.
    pub fn context(self, context: usize) -> Self {
        Self { context, ..self }
    }

    /// Whether lines are to be shown, as by default. If they are not counted either, no file is read.
    pub fn patches(self, patches: bool) -> Self {
        Self { patches, ..self }
    }

    /// Whether lines and bytes are to be counted. That takes the files that were only renamed too,
    /// and for a merge all that it changed against its first parent.
    pub fn counts(self, counts: bool) -> Self {
        Self { counts, ..self }
    }

    pub(super) fn rules(&self) -> Rules {
        let mut rules = Rules::default();
        rules.ignore_space = self.ignore_space;
        rules.algorithm = self.algorithm.unwrap_or_default();
        rules
    }
}

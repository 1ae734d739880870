//! The flags that choose how lines are aligned.

use weave_engine::Algorithm;

const ALL: [&str; 4] = ["diff_algorithm", "patience", "histogram", "minimal"];

#[derive(clap::Args)]
pub(super) struct Alignment {
    /// How to align lines [default: git's diff.algorithm, or myers]
    #[arg(long, value_name = "NAME", ignore_case = true, overrides_with_all = ALL)]
    diff_algorithm: Option<Name>,
    /// The same as --diff-algorithm=patience
    #[arg(long, overrides_with_all = ALL)]
    patience: bool,
    /// The same as --diff-algorithm=histogram
    #[arg(long, overrides_with_all = ALL)]
    histogram: bool,
    /// The same as --diff-algorithm=minimal
    #[arg(long, overrides_with_all = ALL)]
    minimal: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Name {
    /// Keep as many lines as can be found quickly
    #[value(alias = "default")]
    Myers,
    /// Keep first the lines that occur once in each version
    Patience,
    /// Keep first the stretch with the rarest line
    Histogram,
    /// Keep as many lines as possible
    Minimal,
}

impl Alignment {
    /// The algorithm that the flags name, if they do.
    pub(super) fn chosen(&self) -> Option<Algorithm> {
        let is = |flag: bool, name| flag || self.diff_algorithm == Some(name);
        let choices = [
            (is(false, Name::Myers), Algorithm::Myers),
            (is(self.patience, Name::Patience), Algorithm::Patience),
            (is(self.histogram, Name::Histogram), Algorithm::Histogram),
            (is(self.minimal, Name::Minimal), Algorithm::Minimal),
        ];
        choices.into_iter().find_map(|(is_chosen, algorithm)| is_chosen.then_some(algorithm))
    }

    /// The same, for a command that reads no settings.
    pub(super) fn algorithm(&self) -> Algorithm {
        self.chosen().unwrap_or_default()
    }

    /// Whether the flag is one that `git blame` accepts from its other commands, and ignores.
    pub(super) fn is_ignored_by_git(&self) -> bool {
        self.patience || self.histogram
    }

    /// Whether the flag is `--minimal`, which `git blame` has always had.
    pub(super) fn is_minimal_flag(&self) -> bool {
        self.minimal
    }
}

//! The flags that choose how lines are aligned.

use weave_engine::Algorithm;

#[derive(clap::Args)]
pub(super) struct Alignment {
    /// How to align lines
    #[arg(long, value_name = "NAME", ignore_case = true, overrides_with = "patience")]
    diff_algorithm: Option<Name>,
    /// The same as --diff-algorithm=patience
    #[arg(long, overrides_with = "diff_algorithm")]
    patience: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Name {
    /// Keep as many lines as possible; this is the default
    #[value(alias = "default")]
    Myers,
    /// Keep first the lines that occur once in each version
    Patience,
}

impl Alignment {
    pub(super) fn algorithm(&self) -> Algorithm {
        match self.patience || self.diff_algorithm == Some(Name::Patience) {
            true => Algorithm::Patience,
            false => Algorithm::Myers,
        }
    }
}

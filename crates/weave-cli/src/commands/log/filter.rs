//! The arguments of `weave log` that choose among the commits.

use std::ffi::OsString;

use anyhow::Result;
use weave_project::{CommitFilter, Pattern, PatternOptions};

use crate::dates;

#[derive(clap::Args)]
#[command(next_help_heading = "Which commits")]
pub(super) struct Filter {
    /// Follow only the first parent of a merge, which so has the changes that it brought in
    #[arg(long)]
    pub(super) first_parent: bool,
    /// Leave out merges
    #[arg(long, overrides_with = "merges")]
    no_merges: bool,
    /// List only merges
    #[arg(long)]
    merges: bool,
    /// List only the commits whose author matches; repeat it for any of several
    #[arg(long, value_name = "PATTERN")]
    author: Vec<OsString>,
    /// The same for the committer
    #[arg(long, value_name = "PATTERN")]
    committer: Vec<OsString>,
    /// The same for a line of the message
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    grep: Vec<OsString>,
    /// Match upper and lower case alike
    #[arg(short = 'i', long)]
    regexp_ignore_case: bool,
    /// Take those patterns as extended regular expressions, and not as basic ones
    #[arg(short = 'E', long, overrides_with = "fixed_strings")]
    extended_regexp: bool,
    /// Take them as plain text
    #[arg(short = 'F', long)]
    fixed_strings: bool,
    /// List only what was committed since DATE, such as 2024, 2024-06-30 or '6 months ago'
    #[arg(long, value_name = "DATE", alias = "after")]
    since: Option<String>,
    /// List only what was committed until DATE, or until the end of that year, month or day
    #[arg(long, value_name = "DATE", alias = "before")]
    until: Option<String>,
}

impl Filter {
    pub(super) fn build(&self) -> Result<CommitFilter> {
        let mut filter = CommitFilter::new();
        if self.merges || self.no_merges {
            filter = filter.merges(self.merges);
        }
        filter = self.any_of(&self.author)?.into_iter().fold(filter, CommitFilter::author);
        filter = self.any_of(&self.committer)?.into_iter().fold(filter, CommitFilter::committer);
        filter = self.any_of(&self.grep)?.into_iter().fold(filter, CommitFilter::message);
        if let Some(date) = &self.since {
            filter = filter.since(dates::start_of(date)?);
        }
        if let Some(date) = &self.until {
            filter = filter.until(dates::end_of(date)?);
        }
        Ok(filter)
    }

    fn any_of(&self, patterns: &[OsString]) -> Result<Option<Pattern>> {
        let options = PatternOptions::new()
            .basic(!self.extended_regexp)
            .fixed(self.fixed_strings)
            .ignore_case(self.regexp_ignore_case);
        let patterns = Vec::from_iter(patterns.iter().map(|pattern| pattern.as_encoded_bytes()));
        Ok((!patterns.is_empty()).then(|| options.build(&patterns)).transpose()?)
    }
}

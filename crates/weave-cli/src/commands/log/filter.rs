//! The arguments of `weave log` that choose among the commits.

use std::ffi::OsString;

use anyhow::Result;
use weave_project::{CommitFilter, PatternOptions, Project};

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
    pub(super) fn build(&self, project: &Project) -> Result<CommitFilter> {
        let (mut filter, options) = (CommitFilter::new(), self.pattern_options(project));
        let any_of = |patterns: &[OsString]| {
            let patterns =
                Vec::from_iter(patterns.iter().map(|pattern| pattern.as_encoded_bytes()));
            (!patterns.is_empty()).then(|| options.build(&patterns)).transpose()
        };
        if self.merges || self.no_merges {
            filter = filter.merges(self.merges);
        }
        filter = any_of(&self.author)?.into_iter().fold(filter, CommitFilter::author);
        filter = any_of(&self.committer)?.into_iter().fold(filter, CommitFilter::committer);
        filter = any_of(&self.grep)?.into_iter().fold(filter, CommitFilter::message);
        if let Some(date) = &self.since {
            filter = filter.since(dates::start_of(date)?);
        }
        if let Some(date) = &self.until {
            filter = filter.until(dates::end_of(date)?);
        }
        Ok(filter)
    }

    /// Without a flag, git's settings say what kind of pattern is meant.
    fn pattern_options(&self, project: &Project) -> PatternOptions {
        let (is_extended, is_fixed) = match project.config("grep.patternType").as_deref() {
            _ if self.extended_regexp || self.fixed_strings => {
                (self.extended_regexp, self.fixed_strings)
            }
            Some(b"extended" | b"perl") => (true, false),
            Some(b"fixed") => (false, true),
            Some(b"basic") => (false, false),
            _ => (project.config_bool("grep.extendedRegexp") == Some(true), false),
        };
        PatternOptions::new()
            .basic(!is_extended)
            .fixed(is_fixed)
            .ignore_case(self.regexp_ignore_case)
    }
}

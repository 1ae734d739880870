//! The lines that `-L` selects, which may depend on the file's diff driver.

use std::ops::Range;

use bstr::ByteSlice;
use weave_engine::Syntax;
use weave_engine::select::{self, FunctionPattern, FunctionRule, LineSelector};

use crate::{Error, ProjectFile, Result};

impl ProjectFile<'_> {
    /// The lines that git's `-L` arguments select, as ascending ranges counted from 0. A function
    /// has git's range where git finds one, and otherwise that of the file's outline.
    ///
    /// # Errors
    ///
    /// If a range is malformed or selects nothing, or the diff driver's pattern is malformed.
    pub fn line_ranges(&self, specs: &[impl AsRef<str>]) -> Result<Vec<Range<usize>>> {
        self.line_ranges_by(specs, FunctionRule::GitFirst)
    }

    /// Like [`line_ranges`](Self::line_ranges), where `rule` says how a function is found. A pattern
    /// that the user has set for the file's diff driver comes before the outline under any rule.
    ///
    /// # Errors
    ///
    /// As for [`line_ranges`](Self::line_ranges).
    pub fn line_ranges_by(
        &self,
        specs: &[impl AsRef<str>],
        mut rule: FunctionRule,
    ) -> Result<Vec<Range<usize>>> {
        let (specs, text) = (specs.iter().map(AsRef::as_ref), self.version().text());
        let git = self.loaded.project.repository();
        let git = git.filter(|_| specs.clone().any(|spec| spec.contains(':')));
        let mut pattern = None;
        if let Some(driver) = git.map(|git| git.diff_driver(self.path())).transpose()?.flatten() {
            let extended =
                driver.extended_pattern().map(|it| FunctionPattern::extended(&it.to_str_lossy()));
            let basic =
                || driver.basic_pattern().map(|it| FunctionPattern::basic(&it.to_str_lossy()));
            let own = extended.or_else(basic).transpose()?;
            if own.is_some() && rule == FunctionRule::OutlineFirst {
                rule = FunctionRule::GitFirst;
            }
            pattern = own.or_else(|| FunctionPattern::for_language(driver.name()));
        }
        let selector = LineSelector::new().pattern(pattern.unwrap_or_default());
        Ok(selector.functions(rule, Syntax::for_file(self.path(), &text)).select(specs, &text)?)
    }
}

impl From<select::Error> for Error {
    fn from(error: select::Error) -> Self {
        Self::Render(error.into())
    }
}

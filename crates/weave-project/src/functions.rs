//! The lines that `-L` selects, which may depend on the file's diff driver.

use std::ops::Range;

use bstr::ByteSlice;
use weave_render::blame::{FunctionPattern, parse_line_ranges_with};

use crate::{ProjectFile, Result};

impl ProjectFile<'_> {
    /// The lines that git's `-L` arguments select, as ascending ranges counted from 0. The file's
    /// diff driver says where a function starts.
    ///
    /// # Errors
    ///
    /// If a range is malformed or selects nothing, or the driver's pattern is malformed.
    pub fn line_ranges(&self, specs: &[impl AsRef<str>]) -> Result<Vec<Range<usize>>> {
        let specs = || specs.iter().map(AsRef::as_ref);
        let functions = match specs().any(|spec| spec.contains(':')) {
            true => self.function_pattern()?,
            false => None,
        };
        Ok(parse_line_ranges_with(specs(), &self.version().text(), &functions.unwrap_or_default())?)
    }

    fn function_pattern(&self) -> Result<Option<FunctionPattern>> {
        let driver = self.loaded.project.repository().map(|git| git.diff_driver(self.path()));
        let Some(driver) = driver.transpose()?.flatten() else { return Ok(None) };
        Ok(match (driver.extended_pattern(), driver.basic_pattern()) {
            (Some(patterns), _) => Some(FunctionPattern::extended(&patterns.to_str_lossy())?),
            (None, Some(patterns)) => Some(FunctionPattern::basic(&patterns.to_str_lossy())?),
            (None, None) => FunctionPattern::for_language(driver.name()),
        })
    }
}

//! The names under which this crate released what is now [`weave_engine::select`].

use std::ops::Range;

use weave_engine::select::{self, LineSelector};

use crate::Error;

/// A [`select::FunctionPattern`], with this crate's errors.
#[derive(Debug, Clone, Default)]
pub struct FunctionPattern(select::FunctionPattern);

impl FunctionPattern {
    /// See [`select::FunctionPattern::extended`].
    pub fn extended(patterns: &str) -> Result<Self, Error> {
        Ok(Self(select::FunctionPattern::extended(patterns)?))
    }

    /// See [`select::FunctionPattern::basic`].
    pub fn basic(patterns: &str) -> Result<Self, Error> {
        Ok(Self(select::FunctionPattern::basic(patterns)?))
    }

    /// See [`select::FunctionPattern::for_language`].
    pub fn for_language(name: &str) -> Option<Self> {
        select::FunctionPattern::for_language(name).map(Self)
    }
}

/// [`LineSelector::select`] by git's rules.
///
/// ```
/// let ranges = weave_render::blame::parse_line_ranges(["/c/,+2", "1,1"], b"a\nb\nc\nd\ne\n")?;
/// assert_eq!(ranges, [0..1, 2..4]);
/// # Ok::<(), weave_render::Error>(())
/// ```
pub fn parse_line_ranges<'a>(
    specs: impl IntoIterator<Item = &'a str>,
    text: &[u8],
) -> Result<Vec<Range<usize>>, Error> {
    Ok(LineSelector::new().select(specs, text)?)
}

/// Like [`parse_line_ranges`], where `functions` says which lines start a function.
pub fn parse_line_ranges_with<'a>(
    specs: impl IntoIterator<Item = &'a str>,
    text: &[u8],
    functions: &FunctionPattern,
) -> Result<Vec<Range<usize>>, Error> {
    Ok(LineSelector::new().pattern(functions.0.clone()).select(specs, text)?)
}

impl From<select::Error> for Error {
    fn from(error: select::Error) -> Self {
        match error {
            select::Error::Pattern(pattern) => Self::FunctionPattern(pattern),
            select::Error::Range { range, reason, file_lines } => {
                Self::LineRange { range, reason, file_lines }
            }
        }
    }
}

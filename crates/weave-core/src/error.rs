/// Why bytes could not be read, or tokens could not be written.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input ends inside a value.
    #[error("truncated at offset {offset}: expected {expected}")]
    #[non_exhaustive]
    Truncated {
        /// Where the incomplete value starts.
        offset: usize,
        /// What was being read.
        expected: &'static str,
    },
    /// The input breaks a rule of the format.
    #[error("corrupt at offset {offset}: {problem}")]
    #[non_exhaustive]
    Corrupt {
        /// Where the offending value starts.
        offset: usize,
        /// The rule that it breaks.
        problem: &'static str,
    },
    /// A writer was given something that the format cannot hold.
    #[error("cannot write: {problem}")]
    #[non_exhaustive]
    Unwritable {
        /// The rule that it breaks.
        problem: &'static str,
    },
}

impl Error {
    /// The position in the input of the bytes at fault, for an error that came from reading.
    pub fn offset(&self) -> Option<usize> {
        match *self {
            Self::Truncated { offset, .. } | Self::Corrupt { offset, .. } => Some(offset),
            Self::Unwritable { .. } => None,
        }
    }

    pub(crate) fn corrupt(offset: usize, problem: &'static str) -> Self {
        Self::Corrupt { offset, problem }
    }

    pub(crate) fn unwritable(problem: &'static str) -> Self {
        Self::Unwritable { problem }
    }
}

/// Why an option that a user typed cannot be used.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// It is none of git's date formats.
    #[error(
        "unknown date format '{0}'; use iso, iso-strict, rfc, short, raw, unix, relative, human, \
         default or format:STRFTIME, any of them with -local"
    )]
    DateFormat(String),
    /// It is no name of a log format, or a placeholder that is not supported.
    #[error(
        "unknown log format '{0}'; use oneline, short, medium, full, fuller, reference, or text with \
         %H %h %T %t %P %p %s %f %b %B %d %D %n %%, %xNN, %C(COLOUR), %<(N), %>(N), \
         and %a or %c with one of nNeElLdDrtiIsh"
    )]
    LogFormat(String),
    /// It is not a colour in git's syntax.
    #[error("bad colour '{0}'; use up to two colours and any attributes, as in 'bold red #ffffff'")]
    Color(String),
    /// A diff driver's pattern for the first line of a function is not a regular expression.
    #[error("the function pattern '{0}' is not a supported regular expression")]
    FunctionPattern(String),
    /// A line range is malformed, or selects nothing.
    #[error("bad line range '{range}': {reason}")]
    #[non_exhaustive]
    LineRange {
        /// The range as it was given.
        range: String,
        /// What is wrong with it.
        reason: String,
        /// How many lines the file has, if the range starts after them.
        file_lines: Option<usize>,
    },
}

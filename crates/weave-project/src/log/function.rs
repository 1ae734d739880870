//! Finding a function by name where git's rules find none, as for a method in a class.

use bstr::ByteSlice;
use weave_engine::{Snippet, Syntax, Tag};
use weave_render::blame::{FunctionPattern, parse_line_ranges_with};

use crate::ProjectFile;

/// How many lines with the name are looked at.
const MAX_MENTIONS: usize = 500;

/// The range `spec` in line numbers, if it names a function that only its block can tell.
///
/// Of the lines that have the name and open a block, the least indented is taken for the definition.
pub(super) fn by_block(file: &ProjectFile<'_>, spec: &str) -> Option<String> {
    let is_function = spec.starts_with(':') || spec.starts_with("^:");
    if !is_function || file.line_ranges(&[spec]).is_ok() {
        return None;
    }
    let (text, any_line) = (file.version().text(), FunctionPattern::extended(".").ok()?);
    let lines: Vec<_> = text.lines_with_terminator().collect();
    let (mut next, mut offset) = (0, 0);
    let mentions = std::iter::from_fn(|| {
        let found = parse_line_ranges_with([spec], &text[offset..], &any_line).ok()?;
        let line = next + found.first()?.start;
        offset += lines[next..=line].iter().map(|line| line.len()).sum::<usize>();
        next = line + 1;
        Some(line)
    });
    let mut mentions: Vec<_> = mentions.take(MAX_MENTIONS).collect();
    // A comment that names it opens no block, whatever is indented below it.
    let syntax = Syntax::for_file(file.path(), &text);
    let first_tag =
        |line: usize| Some(syntax.lex(lines[line]).find(|token| token.tag() != Tag::SPACE)?.tag());
    mentions.retain(|&line| first_tag(line) != Some(Tag::COMMENT));
    mentions.sort_by_key(|&line| lines[line].len() - lines[line].trim_ascii_start().len());
    let block = mentions.into_iter().find_map(|line| Snippet::block(&text, line))?.lines();
    Some(format!("{},{}", block.start + 1, block.end))
}

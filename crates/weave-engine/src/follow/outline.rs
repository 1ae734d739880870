//! Where a block ends, such as a function or a section, by indentation and braces alone.

use weave_tokenize::{Syntax, Tag};

/// A tab takes the indentation to a multiple of this.
const TAB_WIDTH: usize = 8;

/// The line after the block that `head` starts, if that is at most `longest` lines.
///
/// A block goes on while a brace is open, or the lines are indented further than its head. So that
/// words can close it too, it also takes a line that reads as `closer`, such as `end`.
pub(super) fn block_end(
    lines: &[&[u8]],
    head: usize,
    closer: Option<&[u8]>,
    longest: usize,
) -> Option<usize> {
    let (level, mut depth, mut end) = (indent(lines[head])?, 0, head);
    for (at, line) in lines.iter().enumerate().skip(head) {
        let Some(indent) = indent(line) else { continue };
        let text = line.trim_ascii();
        let closes = at > head && depth == 0 && indent == level && closer == Some(text);
        let goes_on = at == head || depth > 0 || indent > level || b"{)]".contains(&text[0]);
        if !closes && !goes_on {
            break;
        }
        if at - head >= longest {
            return None;
        }
        let was_open = depth > 0;
        (depth, end) = (depth + opened(text), at + 1);
        // What follows the last brace is another block, however it is indented.
        if closes || depth < 0 || depth == 0 && (was_open || text.ends_with(b"}")) {
            break;
        }
    }
    (depth == 0).then_some(end)
}

/// The columns before the line's text, unless it is blank.
pub(super) fn indent(line: &[u8]) -> Option<usize> {
    let space = &line[..line.iter().position(|byte| !byte.is_ascii_whitespace())?];
    let advance = |column: usize, byte: &u8| match byte {
        b'\t' => column + TAB_WIDTH - column % TAB_WIDTH,
        _ => column + 1,
    };
    Some(space.iter().fold(0, advance))
}

/// How many more braces the line opens than it closes, outside strings and comments.
fn opened(line: &[u8]) -> isize {
    if memchr::memchr2(b'{', b'}', line).is_none() {
        return 0;
    }
    // The languages that have braces quote and comment much as C does.
    let tokens = Syntax::for_path(b".c").lex(line);
    let code = tokens.filter(|token| !matches!(token.tag(), Tag::STRING | Tag::COMMENT));
    let count = |byte: &u8| isize::from(*byte == b'{') - isize::from(*byte == b'}');
    code.flat_map(|token| token.text()).map(count).sum()
}

#[cfg(test)]
mod tests {
    use bstr::ByteSlice;

    #[test]
    fn a_block_ends_where_its_language_would_end_it() {
        for (text, closer, end) in [
            ("f() {\n  a;\nb;\n}\n  g() {\n", None, Some(4)),
            ("f(a,\n  b)\n{\n  s = \"}\"; // }\n}\nx\n", None, Some(5)),
            ("def f(\n  a,\n):\n  b\n\n  c\n\ndef g():\n", None, Some(6)),
            ("def f\n  a\nend\nend\n", Some("end"), Some(3)),
            ("if (a) {\n  b;\n} else {\n  c;\n}\nd;\n", None, Some(5)),
            ("f() {\n  a;\n", None, None),
        ] {
            let lines: Vec<_> = text.as_bytes().lines_with_terminator().collect();
            assert_eq!(super::block_end(&lines, 0, closer.map(str::as_bytes), 99), end, "{text}");
        }
    }
}

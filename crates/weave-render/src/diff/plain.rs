//! The unified form with no colour, which needs lines but no tokens.

use std::io::{self, Write};

use bstr::ByteSlice;
use weave_engine::{Diff, Side};

use super::header::Headings;
use super::{lines, paint};
use crate::Style;

pub(super) fn write(
    out: &mut impl Write,
    style: Style,
    diff: &Diff,
    context: usize,
    headings: &mut Headings<'_>,
) -> io::Result<()> {
    let (old, new) = (diff.old_text(), diff.new_text());
    let (mut all, mut done) = (Vec::new(), 0);
    let mut push =
        |side, text| all.extend(<[u8]>::lines_with_terminator(text).map(|line| (side, line)));
    for (removed, inserted) in diff.changed_lines() {
        push(Side::Equal, &old[done..removed.start]);
        done = removed.end;
        push(Side::Removed, &old[removed]);
        push(Side::Inserted, &new[inserted]);
    }
    push(Side::Equal, &old[done..]);
    let write_line = |out: &mut _, &(side, line): &(Side, &[u8])| {
        Write::write_all(out, paint::sign(side))?;
        Write::write_all(out, &style.text(line))?;
        Write::write_all(out, if line.ends_with(b"\n") { b"" } else { lines::NO_NEWLINE })
    };
    lines::write_parts(out, &all, (0, 0), context, headings, |line| line.0, write_line)
}

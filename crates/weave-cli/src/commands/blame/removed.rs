//! `weave blame --removed`.

use std::ops::Range;

use anyhow::Result;
use weave_engine::Blame;
use weave_project::FileBlame;
use weave_render::removed::RemovedPrinter;

use crate::app::App;
use crate::output;

pub(super) fn print<'h>(
    app: &App,
    (answer, blame): (&'h FileBlame<'_>, &Blame<'h>),
    ranges: Option<Vec<Range<usize>>>,
    is_json: bool,
) -> Result<()> {
    let ranges = ranges.unwrap_or_else(|| Vec::from_iter(Some(0..usize::MAX)));
    let (removed, lookup) = (answer.removed_lines(&ranges)?, answer.lookup());
    let named = removed.iter().flat_map(|line| [line.written_by(), line.removed_by()]);
    let abbrev = answer.file().abbreviation_len(named.chain(blame.lines().map(|it| it.version())));
    let printer =
        RemovedPrinter::new(output::style(app)).lookup(&lookup).abbrev(abbrev).lines(ranges);
    output::page(app, |out| match is_json {
        true => printer.write_json(out, blame, &removed),
        false => printer.write(out, blame, &removed),
    })
}

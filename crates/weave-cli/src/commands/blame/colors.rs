//! `--color-lines` and `--color-by-age`, and the settings behind them.

use anyhow::{Context, Result, ensure};
use bstr::ByteSlice;
use gix_date::ZonedDateTime;
use weave_project::Project;
use weave_render::Color;
use weave_render::blame::BlamePrinter;

const AGES: &str = "color.blame.highlightRecent";
const DEFAULT_AGES: &str = "blue,12 month ago,white,1 month ago,red";

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Colors {
    /// Colour the columns that repeat those of the line above
    #[arg(long, overrides_with = "no_color_lines")]
    color_lines: bool,
    #[arg(long, hide = true)]
    no_color_lines: bool,
    /// Colour the columns by the age of the line
    #[arg(long, overrides_with = "no_color_by_age")]
    color_by_age: bool,
    #[arg(long, hide = true)]
    no_color_by_age: bool,
}

impl Colors {
    pub(super) fn apply<'a>(
        &self,
        mut printer: BlamePrinter<'a>,
        project: &Project,
    ) -> Result<BlamePrinter<'a>> {
        let setting = |key| project.config(key).map(|value| value.to_str_lossy().into_owned());
        let default = setting("blame.coloring").filter(|_| !self.color_lines && !self.color_by_age);
        let is_default = |name| default.as_deref() == Some(name);
        if self.color_lines || is_default("repeatedLines") && !self.no_color_lines {
            let color: Color = setting("color.blame.repeatedLines").unwrap_or_default().parse()?;
            printer = printer.color_repeats(if color.is_plain() { "cyan".parse()? } else { color });
        }
        if self.color_by_age || is_default("highlightRecent") && !self.no_color_by_age {
            let ages = parse_ages(setting(AGES).as_deref().unwrap_or(DEFAULT_AGES));
            printer = printer.color_by_age(ages.with_context(|| format!("in {AGES}"))?);
        }
        Ok(printer)
    }
}

/// Reads colours with dates between them, from the oldest to the newest.
fn parse_ages(list: &str) -> Result<Vec<(Color, i64)>> {
    let items: Vec<_> = list.split(',').collect();
    ensure!(items.len() % 2 == 1, "the list must start and end with a colour");
    let age = |pair: &[&str]| {
        Ok((pair[0].parse()?, pair.get(1).map_or(Ok(i64::MAX), |date| parse_date(date))?))
    };
    items.chunks(2).map(age).collect()
}

/// Reads a date in any of git's forms, as seconds since 1970.
pub(super) fn parse_date(date: &str) -> Result<i64> {
    let parsed = gix_date::parse(date, Some(ZonedDateTime::now())).ok();
    let message = || format!("bad date '{date}'; use a form such as 2024-03-01 or '3 weeks ago'");
    Ok(parsed.with_context(message)?.seconds)
}

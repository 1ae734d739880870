//! `weave commit`.

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use gix_date::{Time, ZonedDateTime};
use weave_engine::Signature;
use weave_store::Draft;

use crate::app::App;
use crate::{files, output};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The file, whose present text becomes the new version
    path: PathBuf,
    /// Describe the version
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    message: Option<OsString>,
    /// A parent in place of the file's HEAD; give several for a merge
    #[arg(long = "parent", value_name = "REV")]
    parents: Vec<OsString>,
    /// The author, in place of GIT_AUTHOR_NAME or USER, and GIT_AUTHOR_EMAIL or EMAIL
    #[arg(long, value_name = "NAME <EMAIL>")]
    author: Option<String>,
    /// The date in one of git's formats, in place of GIT_AUTHOR_DATE or now
    #[arg(long)]
    date: Option<String>,
}

pub(super) fn run(args: &Args, app: &App) -> Result<ExitCode> {
    let (name, email) = args.author.as_deref().map_or_else(author_from_environment, parse_author);
    let time = match args.date.clone().or_else(|| variable(&["GIT_AUTHOR_DATE"])) {
        Some(date) => parse_date(&date)?,
        None => Time::now_local_or_utc(),
    };
    let author = Signature::new(name.as_bytes(), email.as_bytes(), time.seconds, time.offset / 60);

    let shown = args.path.display();
    let text = files::read_text_file(&args.path).with_context(|| format!("cannot read {shown}"))?;
    let message = args.message.as_deref().unwrap_or_default().as_encoded_bytes();
    let mut draft = Draft::new(&text, author).message(message);
    if !args.parents.is_empty() {
        draft = draft.parents(args.parents.iter().map(|parent| parent.as_encoded_bytes()));
    }
    let committed = app.project.commit(&args.path, &draft);
    let (id, warnings) = committed.with_context(|| format!("cannot commit {shown}"))?;
    output::warn(&warnings);
    writeln!(io::stdout(), "{id}")?;
    Ok(ExitCode::SUCCESS)
}

/// The first of these environment variables that is not empty.
fn variable(names: &[&str]) -> Option<String> {
    let value = names.iter().filter_map(env::var_os).find(|value| !value.is_empty())?;
    Some(value.to_string_lossy().into_owned())
}

fn author_from_environment() -> (String, String) {
    let name = variable(&["GIT_AUTHOR_NAME", "USER", "USERNAME"]);
    let email = variable(&["GIT_AUTHOR_EMAIL", "EMAIL"]).unwrap_or_default();
    (clean(name.as_deref().unwrap_or("unknown")), clean(&email))
}

fn parse_author(author: &str) -> (String, String) {
    let (name, email) = author.split_once('<').unwrap_or((author, ""));
    (clean(name), clean(email))
}

/// Drops what would break a `name <email>` line of output, as git does.
fn clean(field: &str) -> String {
    field.replace(['<', '>', '\n'], "").trim().to_owned()
}

fn parse_date(date: &str) -> Result<Time> {
    gix_date::parse(date, Some(ZonedDateTime::now())).ok().with_context(|| {
        format!("invalid date '{date}'; try the form '2024-01-31 12:00:00 +0100' or '@1706698800'")
    })
}

//! `weave blob cat`, `diff`, `merged` and `dump`.

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use weave_core::Hunks;
use weave_engine::{Algorithm, FileMode, Merge, Syntax, blob};
use weave_render::dump::DumpPrinter;

use super::ids::{self, Scopes};
use super::{open, parse};
use crate::app::When;
use crate::commands::alignment::Alignment;
use crate::commands::diff_layout::Layout;
use crate::commands::merge_flags::Flags;
use crate::{files, output};

#[derive(clap::Args)]
#[command(after_help = ids::HELP)]
pub(crate) struct Cat {
    /// The blob, or - for standard input
    file: PathBuf,
    /// The commits whose text to print; several lists make one scope
    scope: Vec<String>,
    #[command(flatten)]
    scopes: Scopes,
}

#[derive(clap::Args)]
#[command(after_help = ids::HELP, args_override_self = true)]
pub(crate) struct Diff {
    /// The blob, or - for standard input
    file: PathBuf,
    /// The SCOPE of the old text
    from: String,
    /// The SCOPE of the new text [default: every commit]
    to: Option<String>,
    /// The name in headers and URIs [default: FILE, less its .w]
    #[arg(long)]
    path: Option<PathBuf>,
    /// The scheme of the URIs of hunk records
    #[arg(long, default_value = "diff", requires = "tlv")]
    scheme: OsString,
    #[command(flatten)]
    scopes: Scopes,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    alignment: Alignment,
}

#[derive(clap::Args)]
#[command(after_help = ids::HELP, args_override_self = true)]
pub(crate) struct Merged {
    /// The blob, or - for standard input
    file: PathBuf,
    /// One scope for each side
    #[arg(value_name = "SCOPE", required = true, num_args = 2..)]
    sides: Vec<String>,
    /// The name that picks the lexer [default: FILE, less its .w]
    #[arg(long)]
    path: Option<PathBuf>,
    #[command(flatten)]
    scopes: Scopes,
    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
pub(crate) struct Dump {
    /// A blob or hunk records, or - for standard input
    file: PathBuf,
    /// Print one JSON object for each commit, hunk and token
    #[arg(long)]
    json: bool,
}

pub(super) fn cat(args: &Cat) -> Result<()> {
    let (weave, mut text) = (open(&args.file)?, Vec::new());
    match args.scope.is_empty() {
        true => blob::alive(&mut text, &weave),
        false => blob::produce(&mut text, &weave, &args.scopes.read(&weave, &args.scope)?),
    }
    output::print(&text)
}

pub(super) fn diff(args: &Diff, color: Option<When>) -> Result<ExitCode> {
    let weave = open(&args.file)?;
    let from = args.scopes.read(&weave, &[&args.from])?;
    let to = match &args.to {
        Some(to) => args.scopes.read(&weave, &[to])?,
        None => blob::scope(&weave, weave.slots().iter().map(|slot| slot.id())),
    };
    let mut diff = weave_engine::Diff::of_weave(&weave, &from, &to);
    let (scheme, name) = (args.scheme.as_encoded_bytes(), name(args.path.as_deref(), &args.file));
    if args.alignment.algorithm() != Algorithm::default() {
        let (old, new) = (diff.old_text().to_vec(), diff.new_text().to_vec());
        let syntax = Syntax::for_file(name, &new);
        diff = weave_engine::Diff::of_texts(old, new, syntax).realigned(args.alignment.algorithm());
    }
    let (style, mut out) = (output::style_without_git(color), BufWriter::new(output::Verdict));
    if !args.layout.is_quiet() {
        args.layout.write(&mut out, style, &diff, (scheme, name), [Some(FileMode::Regular); 2])?;
        out.flush()?;
    }
    Ok(args.layout.exit_code(diff.old_text() != diff.new_text()))
}

pub(super) fn merged(args: &Merged) -> Result<ExitCode> {
    let merge = || {
        let (weave, mut text) = (open(&args.file)?, Vec::new());
        let scopes = args.sides.iter().map(|side| args.scopes.read(&weave, &[side]));
        let scopes = scopes.collect::<Result<Vec<_>>>()?;
        blob::alive(&mut text, &weave);
        let syntax = Syntax::for_file(name(args.path.as_deref(), &args.file), &text);
        // A side goes by the last of its ids, or by its file.
        let sides =
            args.sides.iter().filter_map(|side| side.trim().rsplit([',', ' ', '\n']).next());
        let mut labels: Vec<_> = sides.map(str::as_bytes).collect();
        labels.insert(1, b"base");
        for (label, given) in labels.iter_mut().zip(&args.flags.labels) {
            *label = given.as_encoded_bytes();
        }
        let (merge, path) = (Merge::of_weave(&weave, &scopes, syntax), args.path.as_ref());
        let (text, conflicts) =
            args.flags.render(&merge, path.unwrap_or(&args.file), labels, |_| Ok(None))?;
        output::print(&text).map(|()| conflicts)
    };
    Ok(args.flags.finish(merge()))
}

pub(super) fn dump(args: &Dump) -> Result<()> {
    let (bytes, printer) = (files::read(&args.file)?, DumpPrinter::new().json(args.json));
    let mut out = BufWriter::new(io::stdout().lock());
    // A diff without changes is no records at all.
    if bytes.first().is_none_or(|letter| letter.eq_ignore_ascii_case(&b'H')) {
        for hunk in Hunks::new(&bytes) {
            let cannot_read = || format!("cannot read the hunks in {}", files::name(&args.file));
            printer.write_hunk(&mut out, &hunk.with_context(cannot_read)?)?;
        }
    } else {
        printer.write_weave(&mut out, &parse(bytes, &args.file)?)?;
    }
    Ok(out.flush()?)
}

/// The name of the file whose weave is in `blob`, unless one is `given`.
fn name<'a>(given: Option<&'a Path>, blob: &'a Path) -> &'a [u8] {
    let own = blob.file_name().unwrap_or_default().as_encoded_bytes();
    given.map_or(own.strip_suffix(b".w").unwrap_or(own), |path| path.as_os_str().as_encoded_bytes())
}

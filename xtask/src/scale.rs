//! `cargo xtask scale`: generated histories at a usual size, and at ten times that.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use weave_benches::{Rng, code_line};

use crate::product::{Product, stdout};
use crate::timing::{Cost, Track};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Run only the cases whose names contain this
    filter: Option<String>,
    /// Write the case's history of this size to standard output, for `git fast-import`
    #[arg(long, hide = true, requires = "filter")]
    emit: Option<usize>,
    #[command(flatten)]
    product: Product,
}

const FILE: &str = "file.c";

type Generate = fn(&mut Importer, usize) -> Result<()>;

/// What grows, how far, and how to make a history of a given size.
const CASES: [(&str, usize, Generate); 6] = [
    ("versions of 500 lines", 20_000, |to, size| {
        evolve(to, size, lines(500, code_line), code_line)
    }),
    ("bytes, 10 versions", 30_000_000, |to, size| {
        evolve(to, 10, lines(size / 31, code_line), code_line)
    }),
    ("bytes in one line, 10 versions", 5_000_000, |to, size| {
        evolve(to, 10, lines(size / 12, word), word)
    }),
    ("identical lines, 20 versions", 100_000, |to, size| {
        evolve(to, 20, lines(size, |_| "same\n".into()), code_line)
    }),
    ("rewrites of a 500-line lock file", 2000, rewrite),
    ("branches, open at once and then merged", 1000, branch),
];

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut cases = CASES
        .into_iter()
        .filter(|case| args.filter.as_ref().is_none_or(|part| case.0.contains(part)));
    if let Some(size) = args.emit {
        let mut importer = Importer { input: BufWriter::new(io::stdout()), commits: 0 };
        cases.next().context("no such case")?.2(&mut importer, size)?;
        return Ok(importer.input.flush()?);
    }
    let weave = args.product.binary()?;
    println!(
        "| history | cold `blame` | peak MB | warm `blame` | warm `grep` | store KB |\n|---|--:|--:|--:|--:|--:|"
    );
    cases.try_for_each(|(name, size, _)| {
        [size / 10, size].into_iter().try_for_each(|size| measure(&weave, name, size))
    })
}

fn measure(weave: &Path, name: &str, size: usize) -> Result<()> {
    let repo = tempfile::tempdir()?;
    let track = Track::new(weave, repo.path())?;
    stdout(&mut track.git(&["init", "--quiet", "--bare", "--initial-branch=main"]))?;
    // A child's peak memory starts at its parent's, so the history is made in another process.
    let mut generator = Command::new(std::env::current_exe()?)
        .args(["scale", name, "--emit", &size.to_string()])
        .stdout(Stdio::piped())
        .spawn()?;
    let history = generator.stdout.take().context("no pipe")?;
    stdout(track.git(&["-c", "pack.compression=1", "fast-import", "--quiet"]).stdin(history))?;
    ensure!(generator.wait()?.success(), "cannot generate {name}");

    let cold = Cost::of(track.weave(&["blame", FILE]))?;
    let warm = Cost::of(track.weave(&["blame", FILE]))?;
    let grep = Cost::of(track.weave(&["grep", "^same$|_1[0-9]{0,2}\\b", FILE]))?;
    let (object, shown) = (format!("HEAD~3:{FILE}"), repo.path().join("shown"));
    stdout(track.weave(&["show", &object]).stdout(std::fs::File::create(&shown)?))?;
    let hash = stdout(track.git(&["hash-object", "--no-filters"]).arg(shown))?;
    ensure!(
        hash == stdout(&mut track.git(&["rev-parse", &object]))?,
        "{name}: a version came back wrong"
    );
    println!(
        "| {size} {name} | {cold} | {} | {warm} | {grep} | {} |",
        cold.megabytes(),
        track.store_size()? / 1000
    );
    Ok(())
}

/// Writes commits to `git fast-import`. They are numbered from 1.
struct Importer {
    input: BufWriter<io::Stdout>,
    commits: usize,
}

impl Importer {
    fn commit(&mut self, parents: &[usize], pieces: &[String]) -> Result<usize> {
        self.commits += 1;
        let (out, mark, len) =
            (&mut self.input, self.commits, pieces.iter().map(String::len).sum::<usize>());
        writeln!(
            out,
            "commit refs/heads/main\nmark :{mark}\ncommitter Generator <> {mark} +0000\ndata 0"
        )?;
        for (index, parent) in parents.iter().enumerate() {
            writeln!(out, "{} :{parent}", if index == 0 { "from" } else { "merge" })?;
        }
        writeln!(out, "M 100644 inline {FILE}\ndata {len}")?;
        pieces.iter().try_for_each(|piece| out.write_all(piece.as_bytes()))?;
        Ok(mark)
    }
}

fn lines(count: usize, make: fn(&mut Rng) -> String) -> Vec<String> {
    let mut rng = Rng::new(0);
    (0..count).map(|_| make(&mut rng)).collect()
}

fn word(rng: &mut Rng) -> String {
    format!("f_{}({});", rng.below(9999), rng.below(999))
}

/// Each version removes three pieces and inserts three, all far apart.
fn evolve(
    to: &mut Importer,
    versions: usize,
    mut pieces: Vec<String>,
    make: fn(&mut Rng) -> String,
) -> Result<()> {
    let mut rng = Rng::new(1);
    for _ in 0..versions {
        to.commit(&[], &pieces)?;
        for _ in 0..3 {
            pieces.remove(rng.below(pieces.len()));
            pieces.insert(rng.below(pieces.len()), make(&mut rng));
        }
    }
    Ok(())
}

fn rewrite(to: &mut Importer, versions: usize) -> Result<()> {
    let mut rng = Rng::new(1);
    for _ in 0..versions {
        let entries: Vec<_> =
            (0..500).map(|n| format!("package_{n} = \"{:016x}\"\n", rng.bits())).collect();
        to.commit(&[], &entries)?;
    }
    Ok(())
}

/// Every branch starts at the root, changes a line of its own, and adds one at the end.
fn branch(to: &mut Importer, branches: usize) -> Result<()> {
    let base = lines(2000, code_line);
    let change = |text: &mut Vec<String>, branch: usize| {
        text[2 * branch] = format!("changed_{branch}();\n");
        text.push(format!("added_{branch}();\n"));
    };
    let (root, mut merged) = (to.commit(&[], &base)?, base.clone());
    let mut tip = root;
    for branch in 0..branches {
        let mut text = base.clone();
        change(&mut text, branch);
        change(&mut merged, branch);
        let side = to.commit(&[root], &text)?;
        tip = to.commit(&[tip, side], &merged)?;
    }
    Ok(())
}

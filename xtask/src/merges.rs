//! `cargo xtask merges`: a repository's real merges or cherry-picks, made again and compared with
//! what was recorded.

mod blobs;
mod events;
mod judge;
mod stopped;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use self::blobs::Blobs;
use self::stopped::Stopped;
use crate::product::Product;

const SIDES: [&str; 3] = ["ours", "base", "theirs"];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A git repository, which is only read
    repo: PathBuf,
    /// How many merges to replay, newest first
    #[arg(long, default_value_t = 2000, value_name = "N")]
    merges: usize,
    /// How many of the newest merges to pass over
    #[arg(long, default_value_t = 0, value_name = "N")]
    skip: usize,
    /// Start from this revision [default: HEAD, and with --picks every branch and tag]
    #[arg(long)]
    rev: Option<String>,
    /// Replay the commits that say "cherry picked from commit", and not the merges
    #[arg(long)]
    picks: bool,
    /// Give git's conflicts to weave resolve, which knows the history of each side
    #[arg(long)]
    history: bool,
    /// Pass --higher-version to weave
    #[arg(long)]
    higher_version: bool,
    #[command(flatten)]
    product: Product,
    /// List the files on which weave does worse than git
    #[arg(long)]
    show: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Outcome {
    Same,
    /// It differs from the record only in white space, or away from git's conflicts.
    Elsewhere,
    Different,
    Conflict,
}

/// A program that merges, and the time that it took.
struct Tool {
    program: PathBuf,
    flag: Option<&'static str>,
    total: Duration,
    longest: Duration,
}

impl Tool {
    fn new(program: PathBuf, flag: Option<&'static str>) -> Self {
        Self { program, flag, total: Duration::ZERO, longest: Duration::ZERO }
    }

    fn run<T>(&mut self, subcommand: &str, work: impl FnOnce(&mut Command) -> T) -> T {
        let start = Instant::now();
        let value = work(Command::new(&self.program).arg(subcommand).args(self.flag));
        let elapsed = start.elapsed();
        (self.total, self.longest) = (self.total + elapsed, self.longest.max(elapsed));
        value
    }

    /// The result of its `merge-file`, and whether that is clean.
    fn merge(&mut self, dir: &Path, files: &[PathBuf]) -> Result<(Vec<u8>, bool)> {
        self.run("merge-file", |command| {
            command.current_dir(dir).args(["-p", "--no-diff3"]);
            command.args(SIDES.iter().flat_map(|side| ["-L", side]));
            command.arg(format!("--marker-size={}", judge::MARKER_SIZE)).args(files);
            let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
            match output.status.code() {
                Some(conflicts @ 0..=127) => Ok((output.stdout, conflicts == 0)),
                _ => bail!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)),
            }
        })
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let policy = args.higher_version.then_some("--higher-version");
    let (mut by_git, mut by_weave) =
        (Tool::new("git".into(), None), Tool::new(args.product.binary()?, policy));
    let rev = args.rev.as_deref().unwrap_or(if args.picks { "--all" } else { "HEAD" });
    let range =
        [format!("--skip={}", args.skip), format!("--max-count={}", args.merges), rev.into()];
    let events = if args.picks { events::picks } else { events::merges }(&args.repo, &range)?;
    let stopped = args.history.then(|| Stopped::clone_of(&args.repo)).transpose()?;
    let (dir, mut blobs) = (tempfile::tempdir()?, Blobs::open(&args.repo)?);
    SIDES.iter().try_for_each(|side| fs::create_dir(dir.path().join(side)))?;

    let mut counts = [[0; 4]; 4];
    for event in &events {
        for file @ (path, ids) in &event.files(&args.repo)? {
            let commit = &event.recorded;
            let Some(recorded) = blobs.read(&format!("{commit}:{path}"))? else { continue };
            let texts =
                ids.iter().map(|id| blobs.read(id)?.with_context(|| format!("no blob {id}")));
            let texts = texts.collect::<Result<Vec<_>>>()?;
            if recorded.is_empty() || texts.iter().chain([&recorded]).any(|text| text.contains(&0))
            {
                continue;
            }
            let name = path.rsplit('/').next().unwrap_or(path);
            let files = SIDES.map(|side| dir.path().join(side).join(name));
            files.iter().zip(&texts).try_for_each(|(file, text)| fs::write(file, text))?;
            let context = || format!("{commit} {path}");
            let of_git = by_git.merge(dir.path(), &files).with_context(context)?;
            let of_weave = match (&stopped, &of_git) {
                (Some(stopped), (marked, false)) => {
                    by_weave.run("resolve", |weave| stopped.resolve(weave, event, file, marked))
                }
                _ => by_weave.merge(dir.path(), &files),
            };
            let of_weave = of_weave.with_context(context)?;
            let [of_git, of_weave] = [&of_git, &of_weave].map(|(text, is_clean)| match is_clean {
                false => Outcome::Conflict,
                true if *text == recorded => Outcome::Same,
                true if of_git.1 || judge::differs_in_conflicts(text, &of_git.0, &recorded) => {
                    Outcome::Different
                }
                true => Outcome::Elsewhere,
            });
            files.iter().try_for_each(fs::remove_file)?;
            counts[of_git as usize][of_weave as usize] += 1;
            let is_worse = of_git == Outcome::Same || of_weave == Outcome::Different;
            if args.show && is_worse && of_weave != of_git {
                println!("{commit:.12} {path}: git {of_git:?}, weave {of_weave:?}");
            }
        }
    }
    ensure!(counts != [[0; 4]; 4], "found no commit for which both sides changed one text file");
    report(&counts, &by_git, &by_weave);
    Ok(())
}

fn report(counts: &[[u32; 4]; 4], git: &Tool, weave: &Tool) {
    println!("| git merge-file | files | weave: same | elsewhere | different | conflict |");
    println!("|---|---|---|---|---|---|");
    for of_git in [Outcome::Same, Outcome::Different, Outcome::Conflict] {
        let row @ [same, elsewhere, different, conflict] = counts[of_git as usize];
        let (name, files) = (format!("{of_git:?}").to_lowercase(), row.iter().sum::<u32>());
        println!("| {name} | {files} | {same} | {elsewhere} | {different} | {conflict} |");
    }
    let ratio = weave.total.div_duration_f64(git.total);
    println!("\nweave took {:.2?}, {ratio:.2} times git's {:.2?}", weave.total, git.total);
    println!("the slowest file took weave {:.1?}, and git {:.1?}", weave.longest, git.longest);
}

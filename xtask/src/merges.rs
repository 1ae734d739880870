//! `cargo xtask merges`: a repository's real merges, made again and compared with what was recorded.

mod judge;

use std::collections::BTreeMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::product::{Product, git, stdout, stdout_if};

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
    /// Start from this revision
    #[arg(long, default_value = "HEAD")]
    rev: String,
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

/// A `merge-file` command, and the time that its processes took.
struct Tool {
    program: PathBuf,
    total: Duration,
    longest: Duration,
}

impl Tool {
    fn new(program: PathBuf) -> Self {
        Self { program, total: Duration::ZERO, longest: Duration::ZERO }
    }

    /// The result, and whether it is clean.
    fn merge(&mut self, dir: &Path, files: &[PathBuf]) -> Result<(Vec<u8>, bool)> {
        let mut command = Command::new(&self.program);
        command.current_dir(dir).args(["merge-file", "-p", "--no-diff3"]);
        command.arg(format!("--marker-size={}", judge::MARKER_SIZE)).args(files);
        let start = Instant::now();
        let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
        let elapsed = start.elapsed();
        (self.total, self.longest) = (self.total + elapsed, self.longest.max(elapsed));
        match output.status.code() {
            Some(conflicts @ 0..=127) => Ok((output.stdout, conflicts == 0)),
            _ => bail!("{command:?} failed: {}", String::from_utf8_lossy(&output.stderr)),
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let program = args.product.binary()?;
    let (mut by_git, mut by_weave) = (Tool::new("git".into()), Tool::new(program));
    let range = [format!("--skip={}", args.skip), format!("--max-count={}", args.merges)];
    let list = ["rev-list", "--parents", "--min-parents=2", "--max-parents=2"];
    let merges = stdout(git(&args.repo).args(list).args(range).args([&args.rev, "--"]))?;
    let (dir, mut blobs) = (tempfile::tempdir()?, Blobs::open(&args.repo)?);
    SIDES.iter().try_for_each(|side| fs::create_dir(dir.path().join(side)))?;

    let mut counts = [[0; 4]; 4];
    for line in str::from_utf8(&merges)?.lines() {
        let [merge, ours, theirs] = line.split(' ').collect::<Vec<_>>()[..] else { continue };
        for (path, ids) in changed_by_both(&args.repo, ours, theirs)? {
            let Some(recorded) = blobs.read(&format!("{merge}:{path}"))? else { continue };
            let texts =
                ids.iter().map(|id| blobs.read(id)?.with_context(|| format!("no blob {id}")));
            let texts = texts.collect::<Result<Vec<_>>>()?;
            if recorded.is_empty() || texts.iter().chain([&recorded]).any(|text| text.contains(&0))
            {
                continue;
            }
            let name = path.rsplit('/').next().unwrap_or(&path);
            let files = SIDES.map(|side| dir.path().join(side).join(name));
            files.iter().zip(&texts).try_for_each(|(file, text)| fs::write(file, text))?;
            let [of_git, of_weave] = [&mut by_git, &mut by_weave].map(|tool| {
                tool.merge(dir.path(), &files).with_context(|| format!("{merge} {path}"))
            });
            let (of_git, of_weave) = (of_git?, of_weave?);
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
                println!("{merge:.12} {path}: git {of_git:?}, weave {of_weave:?}");
            }
        }
    }
    ensure!(counts != [[0; 4]; 4], "found no merge in which both parents changed one text file");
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

/// The files that two commits changed in different ways, each with its blobs in the order of `SIDES`.
fn changed_by_both(repo: &Path, ours: &str, theirs: &str) -> Result<Vec<(String, [String; 3])>> {
    // `merge-base` exits with 1, and without a word, where there is none.
    let is_answer = |status: &ExitStatus| matches!(status.code(), Some(0 | 1));
    let base = stdout_if(git(repo).args(["merge-base", ours, theirs]), is_answer)?;
    let Some(base) = str::from_utf8(&base)?.lines().next() else { return Ok(Vec::new()) };
    let (ours, mut theirs) = (modified(repo, base, ours)?, modified(repo, base, theirs)?);
    let both = ours.into_iter().filter_map(|(path, [base, ours])| {
        let [_, theirs] = theirs.remove(&path)?;
        (ours != theirs).then_some((path, [ours, base, theirs]))
    });
    Ok(both.collect())
}

/// By path, the old and the new blob of each regular file that was modified.
fn modified(repo: &Path, old: &str, new: &str) -> Result<BTreeMap<String, [String; 2]>> {
    let listing = stdout(git(repo).args(["diff-tree", "-r", "-z", "--diff-filter=M", old, new]))?;
    let listing = String::from_utf8_lossy(&listing);
    let fields: Vec<_> = listing.split('\0').collect();
    let files = fields.as_chunks().0.iter().filter_map(|[details, path]| {
        let [mode, _, old, new, _] = details.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let is_plain = mode.starts_with(":100") && !path.contains('\n');
        is_plain.then(|| (path.to_string(), [old, new].map(str::to_owned)))
    });
    Ok(files.collect())
}

/// One `git cat-file` for all the blobs.
struct Blobs {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Blobs {
    fn open(repo: &Path) -> Result<Self> {
        let mut command = git(repo);
        command.args(["cat-file", "--batch"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        Ok(Self {
            answers: BufReader::new(child.stdout.take().context("git has no output")?),
            child,
        })
    }

    fn read(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        writeln!(self.child.stdin.as_mut().context("git has no input")?, "{name}")?;
        let mut header = String::new();
        self.answers.read_line(&mut header)?;
        let mut fields = header.trim_end().rsplit(' ');
        let Some(Ok(len)) = fields.next().map(str::parse::<usize>) else { return Ok(None) };
        let mut content = vec![0; len + 1];
        self.answers.read_exact(&mut content)?;
        content.pop();
        Ok((fields.next() == Some("blob")).then_some(content))
    }
}

impl Drop for Blobs {
    fn drop(&mut self) {
        // Waiting closes git's input first, which ends it.
        self.child.wait().ok();
    }
}

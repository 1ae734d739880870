//! The command line: one module a command.

mod affected;
mod alignment;
mod asl;
pub(crate) mod blame;
mod blob;
mod bzr;
mod columnar;
mod commit;
mod diff;
mod diff_layout;
mod export;
mod format;
mod grep;
mod help;
mod import;
mod index;
mod init;
mod inspect;
mod locate;
mod log;
mod lsp;
mod maintain;
mod manual;
mod merge;
mod merge_file;
mod merge_flags;
mod mv;
mod owners;
mod resolve;
mod review_flags;
mod rwv1;
mod shim;
mod show;
pub(crate) mod stand_in;
mod verify;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, bail};
use clap::CommandFactory;

use crate::app::{App, Globals};
use crate::git_flags::GitFlags;
use crate::mistake::Mistake;

/// Token-level history of a file: who wrote this, what changed, how branches merge.
#[derive(clap::Parser)]
#[command(name = "weave", version)]
pub(crate) struct Cli {
    #[command(flatten)]
    git: GitFlags,
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    /// Show who last changed each line, or who wrote each token
    #[command(override_usage = "weave blame [OPTIONS] [REV] [--] PATH")]
    Blame(blame::Args),
    /// The same as blame -c
    #[command(override_usage = "weave annotate [OPTIONS] [REV] [--] PATH")]
    Annotate(blame::Args),
    /// Show commits with all that they changed, or a file as it was at a revision
    Show(show::Args),
    /// Show what changed between two revisions, or since one, in all files or some
    Diff(diff::Args),
    /// List the commits that changed a file, or some of its lines
    Log(log::Args),
    /// Find some text of one revision in another, or who removed it
    Where(locate::Args),
    /// Say which releases have a fix, which need it, and where the flaw may have come from
    Affected(affected::Args),
    /// Search all text that a file, or the whole repository, ever had
    Grep(grep::Args),
    /// Count the lines and tokens that survive of each author
    Owners(owners::Args),
    /// Settle the conflicts at which git stopped, as far as that is safe
    Resolve(resolve::Args),
    /// Merge revisions of a file with their whole history, and print the result
    Merge(merge::Args),
    /// Merge two files that were made from a third, like git merge-file
    MergeFile(merge_file::Args),
    /// Write a file's history as one columnar weave
    Export(export::Args),
    /// Add the versions of a full export to a file's history in the store
    Import(import::Args),
    /// Give a committed or imported history another path
    Mv(mv::Args),
    /// Create a store, to version files without git
    Init,
    /// Add a file's present text to its history in the store, and print the new id
    Commit(commit::Args),
    /// Check every checksum in the store, and every version against its hash
    Verify(verify::Args),
    /// Recompress the store and delete what it no longer needs
    Gc(maintain::Gc),
    /// Count the histories, versions and bytes in the store
    Stats(maintain::Stats),
    /// Delete a file's history from the store
    Forget(maintain::Forget),
    /// Store the history of many files at once, so that every later answer is quick
    Index(index::Args),
    /// Recognise and describe a file in any of the four formats
    Inspect(inspect::Args),
    /// Build, merge and read columnar weaves
    #[command(subcommand)]
    Blob(blob::Command),
    /// Read, check, repair and append to an ASL log
    #[command(subcommand)]
    Asl(asl::Command),
    /// Read, extend, import and export Bazaar weaves
    #[command(subcommand)]
    Bzr(bzr::Command),
    /// Compress, decompress and examine RWV1 containers
    #[command(subcommand)]
    Rwv1(rwv1::Command),
    /// Stand in for git: answer blame and annotate, and hand all else to the real one
    Git {
        /// What git would be given
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        args: Vec<OsString>,
    },
    /// Write a git and a git-blame in DIR, for editors to run in git's place
    Shim {
        /// The directory for them
        dir: PathBuf,
    },
    /// Run a language server: hovers say who wrote each token
    Lsp(lsp::Args),
    /// Print the completion script for a shell
    Completions {
        /// The shell that will run the script
        shell: clap_complete::Shell,
    },
    /// Write a manual page for each command
    Manpages {
        /// The directory for the pages
        dir: PathBuf,
    },
}

impl Cli {
    /// The page that `weave --help` prints.
    pub(crate) fn help() -> clap::Command {
        help::grouped(Self::command()).override_usage("weave [OPTIONS] <COMMAND>")
    }

    /// Runs the command, which is called `name`.
    pub(crate) fn run(self, name: &str) -> Result<ExitCode> {
        self.dispatch(name).or_else(|error| Ok(error.downcast::<Mistake>()?.report()))
    }

    fn dispatch(self, name: &str) -> Result<ExitCode> {
        self.git.enter()?;
        let app = || App::open(name, &self.git, &self.globals);
        match self.command {
            Command::Blame(args) => blame::run(&args, &app()?),
            Command::Annotate(args) => blame::run(&args.annotating(), &app()?),
            Command::Show(args) => show::run(&args, &app()?),
            Command::Diff(args) => diff::run(&args, &app()?),
            Command::Log(args) => log::run(&args, &app()?),
            Command::Where(args) => locate::run(&args, &app()?),
            Command::Affected(args) => affected::run(&args, &app()?),
            Command::Grep(args) => grep::run(&args, &app()?),
            Command::Owners(args) => owners::run(&args, &app()?),
            Command::Resolve(args) => resolve::run(&args, &app()?),
            Command::Merge(args) => merge::run(&args, app),
            Command::MergeFile(args) => merge_file::run(&args, app),
            Command::Export(args) => export::run(&args, &app()?),
            Command::Import(args) => import::run(&args, &app()?),
            Command::Mv(args) => mv::run(&args, &app()?),
            Command::Init => init::run(&app()?),
            Command::Commit(args) => commit::run(&args, &app()?),
            Command::Verify(args) => verify::run(&args, &app()?.project),
            Command::Gc(args) => maintain::gc(&args, &app()?.project.store()?),
            Command::Stats(args) => maintain::stats(&args, &app()?.project.store()?),
            Command::Forget(args) => maintain::forget(&args, &app()?),
            Command::Index(args) => index::run(&args, &app()?),
            Command::Inspect(args) => inspect::run(&args),
            Command::Blob(command) => blob::run(&command, self.globals.color()),
            Command::Asl(command) => asl::run(&command),
            Command::Bzr(command) => bzr::run(&command, app),
            Command::Rwv1(command) => rwv1::run(command),
            // Without weave's own options before it, this command never comes to be parsed.
            Command::Git { .. } => bail!(Mistake("only git's options may precede `git`".into())),
            Command::Shim { dir } => shim::run(&dir),
            Command::Lsp(args) => lsp::run(&args, &self.git, &self.globals),
            Command::Completions { shell } => manual::completions(shell),
            Command::Manpages { dir } => manual::manpages(&dir),
        }
    }
}

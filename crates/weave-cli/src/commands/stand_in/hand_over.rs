//! Giving git the call just as it came.

use std::ffi::OsString;
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;
use std::{env, fs};

use anyhow::{Result, ensure};
use weave_core::MAX_TEXT_LEN;

use super::real_git;
use super::refusal::fatal;

/// The exit code for a program that cannot be found, as in a shell.
const NOT_FOUND: u8 = 127;

/// All that git needs to start afresh.
pub(super) struct Call {
    pub(super) args: Vec<OsString>,
    /// Where the process started, which `-C` changes.
    dir: Option<PathBuf>,
    /// What has been taken from standard input.
    input: OnceLock<Vec<u8>>,
}

impl Call {
    pub(super) fn new(args: Vec<OsString>) -> Self {
        Self { args, dir: env::current_dir().ok(), input: OnceLock::new() }
    }

    /// Reads standard input, and keeps it for git.
    pub(super) fn read_input(&self) -> Result<&[u8]> {
        let mut bytes = Vec::new();
        let read = io::stdin().lock().take(MAX_TEXT_LEN as u64 + 1).read_to_end(&mut bytes);
        let bytes = self.input.get_or_init(|| bytes);
        ensure!(read? <= MAX_TEXT_LEN, "standard input is larger than the limit of 1 GiB");
        Ok(bytes)
    }

    /// Becomes git. If this returns, it is with the code to exit with. Where there is no git, the
    /// `reason` for asking it is all that can be said.
    pub(super) fn hand_over(&self, reason: Option<&anyhow::Error>) -> u8 {
        if let Some(dir) =
            self.dir.as_ref().filter(|&dir| env::current_dir().ok().as_ref() != Some(dir))
            && let Err(error) = env::set_current_dir(dir)
        {
            return fatal(format_args!("cannot come back to {}: {error}", dir.display()));
        }
        let ran = real_git::command(&self.args).map(|git| self.start(git));
        match (ran, reason) {
            (Some(Ok(code)), _) => code,
            (_, Some(reason)) => fatal(format_args!("{reason:#}")),
            (Some(Err(error)), None) => {
                fatal(format_args!("cannot run git: {error}"));
                NOT_FOUND
            }
            (None, None) => {
                fatal("weave stands in for git, and finds no real one on PATH; set WEAVE_GIT");
                NOT_FOUND
            }
        }
    }

    fn start(&self, mut git: Command) -> io::Result<u8> {
        let Some(taken) = self.input.get() else { return replace_process(git) };
        // Nothing more is read before the part that was taken is safe.
        let Ok(mut file) = spool(taken) else {
            let mut child = spawn(git.stdin(Stdio::piped()))?;
            if let Some(mut pipe) = child.stdin.take() {
                // If git stops reading, its exit code says why.
                io::copy(&mut taken.chain(io::stdin()), &mut pipe).ok();
            }
            return child.wait().map(exit_code);
        };
        if taken.len() > MAX_TEXT_LEN {
            io::copy(&mut io::stdin(), &mut file)?;
        }
        file.rewind()?;
        git.stdin(file);
        replace_process(git)
    }
}

fn spool(bytes: &[u8]) -> io::Result<fs::File> {
    let mut file = tempfile::tempfile()?;
    file.write_all(bytes).map(|()| file)
}

/// Git keeps this process's id, so it gets its signals, and its exit is this one's.
#[cfg(unix)]
fn replace_process(mut git: Command) -> io::Result<u8> {
    Err(std::os::unix::process::CommandExt::exec(&mut git))
}

#[cfg(not(unix))]
pub(super) fn replace_process(mut git: Command) -> io::Result<u8> {
    spawn(&mut git)?.wait().map(exit_code)
}

fn spawn(git: &mut Command) -> io::Result<Child> {
    let child = git.spawn()?;
    #[cfg(windows)]
    super::windows::tie(&child);
    Ok(child)
}

/// Windows has codes above 255, as for a crash, and none of them may come out as 0.
fn exit_code(status: std::process::ExitStatus) -> u8 {
    status.code().and_then(|code| code.try_into().ok()).unwrap_or(crate::mistake::FATAL)
}

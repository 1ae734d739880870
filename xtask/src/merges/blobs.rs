//! Reading many blobs.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Stdio};

use anyhow::{Context, Result};

use crate::product::git;

/// One `git cat-file` for all the blobs.
pub(super) struct Blobs {
    child: Child,
    answers: BufReader<ChildStdout>,
}

impl Blobs {
    pub(super) fn open(repo: &Path) -> Result<Self> {
        let mut command = git(repo);
        command.args(["cat-file", "--batch"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        Ok(Self {
            answers: BufReader::new(child.stdout.take().context("git has no output")?),
            child,
        })
    }

    pub(super) fn read(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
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

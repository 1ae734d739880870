//! Having git fetch the objects that a partial clone lacks.

use std::io::{Seek, Write};
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::{env, io};

use gix::ObjectId;
use gix::bstr::ByteSlice;

use crate::Repository;
use crate::error::{Error, Result, lossy};
use crate::objects::Reader;
use crate::settings::environment;

impl Repository {
    /// Runs `attempt`, and again whenever it lacked an object that could then be fetched.
    ///
    /// That is one round trip for each object, so `prefetch` first gets the chance to fetch all that
    /// the attempt will need.
    pub(crate) fn fetching<T>(
        &self,
        prefetch: impl Fn(&Self) -> Result<()>,
        mut attempt: impl FnMut(&Self) -> Result<T>,
    ) -> Result<T> {
        let (mut fresh, mut last_missing) = (None, None);
        loop {
            let repository = fresh.as_ref().unwrap_or(self);
            let outcome = attempt(repository);
            let missing = outcome.as_ref().err().and_then(promised_id);
            match missing.filter(|&id| last_missing != Some(id) && self.may_fetch()) {
                Some(id) => {
                    prefetch(repository)?;
                    repository.fetch_missing([id])?;
                    (fresh, last_missing) = (Some(self.reopened()), Some(id));
                }
                None => return outcome,
            }
        }
    }

    /// This repository, with the packs that have been fetched since it was opened.
    pub(crate) fn reopened(&self) -> Self {
        let mut repository = self.clone();
        repository.objects = Arc::new(self.objects.reopened());
        repository
    }

    /// Another user's settings could name any program as the way to the remote.
    pub(crate) fn may_fetch(&self) -> bool {
        let is_forbidden = env::var_os("GIT_NO_LAZY_FETCH").is_some_and(|value| {
            let value = gix::config::Boolean::try_from(value.as_encoded_bytes().as_bstr());
            value.map_or(true, bool::from)
        });
        !is_forbidden
            && !self.options.no_lazy_fetch
            && self.is_trusted()
            && !self.promisors().is_empty()
    }

    /// The remotes that promised the missing objects, in the order in which git asks them.
    fn promisors(&self) -> Vec<String> {
        let config = self.git.config_snapshot();
        let sections = config.plumbing().sections_by_name("remote").into_iter().flatten();
        let names = sections.filter_map(|remote| Some(lossy(remote.header().subsection_name()?)));
        let promises = |name: &String| {
            self.config_bool(&format!("remote.{name}.promisor")) == Some(true)
                || self.config(&format!("remote.{name}.partialCloneFilter")).is_some()
        };
        let last = self.config("extensions.partialClone").map(|name| lossy(&name));
        let mut remotes = Vec::new();
        for name in names.filter(promises) {
            if !remotes.contains(&name) && last.as_ref() != Some(&name) {
                remotes.push(name);
            }
        }
        remotes.extend(last);
        remotes
    }

    /// Fetches those of `ids` that are missing, in one batch, and says whether there were any.
    pub(crate) fn fetch_missing(&self, ids: impl IntoIterator<Item = ObjectId>) -> Result<bool> {
        let mut reader = Reader::new(&self.objects);
        let mut is_missing =
            |id: &ObjectId| matches!(reader.blob_len(id), Err(Error::MissingObject { .. }));
        let mut wanted = Vec::from_iter(ids);
        wanted.sort_unstable();
        wanted.dedup();
        wanted.retain(&mut is_missing);
        if wanted.is_empty() {
            return Ok(false);
        }
        let mut reason = String::from("no remote has them");
        for remote in self.promisors() {
            if let Err(error) = self.fetch(&remote, &wanted) {
                reason = error.to_string();
            }
            wanted.retain(&mut is_missing);
            if wanted.is_empty() {
                return Ok(true);
            }
        }
        let action = format!("fetch {} and what else this partial clone lacks", wanted[0]);
        Err(Error::Repository { action, reason })
    }

    fn fetch(&self, remote: &str, ids: &[ObjectId]) -> io::Result<()> {
        let mut list = tempfile::tempfile()?;
        list.write_all(ids.iter().map(|id| format!("{id}\n")).collect::<String>().as_bytes())?;
        list.rewind()?;
        let mut git = Command::new(environment::path("WEAVE_GIT").unwrap_or_else(|| "git".into()));
        git.current_dir(self.work_tree().unwrap_or(self.git.git_dir()));
        git.arg("--git-dir").arg(std::path::absolute(self.git.git_dir())?);
        // A setting may be a password, and other users can read a process's arguments.
        git.env(
            environment::SETTINGS,
            environment::quoted(&self.options.settings).to_os_str_lossy(),
        );
        // Telling the remote which commits are here would make it leave out their blobs.
        git.args(["-c", "fetch.negotiationAlgorithm=noop", "fetch", "--quiet", "--no-tags"])
            .args(["--no-write-fetch-head", "--no-auto-gc", "--recurse-submodules=no"])
            .args(["--filter=blob:none", "--stdin", "--", remote]);
        let output = git.stdin(list).stdout(Stdio::null()).output()?;
        match output.stderr.lines().find(|line| !line.is_empty()) {
            _ if output.status.success() => Ok(()),
            Some(line) => Err(io::Error::other(format!("git says \"{}\"", line.as_bstr()))),
            None => Err(io::Error::other(format!("git ended with {}", output.status))),
        }
    }
}

/// The tree or blob whose absence is the cause of `error`. No filter leaves out a commit.
pub(crate) fn promised_id(error: &Error) -> Option<ObjectId> {
    match error {
        Error::MissingObject { kind: "blob" | "tree", id } => id.parse().ok(),
        _ => None,
    }
}

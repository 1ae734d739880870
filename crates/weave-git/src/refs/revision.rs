//! From the name of a revision to a commit.

use std::env;

use gix::ObjectId;
use gix::bstr::ByteSlice;
use gix::objs::Kind;
use weave_dag::Step;

use crate::error::{Error, Result, describe};
use crate::graph::commits::{Commits, Source};
use crate::objects::Reader;
use crate::refs::reftable::{self, Target};
use crate::{CommitHash, Repository};

const MAX_SYMBOLIC_DEPTH: usize = 8;
const MAX_TAG_DEPTH: usize = 1000;
const NO_RANGES: &str = "weave does not support ranges; name one commit";
const AMBIGUOUS: &str = "several objects start with these digits";
const UNKNOWN: &str = "no such commit, branch or tag";
/// What is put before and after a short name to find its ref, in the order of gitrevisions(7).
const EXPANSIONS: [(&str, &str); 6] = [
    ("", ""),
    ("refs/", ""),
    ("refs/tags/", ""),
    ("refs/heads/", ""),
    ("refs/remotes/", ""),
    ("refs/remotes/", "/HEAD"),
];

impl Repository {
    /// The commit that is checked out, unless the branch has none yet. This reads no object.
    ///
    /// # Errors
    ///
    /// If the refs cannot be read.
    pub fn head(&self) -> Result<Option<CommitHash>> {
        Ok(self.follow(b"HEAD")?.map(CommitHash))
    }

    /// The commit that a revision names, in the syntax of gitrevisions(7). Tags are peeled.
    ///
    /// # Errors
    ///
    /// [`Error::BadRevision`] if it names no commit, and another if the repository is damaged.
    pub fn resolve(&self, revision: impl AsRef<[u8]>) -> Result<CommitHash> {
        let revision = revision.as_ref();
        let (name, steps) = split_steps(revision);
        let mut commit = self.peel(name)?;
        if steps.is_empty() {
            return Ok(commit);
        }
        // `gix` would step through the parents that commits name, and not through their grafts.
        let mut commits = Commits::new(&Source::new(&self.git, &self.objects)?);
        for step in steps {
            for _ in 0..step.times() {
                let next = commits.read_header(&commit.0)?.parents.get(step.parent()).copied();
                let missing = || Error::bad_revision(revision, "there is no such ancestor");
                commit = CommitHash(next.ok_or_else(missing)?);
            }
        }
        Ok(commit)
    }

    fn peel(&self, revision: &[u8]) -> Result<CommitHash> {
        if revision == b"HEAD" {
            return self
                .head()?
                .ok_or_else(|| Error::bad_revision(revision, "the branch has no commits yet"));
        }
        Self::peel_object(&mut Reader::new(&self.objects), self.object_named(revision)?, revision)
    }

    /// The commits that full hashes stand for, as in a list of commits to ignore: a tag's is the
    /// commit that it points to. Those that lead to no commit in this repository are left out.
    pub fn peel_all(&self, hashes: impl IntoIterator<Item = CommitHash>) -> Vec<CommitHash> {
        let mut reader = Reader::new(&self.objects);
        let own = hashes.into_iter().filter(|hash| hash.0.kind() == self.objects.hash_kind());
        own.filter_map(|hash| Self::peel_object(&mut reader, hash.0, b"").ok()).collect()
    }

    pub(super) fn peel_object(
        reader: &mut Reader,
        mut id: ObjectId,
        revision: &[u8],
    ) -> Result<CommitHash> {
        for _ in 0..MAX_TAG_DEPTH {
            match reader.find(&id)?.ok_or_else(|| Error::bad_revision(revision, UNKNOWN))? {
                (Kind::Commit, _) => return Ok(CommitHash(id)),
                (Kind::Tag, tag) => {
                    let hex = tag.lines().next().and_then(|line| line.strip_prefix(b"object "));
                    let target = hex.and_then(|hex| ObjectId::from_hex(hex).ok());
                    id = target.ok_or_else(|| Error::bad_object(&id, "the tag names no object"))?;
                }
                (kind, _) => {
                    return Err(Error::bad_revision(
                        revision,
                        format!("it names a {kind}, not a commit"),
                    ));
                }
            }
        }
        Err(Error::bad_revision(revision, "tags are nested too deeply"))
    }

    /// The object, of any kind, that a revision names.
    pub(crate) fn object_named(&self, revision: &[u8]) -> Result<ObjectId> {
        // Full hashes and refs are the common case, and need no search of the objects by `gix`.
        if let Some(id) =
            ObjectId::from_hex(revision).ok().filter(|id| id.kind() == self.git.object_hash())
        {
            return Ok(id);
        }
        let (name, steps) =
            revision.split_at(revision.find_byteset("~^:").unwrap_or(revision.len()));
        let name = if name == b"@" { b"HEAD" } else { name };
        let spec = match self.follow(name) {
            Ok(Some(id)) if steps.is_empty() => return Ok(id),
            Ok(Some(id)) => [id.to_string().as_bytes(), steps].concat(),
            Err(error) if self.has_reftable => return Err(error),
            Ok(None) if self.has_reftable && needs_ref_files(revision) => {
                let reason = "this form is not supported where refs are in a reftable";
                return Err(Error::bad_revision(revision, reason));
            }
            Ok(None) if self.has_reftable && name == b"HEAD" => {
                return Err(Error::bad_revision(revision, UNKNOWN));
            }
            _ => match self.objects.starting_with(name)[..] {
                [] => revision.to_vec(),
                [id] if steps.is_empty() => return Ok(id),
                [id] => [id.to_string().as_bytes(), steps].concat(),
                _ => return Err(Error::bad_revision(revision, AMBIGUOUS)),
            },
        };
        let names_parents = !revision.contains(&b':')
            && ["^!", "^@", "^-"].iter().any(|end| revision.contains_str(end));
        match self.git.rev_parse_single(spec.as_bstr()) {
            _ if names_parents => Err(Error::bad_revision(revision, NO_RANGES)),
            Ok(id) => Ok(id.detach()),
            Err(_) if revision.contains_str("..") || revision.starts_with(b"^") => {
                Err(Error::bad_revision(revision, NO_RANGES))
            }
            Err(error) if describe(&error).contains("ambiguous") => {
                Err(Error::bad_revision(revision, AMBIGUOUS))
            }
            // What `gix` says of its "delegate" means nothing to a user.
            Err(error) if error.is_not_found() || describe(&error).contains("delegate") => {
                Err(Error::bad_revision(revision, UNKNOWN))
            }
            Err(error) => Err(Error::bad_revision(revision, describe(&error))),
        }
    }

    /// The object that a ref leads to, unless the ref or its target does not exist.
    pub(super) fn follow(&self, name: &[u8]) -> Result<Option<ObjectId>> {
        let mut target = self.find_ref(name)?;
        for _ in 0..MAX_SYMBOLIC_DEPTH {
            match target {
                Some(Target::Object(id)) => return Ok(Some(id)),
                Some(Target::Symbolic(name)) => target = self.find_ref(&name)?,
                None => return Ok(None),
            }
        }
        Err(Error::bad_revision(name, "symbolic refs are nested too deeply"))
    }

    /// Looks up a ref by its full or short name.
    pub(super) fn find_ref(&self, name: &[u8]) -> Result<Option<Target>> {
        if !self.has_reftable {
            let found = self.git.try_find_reference(name.as_bstr());
            let found = found.map_err(Error::during(format_args!("read {}", name.as_bstr())))?;
            return Ok(found.map(|reference| match reference.detach().target {
                gix::refs::Target::Object(id) => Target::Object(id),
                gix::refs::Target::Symbolic(name) => Target::Symbolic(name.as_bstr().to_vec()),
            }));
        }
        for (before, after) in EXPANSIONS {
            let name = [before.as_bytes(), name, after.as_bytes()].concat();
            let private = ["refs/bisect/", "refs/rewritten/", "refs/worktree/"];
            let is_shared =
                name.starts_with(b"refs/") && !private.iter().any(|dir| name.starts_with_str(dir));
            let dir = if is_shared { self.git.common_dir() } else { self.git.git_dir() };
            if let Some(target) = reftable::read(dir, self.git.object_hash(), &name)?.remove(&name)
            {
                return Ok(Some(target));
            }
        }
        Ok(None)
    }
}

/// Whether `gix` would look for a revision in reflogs, in all refs or in another working tree.
fn needs_ref_files(revision: &[u8]) -> bool {
    revision.contains_str("@{")
        || [":/", "main-worktree/", "worktrees/"]
            .iter()
            .any(|start| revision.starts_with_str(start))
}

/// Takes each `~N` and `^N` off the end of a revision, unless that ends in a path or a pattern.
fn split_steps(mut name: &[u8]) -> (&[u8], Vec<Step>) {
    let mut steps = Vec::new();
    while let Some((rest, step)) = Step::split_off(name).filter(|_| !name.contains(&b':')) {
        steps.push(step);
        name = rest;
    }
    steps.reverse();
    (name, steps)
}

/// The full name of the branch that a reftable's `HEAD` points to, unless that is detached.
pub(crate) fn branch_in_reftable(git: &gix::Repository) -> Result<Option<Vec<u8>>> {
    Ok(match reftable::read(git.git_dir(), git.object_hash(), b"HEAD")?.remove(&b"HEAD"[..]) {
        Some(Target::Symbolic(name)) => Some(name),
        _ => None,
    })
}

/// The replace refs of a reftable, as (original, replacement).
pub(crate) fn replacements_in_reftable(git: &gix::Repository) -> Result<Vec<(ObjectId, ObjectId)>> {
    let base = env::var("GIT_REPLACE_REF_BASE").unwrap_or_else(|_| "refs/replace/".to_owned());
    let refs = reftable::read(git.common_dir(), git.object_hash(), base.as_bytes())?;
    let pairs = refs.into_iter().filter_map(|(name, target)| match target {
        Target::Object(id) => Some((ObjectId::from_hex(&name[base.len()..]).ok()?, id)),
        Target::Symbolic(_) => None,
    });
    Ok(pairs.collect())
}

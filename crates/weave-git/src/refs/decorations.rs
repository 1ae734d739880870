//! The branches and tags that point at each commit.

use std::collections::{BTreeSet, HashMap};

use crate::error::{Error, Result};
use crate::objects::Reader;
use crate::refs::reftable::{self, Target};
use crate::{CommitHash, Repository};

/// Where the refs are that git shows, and what it puts in place of that start.
const SHOWN: [(&str, &str); 3] =
    [("refs/heads/", ""), ("refs/remotes/", ""), ("refs/tags/", "tag: ")];

impl Repository {
    /// By commit, the refs that point at it, as `git log --decorate` spells and orders them:
    /// `HEAD -> main`, `tag: v1.0`, `origin/main`.
    ///
    /// # Errors
    ///
    /// If the refs cannot be read.
    pub fn decorations(&self) -> Result<HashMap<CommitHash, Vec<Vec<u8>>>> {
        let (mut all, mut reader) = (HashMap::<_, Vec<_>>::new(), Reader::new(&self.objects));
        let mut branch = b"HEAD".to_vec();
        // Finding the commit proves that the symbolic refs on the way to it end.
        if let Some(head) = self.head()? {
            while let Some(Target::Symbolic(next)) = self.find_ref(&branch)? {
                branch = next;
            }
            let arrow = short_name(&branch).map(|name| [b"HEAD -> ", &name[..]].concat());
            all.insert(head, vec![arrow.unwrap_or_else(|| "HEAD".into())]);
        }
        for name in self.ref_names()?.iter().rev().filter(|&name| *name != branch) {
            if let Some(short) = short_name(name)
                && let Ok(Some(id)) = self.follow(name)
                && let Ok(commit) = Self::peel_object(&mut reader, id, name)
            {
                all.entry(commit).or_default().push(short);
            }
        }
        Ok(all)
    }

    /// Every ref that leads to a commit, by a name that is a revision: branches first, then remote
    /// ones, tags and the rest. Notes and replace refs hold no version of the project's files.
    ///
    /// # Errors
    ///
    /// If the refs cannot be read.
    pub fn tips(&self) -> Result<Vec<(Vec<u8>, CommitHash)>> {
        let (mut names, mut reader) =
            (Vec::from_iter(self.ref_names()?), Reader::new(&self.objects));
        names.retain(|name| {
            !name.starts_with(b"refs/notes/") && !name.starts_with(b"refs/replace/")
        });
        let kind =
            |name: &[u8]| SHOWN.iter().position(|(start, _)| name.starts_with(start.as_bytes()));
        names.sort_by_key(|name| (kind(name).unwrap_or(SHOWN.len()), name.ends_with(b"/HEAD")));
        let tips = names.into_iter().filter_map(|name| {
            let id = self.follow(&name).ok()??;
            let commit = Self::peel_object(&mut reader, id, &name).ok()?;
            let short = &name[kind(&name).map_or(0, |kind| SHOWN[kind].0.len())..];
            let is_clear = self.follow(short).ok().flatten() == Some(id);
            Some((if is_clear { short.to_vec() } else { name }, commit))
        });
        Ok(tips.collect())
    }

    /// The refs whose names start with `prefix` and that lead to a commit, each with the rest of its name.
    #[doc(hidden)]
    pub fn refs_under(&self, prefix: &[u8]) -> Result<Vec<(Vec<u8>, CommitHash)>> {
        let mut reader = Reader::new(&self.objects);
        let found = self.ref_names()?.into_iter().filter_map(|name| {
            let short = name.strip_prefix(prefix)?.to_vec();
            Some((short, Self::peel_object(&mut reader, self.follow(&name).ok()??, &name).ok()?))
        });
        Ok(found.collect())
    }

    fn ref_names(&self) -> Result<BTreeSet<Vec<u8>>> {
        if self.has_reftable {
            let refs = reftable::read(self.git.common_dir(), self.git.object_hash(), b"refs/")?;
            return Ok(refs.into_keys().collect());
        }
        let refs = self.git.references().map_err(Error::during("list the refs"))?;
        // As in git, a broken ref is passed over.
        let all = refs.all().map_err(Error::during("list the refs"))?.flatten();
        Ok(all.map(|reference| reference.name().as_bstr().to_vec()).collect())
    }
}

fn short_name(name: &[u8]) -> Option<Vec<u8>> {
    if name == b"refs/stash" {
        return Some(name.into());
    }
    SHOWN.iter().find_map(|(start, shown)| {
        Some([shown.as_bytes(), name.strip_prefix(start.as_bytes())?].concat())
    })
}

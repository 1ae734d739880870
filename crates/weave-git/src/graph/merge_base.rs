//! Where two commits' histories last met.

use std::cell::RefCell;

use gix::objs::{Data, Find, Kind};
use gix::oid;
use gix::revision::plumbing::{Graph, merge_base};

use crate::error::{Error, Result};
use crate::graph::commits::{Commits, Source};
use crate::objects::commit;
use crate::{CommitHash, Repository};

impl Repository {
    /// The common ancestors of two commits that no other one descends from.
    /// Grafts, replace refs and the edge of a shallow clone count as they do for a file's history.
    ///
    /// A file's own graph can lack them: a merge that keeps one parent's file is that parent's
    /// version, with no edge to the other.
    ///
    /// # Errors
    ///
    /// If a commit cannot be read.
    pub fn merge_bases(&self, a: CommitHash, b: CommitHash) -> Result<Vec<CommitHash>> {
        let source = Source::new(&self.git, &self.objects)?;
        let commit_graph = source.may_use_graph.then(|| self.git.commit_graph().ok()).flatten();
        let mut graph = Graph::new(Grafted(Commits::new(&source).into()), commit_graph.as_ref());
        let bases = merge_base(a.0, &[b.0], &mut graph);
        let bases =
            bases.map_err(Error::during(format_args!("find a merge base of {a} and {b}")))?;
        Ok(bases.into_iter().flatten().map(CommitHash).collect())
    }
}

/// Shows `gix` each commit with the parents that our walks see, and in a form that it can parse.
struct Grafted(RefCell<Commits>);

impl Grafted {
    fn text(&self, id: &oid) -> Result<String> {
        let commits = &mut *self.0.borrow_mut();
        let data = commits.reader.read(id, Kind::Commit)?;
        let header = commits.source.parse_header(&id.to_owned(), &data)?;
        let parents: String = header.parents.iter().map(|id| format!("parent {id}\n")).collect();
        let when = format!("- <-> {} +0000", commit::details(&data).committer.seconds);
        Ok(format!("tree {}\n{parents}author {when}\ncommitter {when}\n\n", header.tree))
    }
}

impl Find for Grafted {
    fn try_find<'a>(&self, id: &oid, buffer: &'a mut Vec<u8>) -> gix::Result<Option<Data<'a>>> {
        *buffer = self.text(id).map_err(gix::Error::from_error)?.into_bytes();
        Ok(Some(Data::new(buffer, Kind::Commit, id.kind())))
    }
}

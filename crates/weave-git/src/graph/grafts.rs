//! What makes a commit's parents differ from those written in it.

use std::{fs, io};

use gix::ObjectId;
use gix::bstr::ByteSlice;
use rapidhash::RapidHashMap;
use weave_engine::Algorithm;

use crate::error::{Error, Result};
use crate::objects::Objects;
use crate::{CommitHash, Repository};

/// Changes when the same commits would give a file another graph, or other commit details.
const GRAPH_REVISION: u32 = 2;

/// The shallow edges and `info/grafts`.
pub(crate) struct Grafts {
    parents: RapidHashMap<ObjectId, Vec<ObjectId>>,
    alters_history: bool,
    fingerprint: u64,
}

impl Grafts {
    pub(crate) fn load(
        repository: &gix::Repository,
        objects: &Objects,
        algorithm: Algorithm,
    ) -> Result<Self> {
        let shallow = repository.shallow_file().map_err(Error::during("find the shallow file"))?;
        let grafts = std::env::var_os("GIT_GRAFT_FILE")
            .map_or_else(|| repository.common_dir().join("info/grafts"), Into::into);
        let mut parents = RapidHashMap::default();
        let mut inputs =
            [GRAPH_REVISION, weave_engine::FOLD_REVISION].map(u32::to_le_bytes).concat();
        if algorithm != Algorithm::default() {
            inputs.extend(algorithm.name().as_bytes());
        }
        // A line of the shallow file is a graft with no parents, and overrides any other.
        for file in [grafts, shallow] {
            let text = match fs::read(&file) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                read => read.map_err(Error::during(format_args!("read {}", file.display())))?,
            };
            parents.extend(text.lines().filter_map(parse_line));
            inputs.extend(text);
            inputs.push(0);
        }
        let mut alters_history = !parents.is_empty();
        for (original, replacement) in objects.replacements() {
            alters_history = true;
            inputs.extend(original.as_bytes().iter().chain(replacement.as_bytes()));
        }
        Ok(Self { parents, alters_history, fingerprint: rapidhash::v3::rapidhash_v3(&inputs) })
    }

    pub(crate) fn parents(&self, commit: &ObjectId) -> Option<&[ObjectId]> {
        self.parents.get(commit).map(Vec::as_slice)
    }

    /// Whether there is any graft, shallow edge or replace ref. A commit-graph knows of none.
    pub(crate) fn alters_history(&self) -> bool {
        self.alters_history
    }

    /// A digest of everything but the commits themselves that a stored history depends on.
    pub(crate) fn fingerprint(&self) -> u64 {
        self.fingerprint
    }
}

impl Repository {
    /// The commits at which a shallow clone was cut off, and whose parents it lacks.
    ///
    /// # Errors
    ///
    /// If their list cannot be read.
    pub fn shallow_edges(&self) -> Result<Vec<CommitHash>> {
        let edges = self.git.shallow_commits().map_err(Error::during("read the shallow file"))?;
        Ok(edges.map_or(Vec::new(), |edges| edges.iter().copied().map(CommitHash).collect()))
    }
}

/// Parses a commit and its parents. Git skips comments and malformed lines too.
pub(super) fn parse_line(line: &[u8]) -> Option<(ObjectId, Vec<ObjectId>)> {
    let mut ids =
        line.trim_ascii().split(u8::is_ascii_whitespace).map(|hex| ObjectId::from_hex(hex).ok());
    Some((ids.next()??, ids.collect::<Option<_>>()?))
}

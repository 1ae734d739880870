//! Commits and what they hold at a path, from whichever source is quickest.

use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, OnceLock};
use std::thread;

use gix::ObjectId;
use gix::objs::Kind;
use rapidhash::RapidHashMap;
use weave_engine::Algorithm;

use crate::Repository;
use crate::error::Result;
use crate::graph::bloom;
use crate::graph::commit_graph::{CommitGraph, Cursor};
use crate::graph::grafts::Grafts;
use crate::graph::lookahead::{Entries, LONG_DESCENT, Lookahead};
use crate::graph::view::View;
use crate::history::rename::Deletions;
use crate::objects::commit::Header;
use crate::objects::finder::Finder;
use crate::objects::tree::Entry;
use crate::objects::{Objects, Reader};

/// A walk that has read this many commits is long enough to repay opening the commit-graph.
const GRAPH_WALK: usize = 24;
/// Without one, this many repay starting a scout.
const LONG_WALK: usize = 100;
/// How many commits a scout hands over at a time, and how many such batches it may be ahead.
const SCOUT_BATCH: usize = 64;
const SCOUT_LEAD: usize = 32;

/// What all the threads of a query share.
pub(crate) struct Source {
    pub(crate) objects: Arc<Objects>,
    pub(crate) deletions: Deletions,
    pub(crate) algorithm: Algorithm,
    grafts: Grafts,
    pub(super) may_use_graph: bool,
    view: Option<Arc<View>>,
    graph: OnceLock<Option<CommitGraph>>,
}

impl Source {
    /// The commits as git has them.
    pub(crate) fn new(repository: &gix::Repository, objects: &Arc<Objects>) -> Result<Arc<Self>> {
        Self::in_view(repository, objects, None)
    }

    /// The commits as the history of a file sees them.
    pub(crate) fn of(repository: &Repository) -> Result<Arc<Self>> {
        Self::in_view(&repository.git, &repository.objects, repository.view.clone())
    }

    fn in_view(
        repository: &gix::Repository,
        objects: &Arc<Objects>,
        view: Option<Arc<View>>,
    ) -> Result<Arc<Self>> {
        let algorithm = crate::settings::algorithm::configured(repository)?;
        let grafts = Grafts::load(repository, objects, algorithm)?;
        let may_use_graph = !grafts.alters_history()
            && view.as_deref().is_none_or(View::keeps_first_parents)
            && repository.config_snapshot().boolean("core.commitGraph") != Some(false);
        Ok(Arc::new(Self {
            objects: objects.clone(),
            deletions: Deletions::default(),
            algorithm,
            grafts,
            view,
            may_use_graph,
            graph: OnceLock::new(),
        }))
    }

    fn open_graph(&self) {
        self.graph.get_or_init(|| {
            let mut directories = self.objects.directories().iter().filter(|_| self.may_use_graph);
            directories.find_map(|dir| CommitGraph::open(dir, self.objects.hash_kind()))
        });
    }

    /// The commit-graph, once it has been opened.
    fn graph(&self) -> Option<&CommitGraph> {
        self.graph.get()?.as_ref()
    }

    fn header(&self, reader: &mut Reader, id: &ObjectId) -> Result<Header> {
        let mut header = self.grafted_header(reader, id)?;
        if let Some(view) = &self.view {
            view.apply(id, &mut header.parents);
        }
        Ok(header)
    }

    fn grafted_header(&self, reader: &mut Reader, id: &ObjectId) -> Result<Header> {
        if let Some(header) = self.graph().and_then(|graph| graph.header(id)) {
            return Ok(header);
        }
        self.parse_header(id, &reader.read(id, Kind::Commit)?)
    }

    pub(super) fn parse_header(&self, id: &ObjectId, data: &[u8]) -> Result<Header> {
        let mut header = Header::parse(id, data)?;
        if let Some(parents) = self.grafts.parents(id) {
            header.parents = parents.to_vec();
        }
        Ok(header)
    }
}

/// One path, prepared for looking up in many commits.
pub(crate) struct Probe {
    finder: Finder,
    key: bloom::Key,
    /// The last reply of a [`Lookahead`].
    ahead: Entries,
}

impl Probe {
    pub(crate) fn new(path: &[u8]) -> Self {
        Self { finder: Finder::new(path), key: bloom::Key::new(path), ahead: Entries::default() }
    }

    pub(crate) fn path(&self) -> &[u8] {
        self.finder.path()
    }
}

/// One thread's view of the commits, which remembers those that it has read.
pub(crate) struct Commits {
    pub(crate) source: Arc<Source>,
    pub(crate) reader: Reader,
    headers: RapidHashMap<ObjectId, Header>,
    /// The last commit that the commit-graph gave. Asking it again is quicker than a map of them.
    cursor: Cursor,
    reads: usize,
    may_scout: bool,
    scout: Option<Receiver<Vec<(ObjectId, Header)>>>,
    /// How many times a path has been looked up since a scout was allowed.
    lookups: usize,
    lookahead: Option<Lookahead>,
}

impl Commits {
    pub(crate) fn new(source: &Arc<Source>) -> Self {
        Self {
            source: source.clone(),
            reader: Reader::new(&source.objects),
            headers: RapidHashMap::default(),
            cursor: Cursor::default(),
            reads: 0,
            may_scout: false,
            scout: None,
            lookups: 0,
            lookahead: None,
        }
    }

    pub(crate) fn fingerprint(&self) -> u64 {
        self.source.grafts.fingerprint()
    }

    /// Lets a second thread, the scout, read ahead along first parents once the walk proves long.
    /// It reads commits, or with a commit-graph their trees. Its work is only a hint.
    pub(crate) fn allow_scout(&mut self, allowed: bool) {
        self.may_scout = allowed;
        (self.scout, self.lookups, self.lookahead) = (None, 0, None);
    }

    pub(crate) fn header(&mut self, id: &ObjectId) -> Result<&Header> {
        let graph = self.source.graph().filter(|_| self.source.view.is_none());
        if graph.is_some_and(|graph| graph.seek(&mut self.cursor, id)) {
            return Ok(self.cursor.header());
        }
        while !self.headers.contains_key(id) {
            match self.scout.as_ref().and_then(|scout| scout.try_recv().ok()) {
                Some(batch) => self.headers.extend(batch),
                None => {
                    let header = self.read_header(id)?;
                    self.headers.insert(*id, header);
                }
            }
        }
        Ok(&self.headers[id])
    }

    /// Reads a commit without remembering it.
    pub(crate) fn read_header(&mut self, id: &ObjectId) -> Result<Header> {
        self.reads += 1;
        if self.reads == GRAPH_WALK {
            self.source.open_graph();
        } else if self.reads == LONG_WALK && self.may_scout && self.source.graph().is_none() {
            self.scout = scout(self.source.clone(), *id);
        }
        self.source.header(&mut self.reader, id)
    }

    /// What the commit holds at the probe's path.
    pub(crate) fn entry(&mut self, commit: &ObjectId, probe: &mut Probe) -> Result<Option<Entry>> {
        if self.may_scout
            && let Some(entry) = self.entry_ahead(commit, probe)
        {
            return Ok(Some(entry));
        }
        let tree = self.header(commit)?.tree;
        probe.finder.find(&mut self.reader, tree)
    }

    /// The same, if the scout has found it.
    fn entry_ahead(&mut self, commit: &ObjectId, probe: &mut Probe) -> Option<Entry> {
        self.lookups += 1;
        // Filters of changed paths spare most lookups, and no stretch of them is left to share.
        let pays = || self.source.graph().is_some_and(|graph| !graph.has_filters());
        if self.lookups == LONG_DESCENT && pays() && has_second_core() {
            self.lookahead = Lookahead::start(self.source.clone());
        }
        let lookahead = self.lookahead.as_mut()?;
        if let Some(entries) = lookahead.reply(probe.finder.path()) {
            probe.ahead = entries;
        }
        let found = probe.ahead.get(commit).copied();
        if found.is_none() {
            lookahead.pass(*commit, probe.path());
        }
        found
    }

    /// Whether a Bloom filter proves that the commit's first parent holds the same at the path.
    pub(crate) fn is_unchanged(&mut self, commit: &ObjectId, probe: &Probe) -> bool {
        self.source
            .graph()
            .is_some_and(|graph| graph.is_unchanged(&mut self.cursor, commit, &probe.key))
    }
}

/// Starts a thread that sends the first-parent ancestors of `start` until nobody listens. It ends
/// quietly at a commit that it cannot read, which the walk may never need.
fn scout(source: Arc<Source>, start: ObjectId) -> Option<Receiver<Vec<(ObjectId, Header)>>> {
    if !has_second_core() {
        return None;
    }
    let (sender, receiver) = mpsc::sync_channel(SCOUT_LEAD);
    let run = move || {
        let mut reader = Reader::new(&source.objects);
        let mut next = Some(start);
        let mut ancestors = std::iter::from_fn(|| {
            let id = next.take()?;
            let header = source.header(&mut reader, &id).ok()?;
            next = header.parents.first().copied();
            Some((id, header))
        });
        loop {
            let batch: Vec<_> = ancestors.by_ref().take(SCOUT_BATCH).collect();
            if batch.is_empty() || sender.send(batch).is_err() {
                break;
            }
        }
    };
    thread::Builder::new().spawn(run).ok().map(|_| receiver)
}

fn has_second_core() -> bool {
    thread::available_parallelism().is_ok_and(|cores| cores.get() > 1)
}

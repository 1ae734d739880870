//! All the text that a version or an ancestor had, with who wrote and who removed it.

use std::fmt;
use std::ops::Range;

use crate::trace::{Line, Tracer};
use crate::weave::flat::{Run, tokens};
use crate::{Blame, Tag, Version};

impl<'h> Blame<'h> {
    /// The weave of the blamed version and its ancestors, in order, removed text included.
    ///
    /// Any of those versions is the runs whose inserter is in its ancestry, and no remover.
    pub fn runs(&self) -> impl Iterator<Item = BlameRun<'_, 'h>> {
        let tracer = &self.tracer;
        let runs = (0..).zip(&tracer.flat.runs);
        let ranked =
            runs.filter_map(|(index, run)| Some((index, run, tracer.lineage.rank(run.inserter)?)));
        ranked.flat_map(move |(first_run, run, inserter)| {
            let whole = Line { first_run, start: run.start, end: run.end };
            let mut end = run.start as usize;
            tracer.written(whole, inserter).into_iter().map(move |(source, author)| {
                end += source.len();
                BlameRun { tracer, run, range: end - source.len()..end, author }
            })
        })
    }
}

/// Adjacent tokens of the weave with one author, one inserter and equal removers.
#[derive(Clone)]
pub struct BlameRun<'b, 'h> {
    tracer: &'b Tracer<'h>,
    run: &'h Run,
    range: Range<usize>,
    author: u32,
}

impl<'h> BlameRun<'_, 'h> {
    /// Its bytes.
    pub fn text(&self) -> &'h [u8] {
        &self.tracer.flat.text[self.range.clone()]
    }

    /// Its tokens, with the tags that they had when they were inserted.
    pub fn tokens(&self) -> impl Iterator<Item = (&'h [u8], Tag)> {
        tokens(self.text(), &self.tracer.flat.token_ends()[self.range.clone()])
    }

    /// The version that first wrote the text. If the run is a copy, that is not its inserter.
    pub fn author(&self) -> Version<'h> {
        self.tracer.version(self.author)
    }

    /// The version that put the run here.
    pub fn inserter(&self) -> Version<'h> {
        self.tracer.head.history.at(self.run.inserter)
    }

    /// The versions that removed it, among the blamed one and its ancestors, in no set order.
    pub fn removers(&self) -> impl Iterator<Item = Version<'h>> {
        let tracer = self.tracer;
        let removers = tracer.flat.table.iter(self.run.removers);
        removers.filter_map(move |by| Some(tracer.version(tracer.lineage.rank(by)?)))
    }
}

impl fmt::Debug for BlameRun<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {:?}", self.author().id(), bstr::BStr::new(self.text()))
    }
}

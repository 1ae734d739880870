//! The step between a commit and the working tree, at either end of a journey.
//!
//! As for `blame -C`, the other files of that step are those whose changes are staged.

use std::collections::BTreeMap;
use std::sync::Arc;

use bstr::ByteSlice;
use weave_engine::{PlacedText, Step, Syntax};
use weave_git::CommitHash;

use super::journey::{Arrival, Cause, Journey, Stranded, Traveller};
use crate::working::read_text;
use crate::{At, Project, Result};

/// A working file, and what it was in the last commit.
pub(super) struct Texts {
    pub(super) new: Option<Arc<PlacedText>>,
    pub(super) old: Option<Vec<u8>>,
    pub(super) old_path: Vec<u8>,
}

impl Project {
    pub(super) fn working_texts(&self, path: &[u8]) -> Result<Texts> {
        let (loaded, new) = self.read_working(&self.on_disk(path)?, At::working(), true)?;
        Ok(Texts {
            new: new.map(|text| Arc::new(PlacedText::new(text))),
            old: loaded.version(0).ok().map(|version| version.text()),
            old_path: loaded.path_in_commits().to_vec(),
        })
    }

    fn on_disk(&self, path: &[u8]) -> Result<std::path::PathBuf> {
        let top = self.repository().and_then(|git| git.work_tree());
        Ok(top.map_or_else(|| self.top(), |top| Ok(top.to_owned()))?.join(path.to_path_lossy()))
    }
}

/// Takes `travellers` from `text` to `other`, and returns those that are there, and the rest.
fn step(
    path: &[u8],
    (text, other): (&[u8], &[u8]),
    is_forward: bool,
    travellers: Vec<Traveller>,
) -> (Vec<Traveller>, Vec<Traveller>) {
    if text == other {
        return (travellers, Vec::new());
    }
    let (old, new) = if is_forward { (text, other) } else { (other, text) };
    let step = Step::between(old.to_vec(), new.to_vec(), Syntax::for_file(path, text));
    let reading = if is_forward { step.forward() } else { step.back() };
    let (mut found, mut lost) = (Vec::new(), Vec::new());
    for traveller in travellers {
        let ranges = reading.locate(traveller.range.clone());
        found.extend(ranges.iter().map(|it| Traveller { range: it.clone(), ..traveller.clone() }));
        lost.extend(ranges.is_empty().then_some(traveller));
    }
    (found, lost)
}

impl Journey<'_, '_, '_> {
    /// Takes `travellers` from a working file to `head`, and returns those that stay in that file.
    pub(super) fn leave_working_tree(
        &mut self,
        head: Option<CommitHash>,
        (path, Texts { new, old, old_path }): (&[u8], &Texts),
        travellers: Vec<Traveller>,
    ) -> Result<Vec<Traveller>> {
        let Some(text) = new.clone() else { return Ok(Vec::new()) };
        let texts = (text.bytes(), old.as_deref().unwrap_or_default());
        let (found, travellers) = step(path, texts, false, travellers);
        let reader = self.reader.as_mut().zip(head).filter(|_| !travellers.is_empty());
        let far =
            reader.map(|(reader, head)| reader.old_files_of_index(head, false)).transpose()?;
        let far = Vec::from_iter(far.into_iter().flatten().filter(|it| it.path() != old_path));
        let cause = Cause { is_removal: false, commit: None };
        let lost = Stranded { path: path.to_vec(), text, cause, travellers };
        for (traveller, found) in self.cross(lost, &far, None)? {
            self.add(found.file.commit(), found.file.path(), traveller);
        }
        Ok(found)
    }

    /// Takes what has arrived at `head` on into the working files.
    pub(super) fn enter_working_tree(&mut self, head: Option<CommitHash>) -> Result<()> {
        let mut files = BTreeMap::<_, (_, Vec<_>)>::new();
        for arrival in self.arrivals.extract_if(.., |arrival| arrival.end.is_none()) {
            files
                .entry(arrival.path)
                .or_insert((arrival.text, Vec::new()))
                .1
                .push(arrival.traveller);
        }
        for (path, (text, travellers)) in files {
            let lost = self.enter_file(&path, text, travellers)?;
            let (mut far, mut deleted) = (Vec::new(), None);
            if let Some((reader, head)) = self.reader.as_mut().zip(head)
                && !lost.travellers.is_empty()
            {
                let old = reader.old_files_of_index(head, false)?;
                deleted = old.into_iter().find(|file| file.path() == path && file.is_alone());
                far = reader.new_files_of_index(head)?;
                far.retain(|file| file.path() != path);
            }
            for (traveller, found) in self.cross(lost, &far, deleted.as_ref())? {
                let staged = Arc::new(PlacedText::new(found.text.to_vec()));
                let lost = self.enter_file(found.file.path(), staged, vec![traveller])?;
                self.cross(lost, &[], None)?;
            }
        }
        Ok(())
    }

    /// Takes `travellers` from `text` to the working file at `path`, and returns those that it lacks.
    fn enter_file(
        &mut self,
        path: &[u8],
        text: Arc<PlacedText>,
        travellers: Vec<Traveller>,
    ) -> Result<Stranded> {
        // Most files are as they were committed, and need no conversion.
        let is_same = read_text(&self.project.on_disk(path)?).is_ok_and(|it| it == text.bytes());
        let new = if is_same { Some(text.clone()) } else { self.project.working_texts(path)?.new };
        let new = new.unwrap_or_else(|| Arc::new(PlacedText::new(Vec::new())));
        let (found, travellers) = step(path, (text.bytes(), new.bytes()), true, travellers);
        self.arrivals.extend(found.into_iter().map(|each| Arrival::new(each, path, &new)));
        let cause = Cause { is_removal: true, commit: None };
        Ok(Stranded { path: path.to_vec(), text, cause, travellers })
    }
}

//! The body: lines and instructions, up to the end marker.

use super::reader::Reader;
use crate::body::{Mark, Step};
use crate::{Error, Weave};

pub(super) fn read(reader: &mut Reader, weave: &mut Weave) -> Result<(), Error> {
    let mut blocks = OpenBlocks::new(weave.headers.len());
    loop {
        let line = reader.line("the end marker \"W\"")?;
        if let [kind @ (b'.' | b','), b' ', ..] = *line {
            if blocks.insertions.is_empty() {
                return Err(reader.error("this text lies outside every insertion".into()));
            }
            // After a dot, the file's newline is also the line's own, so no copy is needed.
            let span = reader.span();
            weave.lines.push_span(span.start + 2..span.end - usize::from(kind == b','));
            continue;
        }
        let next_line = weave.lines.next_id();
        if let Some(step) = weave.body.0.last_mut() {
            step.lines.end = next_line;
        }
        let (mark, version) = match line {
            [b'{', b' ', index @ ..] => (Mark::BeginInsert, blocks.begin_insert(reader, index)?),
            [b'[', b' ', index @ ..] => (Mark::BeginDelete, blocks.begin_delete(reader, index)?),
            [b']', b' ', index @ ..] => (Mark::EndDelete, blocks.end_delete(reader, index)?),
            b"}" => (Mark::EndInsert, blocks.end_insert(reader)?),
            b"W" => return blocks.finish(reader),
            b"." | b"," => return Err(reader.unexpected("a space after the dot or comma")),
            _ => return Err(reader.unexpected("a line of text, an instruction or \"W\"")),
        };
        let inserter = blocks.insertions.last().copied().unwrap_or(0);
        weave.body.0.push(Step { mark, version, lines: next_line..next_line, inserter });
    }
}

/// The blocks that have begun and not ended. Each change returns the version of its block.
struct OpenBlocks {
    /// The versions of the insertions, innermost last.
    insertions: Vec<u32>,
    /// For each version, the line where its open insertion began.
    inserting_since: Vec<Option<usize>>,
    /// For each version, the line where its open deletion began.
    deleting_since: Vec<Option<usize>>,
}

impl OpenBlocks {
    fn new(versions: usize) -> Self {
        let none = vec![None; versions];
        Self { insertions: Vec::new(), inserting_since: none.clone(), deleting_since: none }
    }

    fn begin_insert(&mut self, reader: &Reader, index: &[u8]) -> Result<u32, Error> {
        let version = self.version(reader, index)?;
        if let Some(line) = self.inserting_since[version as usize].replace(reader.number()) {
            return Err(already_open(reader, "insertion", line));
        }
        self.insertions.push(version);
        Ok(version)
    }

    fn end_insert(&mut self, reader: &Reader) -> Result<u32, Error> {
        let Some(version) = self.insertions.pop() else {
            return Err(reader.error("there is no open insertion to end".into()));
        };
        self.inserting_since[version as usize] = None;
        Ok(version)
    }

    fn begin_delete(&mut self, reader: &Reader, index: &[u8]) -> Result<u32, Error> {
        let version = self.version(reader, index)?;
        match self.deleting_since[version as usize].replace(reader.number()) {
            None => Ok(version),
            Some(line) => Err(already_open(reader, "deletion", line)),
        }
    }

    fn end_delete(&mut self, reader: &Reader, index: &[u8]) -> Result<u32, Error> {
        let version = self.version(reader, index)?;
        match self.deleting_since[version as usize].take() {
            Some(_) => Ok(version),
            None => Err(reader.error(format!("version {version} has no open deletion to end"))),
        }
    }

    fn finish(&self, reader: &Reader) -> Result<(), Error> {
        let kinds = [(&self.inserting_since, "insertion"), (&self.deleting_since, "deletion")];
        for (since, block) in kinds {
            if let Some(line) = since.iter().flatten().max() {
                return Err(reader.error(format!("the {block} from line {line} never ends")));
            }
        }
        Ok(())
    }

    #[inline]
    fn version(&self, reader: &Reader, digits: &[u8]) -> Result<u32, Error> {
        match super::index(digits) {
            Some(index) if (index as usize) < self.inserting_since.len() => Ok(index),
            other => Err(bad_index(reader, other)),
        }
    }
}

#[cold]
fn bad_index(reader: &Reader, index: Option<u32>) -> Error {
    match index {
        Some(index) => reader.error(format!("no version has the index {index}")),
        None => reader.unexpected("a version index after the bracket"),
    }
}

#[cold]
fn already_open(reader: &Reader, block: &str, line: usize) -> Error {
    reader.error(format!("this version's {block} from line {line} is still open"))
}

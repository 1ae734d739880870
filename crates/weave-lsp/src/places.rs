//! Where a place of an old revision is now, as by `weave where`.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use bstr::ByteSlice;
use serde_derive::Deserialize;
use serde_json::{Value, json};
use weave_engine::{Ending, Located, Place, PlaceState};
use weave_tokenize::pair_lines;

use crate::Server;
use crate::document::Document;
use crate::markup::one_line;
use crate::protocol::{Position, file_path, file_uri};
use crate::report::Failure;

#[derive(Deserialize)]
pub(crate) struct Whither {
    /// Any file or directory of the project.
    uri: String,
    revision: String,
    /// As in `src/main.c:12`, from the top of the repository.
    place: String,
}

impl Whither {
    pub(crate) fn answer(
        &self,
        server: &Server,
        documents: &HashMap<String, Document>,
    ) -> Result<Value, Failure> {
        let named =
            file_path(&self.uri).ok_or(Failure::Nothing("that is no file of this machine"))?;
        let dir = named.ancestors().find(|dir| dir.is_dir()).unwrap_or(&named);
        let project = server.project.clone().open(dir)?;
        let top = top_of(dir, &project.path_of(".")?);
        let place = Place::parse(self.place.trim().as_bytes())
            .ok_or(Failure::Nothing("a place is PATH:LINE or PATH:LINE:COLUMN"))?;
        let path = top.join(place.path().to_path_lossy());
        let place = place.with_path(path.as_os_str().as_encoded_bytes());

        let answers = project.locate(&[place], Some(self.revision.trim().as_bytes()), None)?;
        let answer = answers.into_answers().pop().transpose()?.unwrap_or_default();
        let found = answer.found.iter().filter_map(|found| location(top, found, documents));
        let locations = Vec::from_iter(found);
        if locations.is_empty() {
            return Err(Failure::Gone(answer.ending.map_or(UNSAVED.into(), |it| why_gone(&it))));
        }
        Ok(json!({ "locations": locations, "changed": answer.state != PlaceState::Same }))
    }
}

const UNSAVED: &str = "an edit that is not committed removed it";

/// The top, spelled as the editor spells `dir`, which may be through a link.
fn top_of<'d>(dir: &'d Path, from_top: &[u8]) -> &'d Path {
    let depth = from_top.split_str("/").filter(|name| !name.is_empty() && name != b".").count();
    dir.ancestors().nth(depth).unwrap_or(dir)
}

fn why_gone(ending: &Ending) -> String {
    let Some(commit) = ending.commit.as_ref().map(|it| it.details()) else { return UNSAVED.into() };
    let name = String::from_iter(commit.name().chars().take(8));
    let summary = one_line(commit.message.lines().next().unwrap_or_default());
    match ending.is_removal {
        true => format!("it was removed in {name}, “{summary}”"),
        false => format!("it was added in {name}, “{summary}”, which this branch lacks"),
    }
}

/// Where `found`, which is in a saved file, starts in that file's buffer.
fn location(top: &Path, found: &Located, documents: &HashMap<String, Document>) -> Option<Value> {
    let path = top.join(found.place().path().to_path_lossy());
    let (lines, within) = found.in_lines();
    let before = lines[..within.start].to_str_lossy();
    let character = before.trim_start_matches('\u{feff}').encode_utf16().count();
    let mut line = found.place().lines().0 - 1;
    if let Some(document) = documents.values().find(|document| document.path == path) {
        let saved = fs::read(&path).ok()?;
        let pairing = pair_lines(&saved, &crate::saved::as_saved(document.buffer.text(), &path));
        line = (line < pairing.old_len()).then(|| pairing.of_old(line))??.new_line();
    }
    let start = Position { line, character };
    Some(json!({ "uri": file_uri(&path), "range": { "start": start, "end": start } }))
}

//! Two forms of a line as one, with what changed between them marked.

use bstr::ByteSlice;
use weave_engine::Syntax;

/// The characters kept on each side of a change, so that one in a long line stays in view.
const CONTEXT: usize = 48;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Fate {
    Kept,
    Removed,
    Added,
}

/// The stretches of both forms in order, without the line's indentation.
pub(crate) fn marked(old: &[u8], new: &[u8], syntax: Syntax) -> Vec<(Fate, String)> {
    let (old, new) = (old.trim_ascii(), new.trim_ascii());
    let (mut parts, mut done) = (Vec::new(), 0);
    for edit in weave_tokenize::diff(old, new, syntax) {
        let kept = shortened(&new[done..edit.inserted().start], !parts.is_empty(), true);
        parts.push((Fate::Kept, kept));
        parts.push((Fate::Removed, old[edit.removed()].to_str_lossy().into()));
        parts.push((Fate::Added, new[edit.inserted()].to_str_lossy().into()));
        done = edit.inserted().end;
    }
    parts.push((Fate::Kept, shortened(&new[done..], true, parts.is_empty())));
    parts.retain(|(_, text)| !text.is_empty());
    parts
}

/// `text` with an ellipsis for all but the ends that are to be kept.
fn shortened(text: &[u8], keeps_start: bool, keeps_end: bool) -> String {
    let characters = Vec::from_iter(text.chars());
    let [start, end] = [keeps_start, keeps_end].map(|keeps| usize::from(keeps) * CONTEXT);
    // An ellipsis for a word or two would hide more than it saves.
    if characters.len() <= start + end + CONTEXT / 4 {
        return String::from_iter(characters);
    }
    characters[..start].iter().chain(&['…']).chain(&characters[characters.len() - end..]).collect()
}

#[cfg(test)]
mod tests {
    use super::Fate::{Added, Kept, Removed};
    use super::*;

    #[test]
    fn a_change_far_into_a_line_stays_in_view() {
        let [old, new] = ["3", "5"].map(|n| format!("  {0}f({n}){0}\n", "word ".repeat(99)));
        let parts = marked(old.as_bytes(), new.as_bytes(), Syntax::default());
        let [(Kept, before), (Removed, three), (Added, five), (Kept, after)] = &parts[..] else {
            panic!("{parts:?}")
        };
        assert!(before.starts_with('…') && before.ends_with("f(") && after.ends_with('…'));
        assert_eq!([three, five], ["3", "5"]);
    }
}

//! From one file's blame to its counts.

use rapidhash::{RapidHashMap, RapidHashSet};
use weave_engine::owners::Tally;
use weave_engine::{Blame, CommitId, Syntax, Version};
use weave_render::Lookup;

use crate::FileBlame;
use crate::many::People;

/// What holds for every file.
pub(super) struct Rules {
    pub(super) people: People,
    pub(super) since: Option<i64>,
}

/// A line counts for the commit that the blame names. A token counts for the commit that wrote its
/// first byte, or for its line's if that commit is ignored.
pub(super) fn tally(answer: &FileBlame<'_>, blame: &Blame<'_>, rules: &Rules) -> Tally {
    let path = answer.file().path();
    let ignored: RapidHashSet<_> = answer.policy.ignored_commits().iter().collect();
    let (text, mut tally) = (blame.text(), Tally::new());
    let mut starts = token_starts(Syntax::for_file(path, text), text).peekable();
    // Lines may come from the histories of other files, so a version's index is no key.
    let mut counts = RapidHashMap::<CommitId, (Version<'_>, u64, u64)>::default();
    let mut line_start = 0;
    for line in blame.lines() {
        let owner = line.version();
        counts.entry(owner.id()).or_insert((owner, 0, 0)).1 += 1;
        for span in line.spans() {
            let end = line_start + span.range().end;
            let tokens = std::iter::from_fn(|| starts.next_if(|&start| start < end)).count() as u64;
            let is_ignored = !ignored.is_empty()
                && ignored.contains(&CommitId::from_hash(span.version().commit().hash));
            let author = if is_ignored { owner } else { span.version() };
            if tokens > 0 {
                counts.entry(author.id()).or_insert((author, 0, 0)).2 += tokens;
            }
        }
        line_start += line.text().len();
    }
    for (version, lines, tokens) in counts.into_values() {
        let mut author = version.commit().author;
        (author.name, author.email) = rules.people.person(author.name, author.email);
        if rules.since.is_none_or(|since| author.seconds >= since) {
            tally.add(author, lines, tokens);
        }
    }
    tally
}

/// The offset of each token that is not white space.
fn token_starts(syntax: Syntax, text: &[u8]) -> impl Iterator<Item = usize> {
    let mut end = 0;
    syntax.lex(text).filter_map(move |token| {
        end += token.text().len();
        is_solid(token.text()).then_some(end - token.text().len())
    })
}

pub(super) fn is_solid(token: &[u8]) -> bool {
    !token.iter().all(u8::is_ascii_whitespace)
}

//! The weave and its graph, as the JSON that the `Data` type in `blame/weave.js` describes.

use std::collections::HashMap;
use std::io::{self, Write};

use weave_engine::{Blame, Syntax, Tag};

use super::text::{escaped, quoted, script_len};
use super::versions::Versions;
use crate::Lookup;
use crate::json::array;

pub(super) fn write(
    out: &mut impl Write,
    blame: &Blame<'_>,
    path: &[u8],
    lookup: &dyn Lookup,
) -> io::Result<()> {
    let versions = Versions::new(blame);
    write!(out, r#"{{"path":{},"newest":{},"#, quoted(path), versions.own_len - 1)?;
    write_versions(out, &versions, path, lookup)?;
    let syntax = Syntax::for_file(path, blame.text());
    write_runs(out, blame, syntax, &versions)?;
    let delimiters = syntax.multiline_delimiters().map(|(opener, closer, tag)| {
        let (opener, closer) = (quoted(opener.as_bytes()), quoted(closer.as_bytes()));
        format!(r#"[{opener},{closer},"{}"]"#, char::from(tag.letter()))
    });
    write!(out, r#""delimiters":{},"#, array(Vec::from_iter(delimiters).iter()))?;
    write!(out, r#""credits":{}}}"#, array(blame.lines().map(|line| versions.rank(line.version()))))
}

fn write_versions(
    out: &mut impl Write,
    versions: &Versions<'_>,
    path: &[u8],
    lookup: &dyn Lookup,
) -> io::Result<()> {
    let (mut people, mut numbers) = (Vec::new(), HashMap::new());
    out.write_all(br#""versions":["#)?;
    for (index, version) in versions.all.iter().enumerate() {
        let commit = version.commit();
        let identity = lookup.person(commit.author.name, commit.author.email);
        let person = *numbers.entry(identity).or_insert_with(|| {
            people.push(identity);
            people.len() - 1
        });
        let parents: Vec<_> = version.parents().map(|each| versions.rank(each)).collect();
        let path = match index < versions.own_len && [path, b""].contains(&commit.path) {
            true => String::new(),
            false => format!(r#","path":{}"#, quoted(commit.path)),
        };
        write!(
            out,
            r#"{}{{"name":{},"person":{person},"seconds":{},"zone":{},"message":{},"parents":{}{path}}}"#,
            if index > 0 { "," } else { "" },
            quoted(&commit.name()),
            commit.author.seconds,
            commit.author.offset_minutes,
            quoted(&lookup.message(*version)),
            array(parents.iter()),
        )?;
    }
    let people = people
        .iter()
        .map(|(name, email)| format!(r#"{{"name":{},"email":{}}}"#, quoted(name), quoted(email)));
    write!(out, r#"],"people":{},"#, array(people))
}

fn write_runs(
    out: &mut impl Write,
    blame: &Blame<'_>,
    syntax: Syntax,
    versions: &Versions<'_>,
) -> io::Result<()> {
    // A stored tag goes stale when, say, a line is commented out. Text that survives is lexed afresh.
    let mut fresh = syntax.lex(blame.text()).map(|lexeme| (lexeme.text(), lexeme.tag()));
    let mut pending: (&[u8], Tag) = (b"", Tag::WORD);
    let (mut runs, mut last_run, mut tags) = (Vec::new(), 0, Tags::default());

    out.write_all(br#""text":""#)?;
    let mut blamed_len = 0;
    for run in blame.runs() {
        let mut removers: Vec<_> = run.removers().map(|each| versions.rank(each)).collect();
        removers.sort_unstable();
        let (whole, own) = (run.text().len(), versions.rank(run.author()));
        let pieces = match removers.is_empty() {
            true => versions.authors(blamed_len..blamed_len + whole, own),
            false => vec![(whole, own)],
        };
        for (mut left, author) in pieces {
            let mut len = 0;
            let mut push = |token: &[u8], tag: Tag| {
                let token_len = script_len(token);
                tags.push(tag, token_len);
                len += token_len;
                write!(out, "{}", escaped(token))
            };
            if removers.is_empty() {
                blamed_len += left;
                while left > 0
                    && let Some((text, tag)) =
                        if pending.0.is_empty() { fresh.next() } else { Some(pending) }
                {
                    let (token, rest) = text.split_at(left.min(text.len()));
                    push(token, tag)?;
                    (left, pending) = (left - token.len(), (rest, tag));
                }
            } else {
                run.tokens().try_for_each(|(token, tag)| push(token, tag))?;
            }
            // Versions outside the ancestry cut runs too, and must leave no trace in the page.
            let who =
                [&[versions.rank(run.inserter()), author, removers.len()], &removers[..]].concat();
            if runs.get(last_run + 1..) == Some(&who) {
                runs[last_run] += len;
            } else {
                last_run = runs.len();
                runs.push(len);
                runs.extend(who);
            }
        }
    }
    write!(out, r#"","runs":{},"tags":""#, array(runs.iter()))?;
    tags.0.iter().try_for_each(|(tag, len)| write!(out, "{}{len}", char::from(tag.letter())))?;
    out.write_all(br#"","#)
}

/// Stretches of the text that have one syntax colour, with their lengths.
#[derive(Default)]
struct Tags(Vec<(Tag, usize)>);

impl Tags {
    fn push(&mut self, tag: Tag, len: usize) {
        let tag = if tag == Tag::PUNCTUATION { Tag::WORD } else { tag };
        match self.0.last_mut() {
            Some(last) if last.0 == tag || tag == Tag::SPACE => last.1 += len,
            _ => self.0.push((tag, len)),
        }
    }
}

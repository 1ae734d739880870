//! A review for programs: JSON, and hunk records.
//!
//! A hunk here has no lines that moved or were relaid. It ends where those begin, and they get
//! objects of their own.

use std::io::{self, Write};

use bstr::ByteSlice;
use weave_core::HunkWriter;
use weave_engine::review::{Fate, FileChange, FileSide, Review, Stretch, Totals, hunks};
use weave_engine::{HunkToken, Side, Tag};

use super::patch::{extent, files};
use super::text::Compared;
use super::{ReviewPrinter, folds};
use crate::diff::{first_line, json as diff_json};
use crate::{Style, json};

/// The text of a file or of a block, before and after.
#[derive(Clone, Copy)]
struct Texts<'a> {
    sides: [Option<&'a FileSide>; 2],
    /// With an empty text where a side is absent.
    texts: [&'a FileSide; 2],
    /// The position of the block.
    block: Option<usize>,
}

enum Record<'a> {
    /// A file that has no hunks.
    File(&'a FileChange),
    Hunk(Texts<'a>, &'a FileChange, &'a [Stretch]),
    Relaid(Texts<'a>, &'a Stretch),
    Move(Texts<'a>, &'a Stretch),
}

type Visit<'v> = &'v mut dyn FnMut(Record<'_>) -> io::Result<()>;

impl ReviewPrinter {
    fn each_record(&self, review: &Review, visit: Visit<'_>) -> io::Result<()> {
        for file in review.shown().filter(|file| !file.is_blank()) {
            let sides = [file.old.as_ref(), file.new.as_ref()];
            if !file.stretches().iter().any(|stretch| stretch.fate == Fate::Changed) {
                visit(Record::File(file))?;
            }
            let texts = Texts { sides, texts: file.sides(), block: None };
            self.each_within(review, (file, texts), file.stretches(), visit)?;
        }
        Ok(())
    }

    fn each_within(
        &self,
        review: &Review,
        (file, texts): (&FileChange, Texts<'_>),
        stretches: &[Stretch],
        visit: Visit<'_>,
    ) -> io::Result<()> {
        let is_plain = |stretch: &Stretch| matches!(stretch.fate, Fate::Same | Fate::Changed);
        for run in stretches.chunk_by(|a, b| is_plain(a) && is_plain(b)) {
            match (run[0].fate, review.move_told_at(&run[0])) {
                (Fate::Left(index) | Fate::Arrived(index), Some(block)) => {
                    let texts = review.sides_of(block);
                    let inner = Texts { sides: texts.map(Some), texts, block: Some(index) };
                    visit(Record::Move(inner, &run[0]))?;
                    self.each_within(review, (file, inner), &block.stretches, visit)?;
                }
                (Fate::Relaid, _) => visit(Record::Relaid(texts, &run[0]))?,
                (Fate::Left(_), None) => {}
                _ => hunks(run, self.context)
                    .iter()
                    .try_for_each(|it| visit(Record::Hunk(texts, file, it)))?,
            }
        }
        Ok(())
    }

    /// Writes a line for each object.
    pub(super) fn write_json(&self, out: &mut impl Write, review: &Review) -> io::Result<()> {
        self.each_record(review, &mut |record| match json_of(review, &record)? {
            (None, object) => writeln!(out, "{object}"),
            (Some(kind), object) => writeln!(out, r#"{{"{kind}":{object}}}"#),
        })?;
        match review.is_folded() {
            true => writeln!(out, r#"{{"totals":{}}}"#, totals(review.totals())),
            false => Ok(()),
        }
    }

    /// Writes the same objects as members of a commit's, each after a comma.
    pub(crate) fn write_json_members(
        &self,
        out: &mut impl Write,
        review: &Review,
    ) -> io::Result<()> {
        if self.is_silent() {
            return Ok(());
        }
        let (mut plain, mut moves, mut relaid) = (Vec::new(), Vec::new(), Vec::new());
        self.each_record(review, &mut |record| {
            let list = match record {
                Record::Move(..) => &mut moves,
                Record::Relaid(..) => &mut relaid,
                _ => &mut plain,
            };
            json_of(review, &record).map(|(_, object)| list.push(object))
        })?;
        write!(out, r#","hunks":{}"#, json::array(plain.iter()))?;
        if review.is_folded() {
            let (moves, relaid) = (json::array(moves.iter()), json::array(relaid.iter()));
            write!(
                out,
                r#","moves":{moves},"relaid":{relaid},"totals":{}"#,
                totals(review.totals())
            )?;
        }
        Ok(())
    }

    /// Writes each hunk as an `H` record with the URI `diff:PATH#L<first line in the new text>`. A
    /// fold is a record with the scheme `moved`, `copied` or `relaid`, whose text describes it.
    pub fn write_records(&self, out: &mut impl Write, review: &Review) -> io::Result<()> {
        let mut write = |scheme: &str, texts: Texts<'_>, line: usize, tokens: &[HunkToken<'_>]| {
            let path = texts.sides.iter().flatten().last().map_or(&[][..], |side| &side.path);
            let uri =
                [scheme.as_bytes(), b":", path, format!("#L{}", line + 1).as_bytes()].concat();
            let mut record = Vec::new();
            let mut writer = HunkWriter::new(&mut record, &uri);
            let pushed =
                tokens.iter().try_for_each(|it| writer.push(it.text(), it.tag(), it.side()));
            pushed.and_then(|()| writer.finish()).map_err(io::Error::other)?;
            out.write_all(&self.style.color(false).text(&record))
        };
        self.each_record(review, &mut |record| {
            let (scheme, texts, line, words) = match record {
                Record::File(_) => return Ok(()),
                Record::Hunk(texts, _, hunk) => {
                    return with_tokens(texts, hunk, |all| {
                        write("diff", texts, hunk[0].new.start, all)
                    });
                }
                Record::Relaid(texts, at) => {
                    let words = folds::relaid(std::slice::from_ref(at)).unwrap_or_default();
                    ("relaid", texts, at.new.start, words.into_bytes())
                }
                Record::Move(texts, at) => {
                    let block = &review.moves()[texts.block.unwrap_or_default()];
                    let scheme = if block.is_copy { "copied" } else { "moved" };
                    (scheme, texts, block.new.start, folds::line(review, at, Style::new()))
                }
            };
            write(scheme, texts, line, &[HunkToken::new(&words, Tag::COMMENT, Side::Equal)])
        })
    }
}

fn with_tokens<T>(
    texts: Texts<'_>,
    hunk: &[Stretch],
    read: impl FnOnce(&[HunkToken<'_>]) -> T,
) -> T {
    let compared = Vec::from_iter(hunk.iter().map(|stretch| Compared::new(texts.texts, stretch)));
    read(&Vec::from_iter(compared.iter().flat_map(Compared::tokens)))
}

/// A record's kind, unless it is a hunk or a file, and its object.
fn json_of(review: &Review, record: &Record<'_>) -> io::Result<(Option<&'static str>, String)> {
    let members = |sides, file: &FileChange| {
        let similarity = file.similarity.map(|percent| format!(r#","similarity":{percent}"#));
        let unmerged = if file.is_unmerged { r#","unmerged":true"# } else { "" };
        diff_json::members(files(sides), file.is_binary)
            + &similarity.unwrap_or_default()
            + unmerged
    };
    let block =
        |texts: Texts<'_>| texts.block.map(|it| format!(r#","move":{it}"#)).unwrap_or_default();
    let places = |texts: Texts<'_>, ranges: [&std::ops::Range<usize>; 2]| {
        let [old, new] = [("old", 0), ("new", 1)].map(|(name, side)| {
            let (path, start, len) = (
                json::bytes(&texts.texts[side].path),
                first_line(ranges[side]),
                ranges[side].len(),
            );
            format!(r#""{name}_path":{path},"{name}_start":{start},"{name}_lines":{len}"#)
        });
        format!("{old},{new}")
    };
    Ok(match *record {
        Record::File(file) => {
            (None, format!("{{{}}}", members([file.old.as_ref(), file.new.as_ref()], file)))
        }
        Record::Hunk(texts, file, hunk) => {
            let start = match texts.block {
                Some(_) => diff_json::members(files(texts.sides), false) + &block(texts),
                None => members(texts.sides, file),
            };
            let mut line = Vec::new();
            with_tokens(texts, hunk, |all| {
                diff_json::write_hunk(&mut line, &start, all, extent(hunk))
            })?;
            (None, line.trim_ascii_end().to_str_lossy().into_owned())
        }
        Record::Relaid(texts, at) => {
            let (places, text) =
                (places(texts, [&at.old, &at.new]), texts.texts[1].lines(at.new.clone()));
            (
                Some("relaid"),
                format!(r#"{{{places}{},"text":{}}}"#, block(texts), json::bytes(text)),
            )
        }
        Record::Move(texts, _) => {
            let id = texts.block.unwrap_or_default();
            let block = &review.moves()[id];
            let places = places(texts, [&block.old, &block.new]);
            (Some("move"), format!(r#"{{"id":{id},"copy":{},{places}}}"#, block.is_copy))
        }
    })
}

fn totals(Totals { moved, copied, relaid, added, removed, .. }: Totals) -> String {
    format!(
        r#"{{"moved":{moved},"copied":{copied},"relaid":{relaid},"added":{added},"removed":{removed}}}"#
    )
}

//! Validating a `W` blob, and expanding its sparse columns into runs.

use std::ops::Range;

use crate::tlv::{Record, Records};
use crate::zint::Decoder;
use crate::{CommitId, Error, MAX_TEXT_LEN, Slot, Tok32, slot};

/// What it takes to read a blob in constant time per token.
#[derive(Debug, Clone, Default)]
pub(crate) struct Index {
    pub(crate) text: Range<usize>,
    pub(crate) toks: Range<usize>,
    pub(crate) slots: Vec<Slot>,
    pub(crate) runs: Vec<RunEntry>,
    pub(crate) removers: Vec<u32>,
    pub(crate) run_of_token: Vec<u32>,
}

/// Adjacent tokens with one inserter and equal removers. It is shorter than 16 MiB, so its start
/// tells how often the offsets of its tokens have wrapped.
#[derive(Debug, Clone)]
pub(crate) struct RunEntry {
    pub(crate) text: Range<u32>,
    pub(crate) tokens: Range<u32>,
    pub(crate) inserter: u32,
    pub(crate) removers: Range<u32>,
}

impl Index {
    pub(crate) fn parse(blob: &[u8]) -> Result<Self, Error> {
        let [text, toks, inserters, removers, ids, generations] =
            envelope(blob)?.columns(*b"XKIMCG")?;
        if text.payload().len() > MAX_TEXT_LEN {
            return Err(Error::corrupt(text.range().start, "the text exceeds the limit of 1 GiB"));
        }
        let slots = read_slots(ids, generations)?;
        let mut index = Self { text: text.range(), toks: toks.range(), slots, ..Self::default() };
        index.read_runs(
            Tok32::column(toks, text)?,
            Decoder::of(inserters),
            Decoder::of(removers),
        )?;
        Ok(index)
    }

    fn read_runs(
        &mut self,
        toks: &[Tok32],
        mut inserters: Decoder<'_>,
        mut removers: Decoder<'_>,
    ) -> Result<(), Error> {
        // A slot too large for 32 bits is as much outside the table as `u32::MAX` is.
        let narrow = |slot: u64| u32::try_from(slot).unwrap_or(u32::MAX);
        let (mut start, mut removed_by) = (0, Vec::new());
        self.run_of_token.reserve_exact(toks.len());
        for (token, tok) in toks.iter().enumerate() {
            let offset = self.toks.start + 4 * token;
            let inserter = if tok.in_bit() { inserters.expect("an inserter in I")? } else { 0 };
            let count = match (tok.rm_bit(), tok.custom_bit()) {
                (false, false) => 0,
                (true, false) => 1,
                (false, true) => {
                    return Err(Error::corrupt(offset, "a live token has the custom bit"));
                }
                (true, true) => match removers.expect("a count of removers in M")? {
                    0 | 1 => {
                        return Err(Error::corrupt(offset, "the custom bit needs two removers"));
                    }
                    count => count,
                },
            };
            removed_by.clear();
            for _ in 0..count {
                removed_by.push(narrow(removers.expect("a remover in M")?));
            }
            slot::check_token(narrow(inserter), &removed_by, self.slots.len())
                .map_err(|problem| Error::corrupt(offset, problem))?;
            let end = tok.end_after(start);
            self.push_token(start as u32..end as u32, narrow(inserter), &removed_by);
            start = end;
        }
        expect_end(inserters, "I has more inserters than K asks for")?;
        expect_end(removers, "M has more removers than K asks for")
    }

    fn push_token(&mut self, text: Range<u32>, inserter: u32, removers: &[u32]) {
        let token = self.run_of_token.len() as u32;
        match self.runs.last_mut() {
            Some(run)
                if run.inserter == inserter
                    && self.removers[run.removers.start as usize..].iter().eq(removers)
                    && (text.end - run.text.start) as usize <= Tok32::MAX_OFFSET =>
            {
                (run.text.end, run.tokens.end) = (text.end, token + 1);
            }
            _ => {
                let first = self.removers.len() as u32;
                self.removers.extend_from_slice(removers);
                let removers = first..self.removers.len() as u32;
                self.runs.push(RunEntry { text, tokens: token..token + 1, inserter, removers });
            }
        }
        self.run_of_token.push(self.runs.len() as u32 - 1);
    }
}

/// The one `W` record that makes up the blob.
fn envelope(blob: &[u8]) -> Result<Record<'_>, Error> {
    if blob.first().is_some_and(|letter| !letter.eq_ignore_ascii_case(&b'W')) {
        return Err(Error::corrupt(0, "a weave must start with the letter W"));
    }
    let missing = Error::Truncated { offset: 0, expected: "a W record" };
    let record = Records::new(blob).next().unwrap_or(Err(missing))?;
    match record.range().end {
        end if end < blob.len() => Err(Error::corrupt(end, "bytes follow the W record")),
        _ => Ok(record),
    }
}

fn read_slots(ids: Record<'_>, generations: Record<'_>) -> Result<Vec<Slot>, Error> {
    let has_generations = !generations.payload().is_empty();
    let mut generations = Decoder::of(generations);
    let mut slots = Vec::new();
    for (index, id) in Decoder::of(ids).enumerate() {
        let offset = generations.offset();
        let generation =
            if has_generations { generations.expect("a generation in G")? } else { index as u64 };
        let generation = u32::try_from(generation)
            .map_err(|_| Error::corrupt(offset, "a generation exceeds 32 bits"))?;
        slots.push(Slot::new(generation, CommitId::new(id?)));
    }
    expect_end(generations, "G has more generations than C has commits")?;
    slot::check_table(&slots).map_err(|problem| Error::corrupt(ids.range().start, problem))?;
    Ok(slots)
}

fn expect_end(mut column: Decoder<'_>, problem: &'static str) -> Result<(), Error> {
    let offset = column.offset();
    column.next().transpose()?.map_or(Ok(()), |_| Err(Error::corrupt(offset, problem)))
}

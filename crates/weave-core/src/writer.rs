//! Serializing tokens into a `W` blob.

use zerocopy::IntoBytes;

use crate::zint::Encoder;
use crate::{Error, MAX_TEXT_LEN, Slot, Tag, Tok32, slot, tlv};

/// Builds a `W` blob from tokens in weave order.
///
/// It refuses whatever [`Weave::parse`](crate::Weave::parse) would, and equal content always
/// gives equal bytes.
#[derive(Debug, Clone)]
pub struct Writer<'s> {
    slots: &'s [Slot],
    text: Vec<u8>,
    toks: Vec<Tok32>,
    inserters: Encoder,
    removers: Encoder,
}

impl<'s> Writer<'s> {
    /// Starts a weave over a commit table, which must be sorted and hold each id once.
    ///
    /// # Errors
    ///
    /// If the table is unsorted, repeats an id, or has several roots and no
    /// [spine](crate::CommitId::SPINE).
    pub fn new(slots: &'s [Slot]) -> Result<Self, Error> {
        slot::check_table(slots).map_err(Error::unwritable)?;
        let (inserters, removers) = Default::default();
        Ok(Self { slots, text: Vec::new(), toks: Vec::new(), inserters, removers })
    }

    /// Appends a token. `removers` must ascend, and be greater than `inserter`.
    ///
    /// # Errors
    ///
    /// If the token is empty or has 16 MiB or more, if its slots are out of order or not in the
    /// table, or if the text would exceed [`MAX_TEXT_LEN`].
    pub fn push(
        &mut self,
        text: &[u8],
        tag: Tag,
        inserter: u32,
        removers: &[u32],
    ) -> Result<(), Error> {
        Tok32::check_len(text)?;
        slot::check_token(inserter, removers, self.slots.len()).map_err(Error::unwritable)?;
        if self.text.len() + text.len() > MAX_TEXT_LEN {
            return Err(Error::unwritable("the text exceeds the limit of 1 GiB"));
        }
        self.text.extend_from_slice(text);
        self.toks.push(Tok32::new(tag, self.text.len(), inserter != 0, removers.len()));
        if inserter != 0 {
            self.inserters.push(inserter.into());
        }
        if removers.len() > 1 {
            self.removers.push(removers.len() as u64);
        }
        removers.iter().for_each(|&remover| self.removers.push(remover.into()));
        Ok(())
    }

    /// Appends the blob to `into`, which an error leaves as it was.
    ///
    /// # Errors
    ///
    /// If the blob would reach 4 GiB.
    #[doc(alias = "WEAVESerialize")]
    pub fn finish(self, into: &mut Vec<u8>) -> Result<(), Error> {
        let ids: Encoder = self.slots.iter().map(|slot| slot.id().get()).collect();
        let generations: Encoder = self.slots.iter().map(|slot| slot.generation().into()).collect();
        let columns = [
            (b'X', self.text.as_slice()),
            (b'K', self.toks.as_bytes()),
            (b'I', self.inserters.as_bytes()),
            (b'M', self.removers.as_bytes()),
            (b'C', ids.as_bytes()),
            (b'G', generations.as_bytes()),
        ];
        tlv::write_nested(into, b'W', &columns)
    }
}

//! From the bytes of a file to a [`Weave`].

mod body;
mod headers;
mod reader;

use bytes::Bytes;

use self::reader::Reader;
use crate::lines::LineTable;
use crate::weave::MAX_FILE_LEN;
use crate::{Error, Weave, signature};

impl Weave {
    /// Reads the bytes of a `.weave` file.
    ///
    /// The weave keeps the buffer, and copies no name or text out of it. Pass a `Vec<u8>`, an
    /// `Arc<[u8]>`, a memory map or any other owner of bytes. Time and memory are linear in its
    /// length. No SHA-1 is checked here: see [`check`](Self::check).
    ///
    /// # Errors
    ///
    /// [`Error::WrongFormat`] if this is not a v5 weave, [`Error::Malformed`] for the first line
    /// that breaks the format, and [`Error::TooLarge`] from 4 GiB on.
    #[doc(alias = "read_weave")]
    pub fn parse(file: impl AsRef<[u8]> + Send + 'static) -> Result<Self, Error> {
        parse(&Bytes::from_owner(file))
    }
}

fn parse(file: &Bytes) -> Result<Weave, Error> {
    signature::check(file)?;
    let file_len = file.len() as u64;
    if file_len > MAX_FILE_LEN {
        return Err(Error::TooLarge);
    }
    // Growing the tables costs more than filling them. This guess takes less room than the file.
    let guess = file.len() / 32;
    let lines = LineTable::with_capacity(file.clone(), guess);
    let mut weave = Weave { lines, file_len, ..Weave::new() };
    weave.body.0.reserve(guess);

    let mut reader = Reader::new(file);
    reader.line("the signature")?;
    headers::read(&mut reader, file, &mut weave)?;
    body::read(&mut reader, &mut weave)?;
    reader.finish()?;
    Ok(weave)
}

/// Reads a version index: decimal digits and nothing else.
fn index(digits: &[u8]) -> Option<u32> {
    if digits.is_empty() {
        return None;
    }
    digits.iter().try_fold(0u32, |value, &digit| {
        value.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?)
    })
}

//! An output buffer that stops a decoder at the declared length.

use std::io::{self, Write};

use super::Refusal;

/// Collects up to a limit of bytes, and fails any write beyond it.
pub(super) struct Bounded {
    bytes: Vec<u8>,
    limit: usize,
    exceeded: bool,
}

impl Bounded {
    /// Returns what `decode` writes, unless that is more than `limit` bytes.
    pub(super) fn collect<T>(
        limit: usize,
        decode: impl FnOnce(&mut Self) -> io::Result<T>,
    ) -> Result<Vec<u8>, Refusal> {
        let mut output = Self { bytes: Vec::new(), limit, exceeded: false };
        match decode(&mut output) {
            _ if output.exceeded => Err(Refusal::OverLimit),
            Ok(_) => Ok(output.bytes),
            Err(cause) if cause.kind() == io::ErrorKind::UnexpectedEof => {
                Err(Refusal::corrupt("the stream is truncated"))
            }
            Err(cause) => Err(Refusal::corrupt(cause)),
        }
    }
}

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.len() > self.limit - self.bytes.len() {
            self.exceeded = true;
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

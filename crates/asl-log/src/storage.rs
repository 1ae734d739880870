//! Where a writer keeps its log.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// The bytes of one log, as a [`Writer`](crate::Writer) needs them.
///
/// It is implemented for [`File`], which must be open for reading and writing but not in append
/// mode, and for `Vec<u8>`. Implement it to keep a log elsewhere, or to inject faults in tests.
/// Each method fails with the error of the medium, which a writer passes on.
pub trait Storage {
    /// Reads into `buffer` from `offset`, and returns how many bytes that was: 0 only at the end.
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize>;

    /// Writes all of `bytes` at `offset`, which is never past the end. After an error, any part of
    /// them may have been written.
    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()>;

    /// Drops everything after the first `len` bytes. There are never fewer.
    fn truncate(&mut self, len: u64) -> io::Result<()>;

    /// Makes every earlier write and truncation survive a crash. After an error, any of those
    /// since the last successful call may be lost, even if they can still be read.
    fn sync(&mut self) -> io::Result<()>;
}

impl Storage for File {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.seek(SeekFrom::Start(offset))?;
        self.read(buffer)
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.seek(SeekFrom::Start(offset))?;
        self.write_all(bytes)?;
        // Such a file ignores the seek, and a write to the header would land between two records.
        if self.stream_position()? > offset + bytes.len() as u64 {
            let problem = "a log's file must not be opened in append mode";
            return Err(io::Error::new(io::ErrorKind::InvalidInput, problem));
        }
        Ok(())
    }

    fn truncate(&mut self, len: u64) -> io::Result<()> {
        self.set_len(len)
    }

    fn sync(&mut self) -> io::Result<()> {
        self.sync_data()
    }
}

impl Storage for Vec<u8> {
    fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.get(index(offset)..).unwrap_or_default().read(buffer)
    }

    fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let mut cursor = io::Cursor::new(self);
        cursor.set_position(offset);
        cursor.write_all(bytes)
    }

    fn truncate(&mut self, len: u64) -> io::Result<()> {
        Vec::truncate(self, index(len));
        Ok(())
    }

    fn sync(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn index(offset: u64) -> usize {
    usize::try_from(offset).unwrap_or(usize::MAX)
}

macro_rules! forward_storage {
    ($($pointer:ty),*) => {$(
        impl<S: Storage + ?Sized> Storage for $pointer {
            fn read_at(&mut self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
                S::read_at(self, offset, buffer)
            }

            fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
                S::write_at(self, offset, bytes)
            }

            fn truncate(&mut self, len: u64) -> io::Result<()> {
                S::truncate(self, len)
            }

            fn sync(&mut self) -> io::Result<()> {
                S::sync(self)
            }
        }
    )*};
}

forward_storage!(&mut S, Box<S>);

/// Reads `storage` as a stream, from `offset` to its end.
pub(crate) fn stream(storage: &mut impl Storage, offset: u64) -> impl Read {
    struct Stream<S>(S, u64);

    impl<S: Storage> Read for Stream<S> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let read = self.0.read_at(self.1, buffer)?;
            self.1 += read as u64;
            Ok(read)
        }
    }

    Stream(storage, offset)
}

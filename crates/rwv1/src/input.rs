//! Reading a counted number of bytes, where the end of the input is no error.

use std::io::Read;

use crate::error::ErrorKind;

/// The most that is allocated on the strength of a length alone.
const FIRST_ALLOCATION: usize = 1 << 20;

/// Reads `len` bytes, or as many as there are.
pub(crate) fn read_up_to(input: impl Read, len: usize) -> Result<Vec<u8>, ErrorKind> {
    let mut bytes = Vec::with_capacity(len.min(FIRST_ALLOCATION));
    input.take(len as u64).read_to_end(&mut bytes).map_err(ErrorKind::Read)?;
    Ok(bytes)
}

/// Reads the whole of a fixed-size `part` of the container.
pub(crate) fn read_array<const N: usize>(
    input: impl Read,
    part: &'static str,
) -> Result<[u8; N], ErrorKind> {
    let bytes = read_up_to(input, N)?;
    bytes.try_into().map_err(|bytes: Vec<u8>| ErrorKind::truncated(part, N, bytes.len()))
}

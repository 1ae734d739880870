//! CRC-64/XZ, and the algebra that joins checksums without reading the bytes again.

use std::io::{self, BufRead, BufReader, Read};

use crc::{CRC_64_XZ, Crc, Table};

/// The size of a stored checksum.
pub(crate) const LEN: usize = size_of::<u64>();

/// The length from which SIMD repays its set-up.
const LONG: usize = 512;

static CRC: Crc<u64, Table<16>> = Crc::<u64, Table<16>>::new(&CRC_64_XZ);

/// The checksum of `bytes`.
#[inline(always)]
pub(crate) fn of(bytes: &[u8]) -> u64 {
    extend(0, bytes)
}

/// The checksum of all that `stream` gives.
pub(crate) fn of_stream(stream: impl Read) -> io::Result<u64> {
    let mut stream = BufReader::with_capacity(64 * 1024, stream);
    let mut crc = 0;
    loop {
        match stream.fill_buf() {
            Ok([]) => return Ok(crc),
            Ok(bytes) => crc = extend(crc, bytes),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        stream.consume(stream.buffer().len());
    }
}

/// The checksum of a message whose checksum was `crc`, once `bytes` are added to it.
#[inline(always)]
pub(crate) fn extend(crc: u64, bytes: &[u8]) -> u64 {
    match bytes.split_first_chunk() {
        Some((first, rest)) if bytes.len() >= LONG => extend_long(crc, *first, rest),
        _ => extend_short(crc, bytes),
    }
}

/// Uses carry-less multiplication where the processor has it.
fn extend_long(crc: u64, first: [u8; 8], rest: &[u8]) -> u64 {
    // The digest can only start afresh, but its state is simply added to the next eight bytes.
    let mut digest = crc64fast::Digest::new();
    digest.write(&(u64::from_le_bytes(first) ^ crc).to_le_bytes());
    digest.write(rest);
    digest.sum64()
}

/// Walks the `crc` crate's tables. That crate itself takes whatever is left after its 16-byte
/// blocks one dependent byte at a time, which is slow for short records.
#[inline(always)] // Unrolls for a record header, whose length is constant.
fn extend_short(crc: u64, bytes: &[u8]) -> u64 {
    let (words, rest) = bytes.as_chunks::<8>();
    let (pairs, word) = words.as_chunks::<2>();
    let mut state = pairs.iter().fold(!crc, |state, &[first, second]| {
        carry::<0>(u64::from_le_bytes(second)) ^ carry::<8>(state ^ u64::from_le_bytes(first))
    });
    if let &[word] = word {
        state = carry::<0>(state ^ u64::from_le_bytes(word));
    }
    let mut last = state >> (8 * rest.len());
    for (byte, table) in rest.iter().zip(CRC.table()[..rest.len()].iter().rev()) {
        last ^= table[usize::from(byte ^ state as u8)];
        state >>= 8;
    }
    !last
}

/// What the eight bytes of `word` contribute to the state, `AFTER` bytes past their end.
#[inline]
fn carry<const AFTER: usize>(word: u64) -> u64 {
    // Table `n` holds the effect of a byte that `n` more bytes follow.
    let look_up =
        |byte: usize| CRC.table()[AFTER + 7 - byte][usize::from((word >> (8 * byte)) as u8)];
    (0..8).fold(0, |sum, byte| sum ^ look_up(byte))
}

/// What `crc` contributes to a checksum `len` bytes later, in constant time:
/// `extend(crc, bytes) == shift(crc, bytes.len()) ^ of(bytes)`.
pub(crate) fn shift(crc: u64, len: u32) -> u64 {
    let digits = len.to_le_bytes().into_iter().zip(&POWERS).filter(|&(digit, _)| digit != 0);
    digits.fold(crc, |crc, (digit, powers)| multiply(crc, powers[usize::from(digit)]))
}

/// The polynomial 1. The checksum is reflected, so the top bit is the coefficient of x⁰.
const ONE: u64 = 1 << 63;

/// `POWERS[place][digit]` is x to the power of the bits in `digit * 256^place` bytes.
static POWERS: [[u64; 256]; 4] = {
    let mut powers = [[ONE; 256]; 4];
    let mut step = ONE >> 8;
    let mut place = 0;
    while place < 4 {
        let mut digit = 1;
        while digit < 256 {
            powers[place][digit] = multiply(powers[place][digit - 1], step);
            digit += 1;
        }
        step = multiply(powers[place][255], step);
        place += 1;
    }
    powers
};

/// The product of two polynomials over GF(2), modulo the checksum's own.
const fn multiply(mut a: u64, mut b: u64) -> u64 {
    const MODULUS: u64 = CRC_64_XZ.poly.reverse_bits();
    let mut product = 0;
    while a != 0 {
        product ^= b * (a >> 63);
        a <<= 1;
        b = (b >> 1) ^ (MODULUS * (b & 1));
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    fn noise(len: u32) -> Vec<u8> {
        (0..len).map(|i| (i.wrapping_mul(0x9e37_79b1) >> 23) as u8).collect()
    }

    #[test]
    fn gives_the_check_value_of_crc_64_xz() {
        assert_eq!(of(b"123456789"), 0x995d_c9bb_df19_39fa);
    }

    #[test]
    fn agrees_with_the_crc_crate_at_every_length_and_split() {
        let bytes = noise(70_000);
        for len in (0..100).chain((100..bytes.len()).step_by(1021)) {
            let (front, back) = bytes[..len].split_at(len / 3);
            assert_eq!(extend(of(front), back), CRC.checksum(&bytes[..len]), "{len} bytes");
        }
    }

    #[test]
    fn shifting_joins_checksums() {
        let crc = of(b"front");
        for len in [0, 1, 255, 256, 0x01_0203, 0x0100_0001] {
            let back = noise(len);
            assert_eq!(shift(crc, len) ^ of(&back), extend(crc, &back), "{len} bytes");
        }
    }
}

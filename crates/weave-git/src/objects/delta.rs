//! Applying a pack delta, as described in gitformat-pack(5).
//!
//! Not `gix`'s decoder, which keeps no base on the way, so a cold blame takes up to 3.4 times as long.

use super::MAX_OBJECT_LEN;

/// Replaces the content of `out` with what `delta` makes of `base`, unless it is malformed.
pub(super) fn apply(base: &[u8], mut delta: &[u8], out: &mut Vec<u8>) -> Option<()> {
    let (base_len, len) = (length(&mut delta)?, length(&mut delta)?);
    if base_len != base.len() {
        return None;
    }
    // A buffer that is too small would be copied as it grows, and one far too large is wasted.
    if !(len..=2 * len).contains(&out.capacity()) {
        *out = Vec::new();
    }
    out.clear();
    out.try_reserve_exact(len).ok()?;
    while let Some(&op) = delta.split_off_first() {
        let piece = match op {
            0 => return None,
            1..0x80 => delta.split_off(..usize::from(op))?,
            0x80.. => {
                let start = sparse(&mut delta, op & 0xf)?;
                let count = sparse(&mut delta, op >> 4 & 0x7)?;
                base.get(start..)?.get(..if count == 0 { 0x10000 } else { count })?
            }
        };
        if piece.len() > len - out.len() {
            return None;
        }
        out.extend_from_slice(piece);
    }
    (out.len() == len).then_some(())
}

/// The length of the object that `delta` builds.
pub(super) fn result_len(mut delta: &[u8]) -> Option<usize> {
    length(&mut delta).and(length(&mut delta))
}

/// Takes a length of seven bits a byte, lowest first.
fn length(delta: &mut &[u8]) -> Option<usize> {
    let mut value = 0;
    for shift in (0..63).step_by(7) {
        let byte = *delta.split_off_first()?;
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return (value <= MAX_OBJECT_LEN).then_some(value as usize);
        }
    }
    None
}

/// Takes a little-endian number of which only the bytes flagged in `present` are written.
fn sparse(delta: &mut &[u8], present: u8) -> Option<usize> {
    let mut value = 0;
    for byte in (0..4).filter(|byte| present >> byte & 1 == 1) {
        value |= usize::from(*delta.split_off_first()?) << (8 * byte);
    }
    Some(value)
}

#[cfg(test)]
mod tests {
    fn apply(base: &[u8], delta: &[u8]) -> Option<Vec<u8>> {
        let mut out = b"stale".to_vec();
        super::apply(base, delta, &mut out).map(|()| out)
    }

    const DELTA: &[u8] = &[6, 5, 0x91, 2, 3, 2, b'x', b'y'];

    #[test]
    fn copies_and_inserts() {
        assert_eq!(apply(b"abcdef", DELTA).unwrap(), b"cdexy");
    }

    #[test]
    fn a_copy_without_a_count_takes_64_kib() {
        let base = vec![7; 0x10000];
        assert_eq!(apply(&base, &[0x80, 0x80, 4, 0x80, 0x80, 4, 0x80]).unwrap(), base);
    }

    #[test]
    fn malformed_deltas_are_refused() {
        for len in 0..DELTA.len() {
            assert_eq!(apply(b"abcdef", &DELTA[..len]), None, "cut to {len} bytes");
        }
        assert_eq!(apply(b"abcde", DELTA), None, "another base");
        assert_eq!(apply(b"abcdef", &[6, 3, 0x91, 4, 3]), None, "a copy past the end");
        assert_eq!(apply(b"abcdef", &[6, 0xff, 0xff, 0xff, 0xff, 0x7f]), None, "32 GiB");
    }
}

//! A binary file in a patch: the new content and then the old, each deflated and in base 85.

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;

const DIGITS: &[u8; 85] =
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";
/// A line starts with a letter that says how many bytes it has, and there are no more letters.
const LINE_LEN: usize = 52;

pub(super) fn write(out: &mut impl Write, [old, new]: [&[u8]; 2]) -> io::Result<()> {
    out.write_all(b"GIT binary patch\n")?;
    for content in [new, old] {
        writeln!(out, "literal {}", content.len())?;
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(content)?;
        for bytes in encoder.finish()?.chunks(LINE_LEN) {
            let mut line = vec![DIGITS[9 + bytes.len()]];
            for group in bytes.chunks(4) {
                let value =
                    u32::from_be_bytes(std::array::from_fn(|at| *group.get(at).unwrap_or(&0)));
                line.extend(
                    (0..5).rev().map(|place| DIGITS[(value / 85u32.pow(place) % 85) as usize]),
                );
            }
            line.push(b'\n');
            out.write_all(&line)?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

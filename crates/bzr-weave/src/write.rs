//! From a [`Weave`] to the bytes of a file.

use std::io::{self, Write};

use crate::Weave;
use crate::body::Mark;
use crate::signature::SIGNATURE;
use crate::weave::Header;

impl Weave {
    /// Writes the weave as a `.weave` file. One that Breezy wrote comes out as it went in.
    ///
    /// This makes many small writes, so give it a buffered writer.
    ///
    /// # Errors
    ///
    /// Only those of `out`.
    #[doc(alias = "write_weave")]
    pub fn write_to(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(SIGNATURE)?;
        for header in &self.headers {
            write_header(header, &mut out)?;
        }
        for step in &self.body.0 {
            out.write_all(&[step.mark as u8])?;
            match step.mark {
                Mark::Start | Mark::EndInsert => out.write_all(b"\n")?,
                _ => writeln!(out, " {}", step.version)?,
            }
            self.lines.get(step.lines.clone()).try_for_each(|line| write_line(line, &mut out))?;
        }
        out.write_all(b"W\n")
    }

    /// Returns what [`write_to`](Self::write_to) writes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut file = Vec::with_capacity(self.file_len as usize);
        self.write_to(&mut file).expect("writing to a Vec cannot fail");
        file
    }
}

fn write_header(header: &Header, out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"i")?;
    header.parents.iter().try_for_each(|parent| write!(out, " {parent}"))?;
    write!(out, "\n1 {}\nn ", header.sha1)?;
    out.write_all(&header.name)?;
    out.write_all(b"\n\n")
}

fn write_line(line: &[u8], out: &mut impl Write) -> io::Result<()> {
    let (mark, text) = line.strip_suffix(b"\n").map_or((b", ", line), |text| (b". ", text));
    out.write_all(mark)?;
    out.write_all(text)?;
    out.write_all(b"\n")
}

// The lengths of what is written above, so that a weave never grows past what can be read back.

pub(crate) fn header_len(header: &Header) -> u64 {
    let parents: u64 = header.parents.iter().map(|&parent| 1 + digits(parent)).sum();
    (b"i\n1 \nn \n\n".len() + 40 + header.name.len()) as u64 + parents
}

pub(crate) fn deletion_len(version: u32) -> u64 {
    b"[ \n] \n".len() as u64 + 2 * digits(version)
}

pub(crate) fn insertion_len(version: u32, lines: &[&[u8]]) -> u64 {
    let line_len = |line: &&[u8]| line.len() as u64 + if line.ends_with(b"\n") { 2 } else { 3 };
    b"{ \n}\n".len() as u64 + digits(version) + lines.iter().map(line_len).sum::<u64>()
}

fn digits(number: u32) -> u64 {
    u64::from(number.max(1).ilog10()) + 1
}

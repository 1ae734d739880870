//! The first line of a weave, and what a file is when it starts otherwise.

use bstr::ByteSlice;

use crate::Error;
use crate::error::Quoted;

pub(crate) const SIGNATURE: &[u8] = b"# bzr weave file v5\n";

const CONVERTED: &str = "get a copy that was transferred as binary, or convert it back";

/// Requires `file` to start with the signature.
pub(crate) fn check(file: &[u8]) -> Result<(), Error> {
    if file.starts_with(SIGNATURE) {
        return Ok(());
    }
    Err(Error::WrongFormat { reason: diagnose(file) })
}

fn diagnose(file: &[u8]) -> String {
    let (line, line_end) = file.split_at(file.find_byteset(b"\r\n").unwrap_or(file.len()));
    let expected = SIGNATURE.trim_ascii_end();
    let format_version = line.strip_prefix(b"# bzr weave file v").filter(|number| {
        !number.is_empty() && number.len() < 10 && number.iter().all(u8::is_ascii_digit)
    });
    if file.is_empty() {
        "the file is empty, and even a weave without versions has three lines".into()
    } else if SIGNATURE.starts_with(file) {
        "the file ends inside its first line, so it was cut short".into()
    } else if line == expected {
        let after_returns = line_end.iter().find(|&&byte| byte != b'\r');
        let kind = if after_returns == Some(&b'\n') { "CRLF" } else { "CR" };
        format!("the line ends of this weave were converted to {kind}; {CONVERTED}")
    } else if let Some(number) = format_version {
        format!("this weave has format version {}, and only v5 is supported", number.as_bstr())
    } else if line.starts_with(b"# bzr knit") {
        "this is a knit index, not a weave; knits are a later format, which Breezy reads".into()
    } else if file.starts_with(b"\x1f\x8b") {
        "this is gzip data, not a weave: a knit file, which Breezy reads, \
         or a weave that must be decompressed first"
            .into()
    } else if file.starts_with(b"\xef\xbb\xbf") {
        format!("the file starts with a UTF-8 byte-order mark, which no weave has; {CONVERTED}")
    } else if matches!(file, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'#', 0, ..] | [0, b'#', ..]) {
        format!("the file is in UTF-16 or UTF-32, which no weave is; {CONVERTED}")
    } else {
        format!("not a Bazaar weave: expected {}, found {}", Quoted(expected), Quoted(line))
    }
}

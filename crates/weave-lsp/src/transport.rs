//! Messages on a pair of byte streams. Only a broken frame ends the conversation.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use bstr::ByteSlice;
use lsp_server::Message;
use serde_json::json;

/// No header of the protocol's comes near this length.
const MAX_HEADER_LEN: u64 = 1024;

pub(crate) enum Incoming {
    Message(Message),
    /// A frame whose content is no message.
    Garbled(serde_json::Error),
    Silence,
    /// The input has ended, or cannot be cut into frames any more.
    End(String),
}

pub(crate) struct Transport<'o> {
    frames: Receiver<Incoming>,
    early: VecDeque<Incoming>,
    output: &'o mut dyn Write,
}

impl<'o> Transport<'o> {
    /// The thread that reads `input` may wait for ever, so it is never joined.
    pub(crate) fn new(mut input: impl BufRead + Send + 'static, output: &'o mut dyn Write) -> Self {
        let (sender, frames) = mpsc::channel();
        thread::spawn(move || {
            let failure = loop {
                let parsed = match read_frame(&mut input) {
                    Ok(frame) => serde_json::from_str(&well_formed(&frame)),
                    Err(error) => break error,
                };
                if sender.send(parsed.map_or_else(Incoming::Garbled, Incoming::Message)).is_err() {
                    return;
                }
            };
            sender.send(Incoming::End(failure.to_string())).ok();
        });
        Self { frames, early: VecDeque::new(), output }
    }

    pub(crate) fn receive(&mut self, patience: Duration) -> Incoming {
        self.early.pop_front().unwrap_or_else(|| match self.frames.recv_timeout(patience) {
            Ok(incoming) => incoming,
            Err(RecvTimeoutError::Timeout) => Incoming::Silence,
            Err(RecvTimeoutError::Disconnected) => Incoming::End("it left".into()),
        })
    }

    /// Whether the client has sent something that has not been received.
    pub(crate) fn is_waited_for(&mut self) -> bool {
        self.early.extend(self.frames.try_iter());
        !self.early.is_empty()
    }

    /// A client that has gone is noticed by the end of its input.
    pub(crate) fn send(&mut self, message: impl Into<Message>) {
        message.into().write(&mut self.output).ok();
    }

    /// Answers a frame that has no id that could be read.
    pub(crate) fn refuse_frame(&mut self, reason: &str) {
        let error = json!({ "code": lsp_server::ErrorCode::ParseError as i32, "message": reason });
        let text = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
        let written = write!(self.output, "Content-Length: {}\r\n\r\n{text}", text.len());
        written.and_then(|()| self.output.flush()).ok();
    }
}

pub(crate) fn read_frame(input: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut len = None;
    loop {
        let mut header = Vec::new();
        if input.take(MAX_HEADER_LEN).read_until(b'\n', &mut header)? == 0 {
            return Err(io::Error::other("it left"));
        }
        match header.trim_ascii().split_once_str(":") {
            Some((name, value)) if name.eq_ignore_ascii_case(b"Content-Length") => {
                len = value.trim_ascii().to_str().ok().and_then(|value| value.parse().ok());
            }
            Some(_) => {}
            None if header.trim_ascii().is_empty() => break,
            None => return Err(io::Error::other("it sent what is no header")),
        }
    }
    let len: u64 = len.ok_or_else(|| io::Error::other("it sent no Content-Length"))?;
    // The buffer grows with what really comes, and not by what the header claims.
    let mut frame = Vec::new();
    if input.take(len).read_to_end(&mut frame)? as u64 == len {
        Ok(frame)
    } else {
        Err(io::Error::other("it left within a message"))
    }
}

/// JSON with U+FFFD for each byte that is not UTF-8, and for each half of a surrogate pair that
/// stands alone. An editor counts either as one column, so positions keep their meaning.
fn well_formed(frame: &[u8]) -> String {
    let mut json = String::with_capacity(frame.len());
    let mut rest = frame;
    while let Some(chunk) = rest.utf8_chunks().next() {
        json.push_str(chunk.valid());
        rest = &rest[chunk.valid().len()..];
        let len = match rest {
            [] => break,
            [0xed, 0xa0..=0xbf, 0x80..=0xbf, ..] => 3,
            _ => 1,
        };
        json.push(char::REPLACEMENT_CHARACTER);
        rest = &rest[len..];
    }
    let mut at = 0;
    while let Some(found) = json.as_bytes().get(at..).and_then(|rest| rest.find_byte(b'\\')) {
        at += found;
        let unit = |at| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
        match (unit(at), unit(at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => at += 12,
            (Some(0xd800..0xe000), _) => json.replace_range(at..at + 6, "\\ufffd"),
            _ => at += 2,
        }
    }
    json
}

#[cfg(test)]
mod tests {
    #[test]
    fn what_is_no_character_becomes_one_column() {
        let json = super::well_formed(
            b"\"\\ud83d \\udc00\\ud83d\\ude00 \\\\ud83d \xe2\x82 \xed\xa0\xbd\"",
        );
        assert_eq!(serde_json::from_str::<String>(&json).unwrap(), "� �😀 \\ud83d �� �");
    }
}

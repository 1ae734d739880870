//! The few messages of the Language Server Protocol that the server reads.

use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_derive::{Deserialize, Serialize};

/// A line, and a column in UTF-16 code units. Both count from 0.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Position {
    pub(crate) line: usize,
    pub(crate) character: usize,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Range {
    pub(crate) start: Position,
    pub(crate) end: Position,
}

/// The parameters of any message about one document. Each method has some of them.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Params {
    pub(crate) text_document: TextDocument,
    #[serde(default)]
    pub(crate) content_changes: Vec<Change>,
    pub(crate) position: Option<Position>,
    pub(crate) range: Option<Range>,
}

#[derive(Deserialize)]
pub(crate) struct TextDocument {
    pub(crate) uri: String,
    #[serde(default)]
    pub(crate) text: String,
}

/// New text for a range, or else for the whole document.
#[derive(Deserialize)]
pub(crate) struct Change {
    pub(crate) range: Option<Range>,
    pub(crate) text: String,
}

/// The file on this machine that a URI names, if it names one.
pub(crate) fn file_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    if cfg!(windows)
        && rest.starts_with("//")
        && !rest.starts_with("///")
        && !rest.starts_with("//localhost/")
    {
        // A host is that of a network share.
        return Some(percent_decode_str(rest).decode_utf8().ok()?.replace('/', "\\").into());
    }
    let path = rest.strip_prefix("//").map_or(rest, |rest| rest.trim_start_matches("localhost"));
    let path: Vec<_> = percent_decode_str(path.strip_prefix('/').map(|_| path)?).collect();
    // On Windows a slash stands before the drive.
    let start = usize::from(cfg!(windows) && path.get(2) == Some(&b':'));
    Some(path[start..].to_path().ok()?.to_owned())
}

/// The URI of an absolute path.
pub(crate) fn file_uri(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');
    let path = path.as_os_str().as_encoded_bytes();
    let path = match cfg!(windows) {
        true => {
            let path = path.strip_prefix(br"\\?\").unwrap_or(path).replace("\\", "/");
            let shared = path.strip_prefix(b"UNC/").or(path.strip_prefix(b"//"));
            shared.map_or_else(|| [b"/", &path[..]].concat(), <[u8]>::to_vec)
        }
        false => path.to_vec(),
    };
    format!("file://{}", percent_encode(&path, ESCAPED))
}

//! A [`Blame`] as one web page, which holds every earlier version too; and the owners of a tree as another.

mod data;
mod owners;
mod page;
mod text;
mod versions;

use std::io::{self, Write};

use weave_engine::Blame;

pub use self::owners::write_owners;
use crate::Lookup;

/// Writes a self-contained page that shows `blame` under the title `path`.
///
/// `lookup` turns an author's name and address into those to show, as a `.mailmap` does, and
/// gives each commit's whole message.
///
/// The page holds all the text that the file ever had, also what was removed. Content, names and
/// messages go into it only as JSON strings, and its script shows them only as text.
///
/// ```
/// use weave_engine::{CommitId, History};
///
/// let (mut history, id) = (History::new(), CommitId::from_hash(b"first id"));
/// history.add(id, &[], b"hello\n")?;
/// let mut page = Vec::new();
/// let blame = history.version(id)?.blame();
/// weave_render::html::write(&mut page, &blame, b"hello.txt", &())?;
/// assert!(page.starts_with(b"<!doctype html>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write(
    out: &mut impl Write,
    blame: &Blame<'_>,
    path: &[u8],
    lookup: &dyn Lookup,
) -> io::Result<()> {
    page::BLAME.write(out, |out| data::write(out, blame, path, lookup))
}

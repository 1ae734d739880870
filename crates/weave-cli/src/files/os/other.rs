//! Systems without owners, permission bits and descriptors that have paths.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

use signal_hook::consts::{SIGINT, SIGTERM};
use weave_store::Access;

pub(crate) fn fatal_signals() -> Vec<i32> {
    vec![SIGINT, SIGTERM]
}

pub(crate) fn duplicate(_number: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

pub(crate) fn mode(_metadata: &Metadata) -> u32 {
    0o666
}

pub(crate) fn has_name(_metadata: &Metadata) -> bool {
    true
}

pub(crate) fn has_other_names(_metadata: &Metadata) -> bool {
    false
}

pub(crate) fn restrict(_file: &File, _access: Access) -> io::Result<()> {
    Ok(())
}

pub(crate) fn make_alike(_new: &File, _old: &File) -> bool {
    true
}

pub(crate) fn sync_dir(_dir: &Path) -> io::Result<()> {
    Ok(())
}

//! Whether a file is executable or a link. A history holds only text, so git is asked.

use std::fs;

use anyhow::{Context, Result};
use bstr::ByteSlice;
use weave_git::CommitHash;
use weave_render::diff::FileMode;

use crate::source::Source;

/// The file's mode at each revision that has it. Outside git every file is regular.
pub(super) fn committed<const N: usize>(source: &Source<'_>) -> Result<[Option<FileMode>; N]> {
    let mut modes = std::array::from_fn(|side| source.ids()[side].map(|_| FileMode::Regular));
    if let Some((repository, _, commits)) = source.git() {
        let cannot_read = || format!("cannot read the mode of {:?}", source.key().as_bstr());
        let git = gix::open(repository.common_dir()).with_context(cannot_read)?;
        for (mode, commit) in modes.iter_mut().zip(commits).filter(|(mode, _)| mode.is_some()) {
            *mode = Some(in_commit(&git, commit, source.key()).with_context(cannot_read)?);
        }
    }
    Ok(modes)
}

fn in_commit(git: &gix::Repository, commit: &CommitHash, key: &[u8]) -> Result<FileMode> {
    let tree = git.find_commit(gix::ObjectId::try_from(commit.as_bytes())?)?.tree()?;
    Ok(match tree.lookup_entry(key.split(|&byte| byte == b'/'))?.map(|entry| entry.mode()) {
        Some(mode) if mode.is_link() => FileMode::Link,
        Some(mode) if mode.is_executable() => FileMode::Executable,
        _ => FileMode::Regular,
    })
}

/// The working file's mode. It stays `committed` in what the file system is not trusted to say.
pub(super) fn working(source: &Source<'_>, committed: FileMode) -> FileMode {
    let file = source.git().and_then(|(repository, ..)| repository.work_file(source.key()));
    let Some(metadata) = file.and_then(|file| fs::symlink_metadata(file).ok()) else {
        return committed;
    };
    let is_trusted = |setting| source.project().config_bool(setting).unwrap_or(cfg!(unix));
    match committed {
        _ if metadata.is_symlink() => FileMode::Link,
        FileMode::Link if !is_trusted("core.symlinks") => committed,
        FileMode::Executable if !is_trusted("core.fileMode") => committed,
        _ if is_trusted("core.fileMode") && is_executable(&metadata) => FileMode::Executable,
        _ => FileMode::Regular,
    }
}

/// As in git, the owner's permission decides.
#[cfg(unix)]
fn is_executable(metadata: &fs::Metadata) -> bool {
    std::os::unix::fs::MetadataExt::mode(metadata) & 0o100 != 0
}

#[cfg(not(unix))]
fn is_executable(_: &fs::Metadata) -> bool {
    false
}

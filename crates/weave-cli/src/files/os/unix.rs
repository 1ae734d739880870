//! Unix's owners, permissions, descriptors and signals.

use std::fs::{File, Metadata, Permissions};
use std::io::{self, ErrorKind};
use std::mem::MaybeUninit;
use std::os::fd::BorrowedFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use signal_hook::consts::{
    SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ,
};
use weave_store::Access;

/// The signals that would end the process in the middle of a write. One that the process was
/// started to ignore, as by `nohup` or a script's `&`, is not among them.
pub(crate) fn fatal_signals() -> Vec<i32> {
    let all = [SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];
    all.into_iter().filter(|&signal| !is_ignored(signal)).collect()
}

#[allow(unsafe_code)]
fn is_ignored(signal: i32) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action, the call only writes to `action`, for which zeros are valid too.
    let action = unsafe {
        libc::sigaction(signal, std::ptr::null(), action.as_mut_ptr());
        action.assume_init()
    };
    action.sa_sigaction == libc::SIG_IGN
}

/// A copy of a descriptor that the process was started with. Unlike opening its path again, this
/// shares its position with the shell.
#[allow(unsafe_code)]
pub(crate) fn duplicate(number: i32) -> io::Result<File> {
    // SAFETY: `F_GETFD` takes any number, and touches no memory.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFD) };
    // Only the files that this process opened itself close on exec.
    if flags < 0 || flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::from_raw_os_error(libc::EBADF));
    }
    // SAFETY: it is open, and nothing in this process closes a descriptor that it inherited.
    Ok(unsafe { BorrowedFd::borrow_raw(number) }.try_clone_to_owned()?.into())
}

pub(crate) fn mode(metadata: &Metadata) -> u32 {
    metadata.mode()
}

pub(crate) fn has_name(metadata: &Metadata) -> bool {
    metadata.nlink() > 0
}

pub(crate) fn has_other_names(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

/// Takes a regular file's permissions from those whom `access` keeps out.
pub(crate) fn restrict(file: &File, access: Access) -> io::Result<()> {
    let metadata = file.metadata()?;
    let barred = if access.admits_group(metadata.gid()) { 0o007 } else { 0o077 };
    if !access.is_restricted() || !metadata.is_file() || metadata.mode() & barred == 0 {
        return Ok(());
    }
    file.set_permissions(Permissions::from_mode(metadata.mode() & !barred))
}

/// Gives `new` the owner, group and permissions of `old`, and says whether it can now take its
/// place with nothing lost.
pub(crate) fn make_alike(new: &File, old: &File) -> bool {
    let Ok(metadata) = old.metadata() else { return false };
    metadata.nlink() == 1
        && !has_attributes(old)
        && !has_attributes(new)
        && fchown(new, Some(metadata.uid()), Some(metadata.gid())).is_ok()
        && new.set_permissions(metadata.permissions()).is_ok()
}

/// Whether the file has extended attributes, such as an access list. The system gives each new
/// file its security label by itself.
#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn has_attributes(file: &File) -> bool {
    let mut names = [0_u8; 64];
    match rustix::fs::flistxattr(file, &mut names[..]) {
        Ok(len) => {
            !matches!(&names[..len], b"" | b"security.selinux\0" | b"com.apple.provenance\0")
        }
        Err(error) => error == rustix::io::Errno::RANGE,
    }
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn has_attributes(_file: &File) -> bool {
    false
}

/// Makes the names in `dir` survive a crash, unless it cannot be read or its file system cannot.
pub(crate) fn sync_dir(dir: &Path) -> io::Result<()> {
    File::open(dir).and_then(|dir| dir.sync_all()).or_else(|error| match error.kind() {
        ErrorKind::PermissionDenied | ErrorKind::InvalidInput | ErrorKind::Unsupported => Ok(()),
        _ => Err(error),
    })
}

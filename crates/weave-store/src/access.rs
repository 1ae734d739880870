//! Who may read a file, so that what is made from it is no less private.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Who may read some content, by the permission bits of the files that it came from.
///
/// The default is everyone whom the umask allows. Systems without such bits know no other value.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Access(Option<Readers>);

/// Those who may read private content, besides the user of this process.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Readers {
    user: Option<u32>,
    group: Option<u32>,
}

impl Access {
    /// Nobody but the user of this process.
    pub const PRIVATE: Self = Self(Some(Readers { user: None, group: None }));

    /// Those whom both allow.
    #[must_use]
    pub fn and(self, other: Self) -> Self {
        let (Some(a), Some(b)) = (self.0, other.0) else { return Self(self.0.or(other.0)) };
        let shared = |a: Option<u32>, b| a.filter(|_| a == b);
        Self(Some(Readers { user: shared(a.user, b.user), group: shared(a.group, b.group) }))
    }

    /// Whether anyone is kept out.
    pub fn is_restricted(self) -> bool {
        self.0.is_some()
    }

    /// Whether the group `id` may read.
    pub fn admits_group(self, id: u32) -> bool {
        self.0.is_none_or(|readers| readers.group == Some(id))
    }
}

#[cfg(unix)]
impl Access {
    /// Those who may read the file, or enter the directory, that `metadata` describes.
    pub fn of(metadata: &Metadata) -> Self {
        use std::os::unix::fs::MetadataExt;

        let bit = if metadata.is_dir() { 0o1 } else { 0o4 };
        let [group, others] = [bit << 3, bit].map(|bit| metadata.mode() & bit != 0);
        let readers = Readers { user: Some(metadata.uid()), group: group.then(|| metadata.gid()) };
        Self((!(group && others)).then_some(readers))
    }

    /// Creates a file that nobody else can open, at any moment. `mode` has the most permissions
    /// that it should get, such as `0o666`.
    ///
    /// # Errors
    ///
    /// If the file exists or cannot be created.
    pub fn create_new(self, path: &Path, mode: u32) -> io::Result<File> {
        use std::fs::Permissions;
        use std::os::unix::fs::{OpenOptionsExt, PermissionsExt, fchown};

        let first_mode = if self.is_restricted() { mode & 0o700 } else { mode };
        let file =
            File::options().read(true).write(true).create_new(true).mode(first_mode).open(path)?;
        // Whatever is not permitted here leaves the file with fewer readers, which harms nothing.
        if let Some(Readers { user, group }) = self.0 {
            if group.is_some() && fchown(&file, None, group).is_ok() {
                _ = file.set_permissions(Permissions::from_mode(mode & 0o750));
            }
            // What root makes of a user's private file must not be closed to that user.
            _ = fchown(&file, user, None);
        }
        Ok(file)
    }
}

#[cfg(not(unix))]
impl Access {
    /// Those who may read the file, or enter the directory, that `metadata` describes.
    pub fn of(_metadata: &Metadata) -> Self {
        Self::default()
    }

    /// Creates a file, which inherits the access rules of its directory.
    ///
    /// # Errors
    ///
    /// If the file exists or cannot be created.
    pub fn create_new(self, path: &Path, _mode: u32) -> io::Result<File> {
        File::create_new(path)
    }
}

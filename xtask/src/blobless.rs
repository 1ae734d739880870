//! The first blame in a clone without blobs, for `cargo xtask bench`.

use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::product::{git, stdout};

/// The repository is only read, so this is said to its server and not written in its settings.
const SERVER: &str = "git -c uploadpack.allowFilter=true upload-pack";

/// The commands with which `weave` and git blame `path`, each in its own new clone in `scratch`.
pub(crate) fn blames(
    weave: &Path,
    repo: &Path,
    path: &str,
    scratch: &Path,
) -> Result<[Command; 2]> {
    let url = format!("file://{}", repo.canonicalize()?.display());
    let blame = |program: &Path, name: &str| -> Result<Command> {
        let mut clone = git(scratch);
        clone.args(["clone", "--quiet", "--bare", "--filter=blob:none", "--upload-pack", SERVER]);
        stdout(clone.args([
            "--config",
            &format!("remote.origin.uploadpack={SERVER}"),
            &url,
            name,
        ]))?;
        let mut command = Command::new(program);
        command.arg("-C").arg(scratch.join(name)).args(["blame", "HEAD", "--", path]);
        Ok(command)
    };
    Ok([blame(weave, "ours")?, blame(Path::new("git"), "theirs")?])
}

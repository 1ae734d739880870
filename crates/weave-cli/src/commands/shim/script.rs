//! The shim as a shell script. A link would die with its target, and lose its name when resolved.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use bstr::ByteSlice;

use crate::commands::stand_in::real_git;

/// Every shim starts so, whichever release wrote it.
const START: &str = "#!/bin/sh\n# Written by `weave shim`.\n";
const BODY: &str = include_str!("git.sh");

pub(super) fn write(file: &Path, program: &Path, command: Option<&str>) -> io::Result<()> {
    let git = real_git::installed().next().unwrap_or_else(|| "/usr/bin/git".into());
    let twin = Some(program.with_file_name("git-weave")).filter(|twin| twin.exists());
    let twin = twin.as_deref().unwrap_or(program);
    let mut script = START.as_bytes().to_vec();
    for (name, path) in [("weave_program=", program), ("weave_twin=", twin), ("weave_git=", &git)] {
        script.extend([name.as_bytes(), &quoted(path), b"\n"].concat());
    }
    if let Some(command) = command {
        writeln!(script, "set -- {command} \"$@\"")?;
    }
    script.extend(BODY.as_bytes());
    super::replace(file, |new| {
        let mut file = File::options().write(true).create_new(true).mode(0o777).open(new)?;
        file.write_all(&script)?;
        file.sync_all()
    })
}

pub(in crate::commands) fn is_shim(file: &Path) -> bool {
    let mut start = [0; START.len()];
    file.is_file()
        && File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == START.as_bytes()
}

pub(super) fn command_for_path(dir: &Path) -> String {
    format!("export PATH={}:\"$PATH\"", quoted(dir).as_bstr())
}

fn quoted(path: &Path) -> Vec<u8> {
    [b"'", &path.as_os_str().as_encoded_bytes().replace("'", r"'\''")[..], b"'"].concat()
}

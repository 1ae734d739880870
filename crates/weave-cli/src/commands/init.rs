//! `weave init`.

use std::io::{self, Write};
use std::path;
use std::process::ExitCode;

use anyhow::Result;
use weave_store::Store;

use crate::project::Project;

pub(super) fn run(project: &Project) -> Result<ExitCode> {
    // Like `git init`, this starts a new project also inside another one's directory.
    let stands_alone = project.repository().is_none() && project.globals().store.is_none();
    let dir = if stands_alone { path::absolute(Store::DIR_NAME)? } else { project.store_dir()? };
    let existed = Store::open(&dir)?.size()? > 0;
    Store::init(&dir)?;
    let done = if existed { "There is already a" } else { "Created an empty" };
    writeln!(io::stdout(), "{done} weave store in {}", dir.display())?;
    Ok(ExitCode::SUCCESS)
}

//! `cargo xtask vscode`: the packed extension, installed in a real VS Code.

use std::fs;
use std::path::{self, PathBuf};

use anyhow::{Result, ensure};

use crate::dist::{System, vsix};
use crate::product::Product;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    product: Product,
    /// Save screenshots here
    #[arg(long, value_name = "DIR")]
    screenshots: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (weave, scratch) = (args.product.binary()?, tempfile::tempdir()?);
    let mut test = vsix::npm();
    test.arg("test").env("VSIX", vsix::pack(System::host()?, &weave, scratch.path())?);
    if let Some(dir) = &args.screenshots {
        fs::create_dir_all(dir)?;
        test.env("SCREENSHOTS", path::absolute(dir)?);
    }
    ensure!(test.env("WEAVE", weave).status()?.success(), "the extension failed its tests");
    Ok(())
}

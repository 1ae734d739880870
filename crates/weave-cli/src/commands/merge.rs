//! `weave merge`.

use std::process::ExitCode;

use anyhow::{Result, bail};

use super::merge_flags::{Flags, Policy};
use crate::app::App;
use crate::mistake::Mistake;
use crate::output;
use crate::target::Target;

#[derive(clap::Args)]
#[command(override_usage = "weave merge [OPTIONS] A B [C...] [--] PATH", args_override_self = true)]
#[command(after_help = "With one -L for each revision, the labels name only the revisions.")]
pub(crate) struct Args {
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    policy: Policy,
}

pub(crate) fn run(args: &Args, app: impl FnOnce() -> Result<App>) -> Result<ExitCode> {
    let (revisions, path) = args.target.split(usize::MAX)?;
    if revisions.len() < 2 {
        bail!(Mistake("name at least two revisions, and then the file".into()));
    }
    let mut labels = revisions.clone();
    let given = args.flags.labels.iter().map(|label| label.as_encoded_bytes());
    if given.len() > labels.len() + 1 {
        bail!(Mistake(
            "too many labels; -L names the first revision, the base and the others".into()
        ));
    }
    let names_base = given.len() != labels.len();
    labels.insert(1, b"base");
    let places = labels.iter_mut().enumerate().filter(|&(place, _)| place != 1 || names_base);
    places.zip(given).for_each(|((_, label), given)| *label = given);

    Ok(args.flags.finish(app().and_then(|App { project, .. }| {
        let answer = project.merge_with(path, &revisions, args.policy.get())?;
        output::warn(answer.warnings());
        let (text, conflicts) =
            args.flags.render(answer.merge(), path, labels, |key| Ok(project.config(key)))?;
        output::print(&text)?;
        Ok(conflicts)
    })))
}

//! Prints each commit that changed a function, and where the function stood then.
//!
//! `cargo run -p weave-project --example function_history -- crates/weave-project/src/load.rs is_for_git`

use weave_project::{CopySearch, LogOptions, Project};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut args = std::env::args().skip(1);
    let (path, name) = args.next().zip(args.next()).ok_or("usage: function_history PATH NAME")?;
    let project = Project::open(".")?;
    let options = LogOptions::new().ignore_space(true).follow_copies(CopySearch::new());
    let log = project.log_lines(&[(&format!(":{name}"), path.into())], &[], &options)?;
    for entry in log.entries() {
        let entry = entry?;
        let summary = String::from_utf8_lossy(entry.version().commit().message);
        for (path, lines) in entry.ranges() {
            println!(
                "{}:{}-{} {summary}",
                String::from_utf8_lossy(path),
                lines.start + 1,
                lines.end
            );
        }
    }
    Ok(())
}

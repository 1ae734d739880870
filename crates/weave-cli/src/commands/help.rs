//! The list of commands in `weave --help`, under headings. Clap knows only one.

use std::fmt::Write;

use clap::Command;
use clap::builder::StyledStr;

/// The headings after the first, and their commands. Every other command is an everyday one.
const GROUPS: &[(&str, &[&str])] = &[
    (
        "The store",
        &["index", "init", "commit", "mv", "export", "import", "verify", "gc", "stats", "forget"],
    ),
    ("Files in the four formats", &["inspect", "blob", "asl", "bzr", "rwv1"]),
    ("Setting up", &["git", "shim", "lsp", "completions", "manpages"]),
];

/// Gives `command` a help page that lists its subcommands by group.
pub(super) fn grouped(command: Command) -> Command {
    let styles = command.get_styles();
    let (header, literal) = (styles.get_header(), styles.get_literal());
    let listed = || command.get_subcommands().filter(|each| !each.is_hide_set());
    let width = listed().map(|each| each.get_name().len()).max().unwrap_or(0);
    let group_of = |name| GROUPS.iter().position(|(_, names)| names.contains(&name));
    let groups = (0..).map(Some).zip(GROUPS.iter().map(|(heading, _)| *heading));

    let mut page = StyledStr::from("{about-with-newline}\n{usage-heading} {usage}\n\n");
    for (group, heading) in [(None, "Commands")].into_iter().chain(groups) {
        writeln!(page, "{header}{heading}:{header:#}").ok();
        for each in listed().filter(|each| group_of(each.get_name()) == group) {
            let (name, about) = (each.get_name(), each.get_about().cloned().unwrap_or_default());
            writeln!(page, "  {literal}{name:width$}{literal:#}  {about}").ok();
        }
        page.push_str("\n");
    }
    page.push_str("{all-args}");
    // The page has listed them, so clap must not. Completions and manuals use another `Command`.
    command
        .help_template(page)
        .mut_subcommands(|each| each.hide(true))
        .disable_help_subcommand(true)
}

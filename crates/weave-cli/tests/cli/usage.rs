//! Mistakes on the command line.

use crate::fixture::Fixture;

#[test]
fn bad_usage_exits_with_129_and_one_line() {
    let repo = Fixture::new();
    for (line, message) in [
        ("blame", "name a file"),
        ("log -- a b", "one file only"),
        ("diff a b c d", "unexpected argument 'c'"),
        ("grep", "name a pattern"),
        ("grep pattern", "name a file"),
        ("grep -c pattern f", "git grep has the option -c"),
        ("-C . log -3 --graph f", "git log has the option --graph"),
    ] {
        assert!(repo.refusal(line, 129).contains(message), "{line}");
    }
}

#[test]
fn what_belongs_to_one_command_is_unknown_to_another() {
    let repo = Fixture::new();
    for line in ["bzr log -p f", "commit log --all", "blame -3 f", "grep --jsno pattern f"] {
        repo.attempt(line).says(129, "unexpected argument");
    }
}

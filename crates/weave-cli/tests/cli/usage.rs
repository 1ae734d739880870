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

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let repo = Fixture::new();
    repo.commit("f", "small\n", "Writer");
    std::fs::File::create(repo.path("f")).unwrap().set_len((1 << 30) + 1).unwrap();
    for (line, code) in [
        ("blame f", 128),
        ("diff f", 128),
        ("blame --contents f f", 128),
        ("commit f", 128),
        ("merge-file -p f f f", 255),
    ] {
        assert!(
            repo.refusal(line, code).contains("f: it is larger than the limit of 1 GiB"),
            "{line}"
        );
    }
}

#[test]
fn help_lists_each_command_once_under_its_heading() {
    let dir = Fixture::without_git();
    let help = dir.weave("--help").to_string();
    let order = [
        "\nCommands:\n  blame ",
        "\nThe store:\n",
        "\n  verify ",
        "formats:\n",
        "\n  bzr ",
        "--store",
    ];
    assert!(order.map(|text| help.find(text).expect(text)).is_sorted(), "{help}");
    assert_eq!(help.matches("\n  rwv1 ").count(), 1);
    assert_eq!(dir.weave("help"), help);
    assert!(dir.weave("log --help").starts_with(b"List the commits"));
}

#[test]
fn each_commands_help_opens_with_its_line_of_the_list() {
    let dir = Fixture::without_git();
    for parent in ["help", "help blob", "help bzr", "help asl", "help rwv1"] {
        let page = dir.weave(parent).to_string();
        let rows = page.lines().filter_map(|row| row.strip_prefix("  ")?.split_once("  "));
        let is_command = |name: &str| name.starts_with(char::is_lowercase) && name != "help";
        let commands: Vec<_> = rows.filter(|(name, _)| is_command(name)).collect();
        assert!(commands.len() > 3, "{page}");
        for (name, title) in commands {
            let own = dir.weave(&format!("{parent} {name}")).to_string();
            assert!(own.starts_with(title.trim()), "{name}: {own}");
        }
    }
}

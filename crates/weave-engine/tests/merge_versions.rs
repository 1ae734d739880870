//! The policy of taking the higher version.

use weave_engine::{MergePolicy, Merger, Syntax};

/// The merge of `form` with each of three versions in it.
#[track_caller]
fn merged(form: &str, versions: [&str; 3], is_policy: bool) -> Option<String> {
    let merger =
        Merger::new(Syntax::default()).policy(MergePolicy::new().higher_version(is_policy));
    let [base, a, b] = versions.map(|version| form.replace('§', version).into_bytes());
    let text = merger.merge(&base, &a, &b).text();
    assert_eq!(text, merger.merge(&base, &b, &a).text());
    text.map(|text| String::from_utf8(text).unwrap())
}

const FORM: &str = "version = \"§\"\n";

#[test]
fn the_higher_version_is_taken_only_when_asked() {
    for [low, high] in [
        ["1.9.0", "1.10.0"],
        ["1.2", "1.2.1"],
        ["1.2.9", "2.0.0"],
        ["1.3.0-SNAPSHOT", "1.4.0-SNAPSHOT"],
        ["2.0.0-rc.9", "2.0.0-rc.10"],
        ["2.0.0-alpha.3", "2.0.0-beta.1"],
        ["2.0.0rc1", "2.0.0"],
        ["1.9.9", "2.0.0.dev0"],
    ] {
        assert_eq!(merged(FORM, ["1.0.0", low, high], true), Some(FORM.replace('§', high)));
        assert_eq!(merged(FORM, ["1.0.0", low, high], false), None);
    }
}

#[test]
fn suffixes_with_no_sure_order_conflict() {
    for [a, b] in [
        ["2.0.0-jre", "2.0.0-android"],
        ["2.0.0-jre", "2.1.0-android"],
        ["2.0.0+a1", "2.0.0+b2"],
        ["2.0.0-SNAPSHOT", "2.0.0-rc1"],
        ["2.0.0a", "2.0.0"],
        ["2.0", "2.0.0"],
    ] {
        assert_eq!(merged(FORM, ["1.0.0", a, b], true), None, "{a} {b}");
    }
}

#[test]
fn a_side_that_lowered_the_version_is_not_overruled() {
    assert_eq!(merged(FORM, ["1.5.0", "1.4.0", "1.6.0"], true), None);
    assert_eq!(merged(FORM, ["1.5.0", "1.4.0", "1.3.0"], true), None);
}

#[test]
fn other_dotted_numbers_are_no_versions() {
    assert_eq!(merged("ratio = §\n", ["0.1", "0.25", "0.5"], true), None);
    assert_eq!(merged("host = §\n", ["10.0.0.1", "10.0.0.2", "10.0.0.3"], true), None);
    assert_eq!(merged("on §\n", ["1.2.2020", "3.2.2020", "2.3.2020"], true), None);
    assert_eq!(merged("n = §\n", ["1", "2", "3"], true), None);
}

#[test]
fn the_line_must_differ_in_nothing_else() {
    assert_eq!(merged("§\n", ["a==1.0.0", "b==1.1.0", "a==1.2.0"], true), None);
    assert_eq!(merged("a§\n", [">=1.0,<2.0", ">=1.5,<2.0", ">=1.0,<3.0"], true), None);
    let pinned = ["1.0.0\nsum = aa", "1.1.0\nsum = bb", "1.2.0\nsum = cc"];
    assert_eq!(merged("version = §\n", pinned, true), None);
}

#[test]
fn each_line_of_a_place_takes_its_own_higher_version() {
    let texts = ["a==1.0\nb==1.0", "a==1.2\nb==1.1", "a==1.1\nb==1.3"];
    assert_eq!(merged("§\n", texts, true).as_deref(), Some("a==1.2\nb==1.3\n"));
}

#[test]
fn a_name_says_that_a_number_is_a_version_only_by_a_whole_word() {
    for (name, is_version) in [
        ("minVersion", true),
        ("__version__", true),
        ("conversion", false),
        ("release_delay", false),
    ] {
        let merged = merged(&format!("{name} = §\n"), ["0.1", "0.25", "0.5"], true);
        assert_eq!(merged.is_some(), is_version, "{name}");
    }
}

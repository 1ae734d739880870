//! A side that the other has overtaken, and a side that went back on purpose.

mod common;

use common::{history_of, id};
use weave_engine::{Branch, History, Merge, Merger, Syntax};

/// Two branches from `n = 1`, each of which gives `n` these values in turn, and their tips.
fn branches(sides: [&str; 2]) -> (History, [u64; 2]) {
    let mut versions = vec![(Vec::new(), "1")];
    let tips = sides.map(|values| {
        values.split(' ').fold(1, |parent, value| {
            versions.push((vec![parent], value));
            versions.len() as u64
        })
    });
    let texts = Vec::from_iter(versions.iter().map(|(_, value)| text(value)));
    let versions =
        versions.iter().zip(&texts).map(|((parents, _), text)| (&parents[..], &text[..]));
    (history_of(&Vec::from_iter(versions)), tips)
}

fn text(value: &str) -> String {
    format!("a();\nn = {value};\nz();\n")
}

fn clean(merge: &Merge) -> Option<String> {
    merge.text().map(|text| String::from_utf8(text).unwrap())
}

#[track_caller]
fn merged(sides: [&str; 2]) -> Option<String> {
    let (history, [a, b]) = branches(sides);
    let [forth, back] = [[a, b], [b, a]].map(|tips| history.merge(&tips.map(id)).unwrap());
    assert_eq!(clean(&forth), clean(&back));
    clean(&forth)
}

/// The last change of the second side, applied to the first.
fn picked(sides: [&str; 2]) -> Option<String> {
    let (history, tips) = branches(sides);
    let version = |number| history.version(id(number)).unwrap();
    let [ours, theirs] = tips.map(|tip| Branch::since(version(tip), [version(1)]));
    let base = text(sides[1].rsplit(' ').nth(1).unwrap_or("1"));
    clean(&Merger::new(Syntax::default()).merge_branches(base.as_bytes(), &ours, &theirs.picked()))
}

#[test]
fn the_side_that_went_on_from_the_others_text_has_its_way() {
    assert_eq!(merged(["2 3", "2"]), Some(text("3")));
    assert_eq!(merged(["5 2 3 4", "6 2"]), Some(text("4")));
    assert_eq!(merged(["3", "2"]), None);
    assert_eq!(merged(["2 3", "2 4"]), None);
}

#[test]
fn a_side_that_went_back_has_not_been_overtaken() {
    assert_eq!(merged(["2 3", "2 3 2"]), None);
    assert_eq!(merged(["2 3 4", "2 3 2"]), None);
    assert_eq!(merged(["2 3", "3 2"]), None);
}

#[test]
fn a_side_that_undid_a_change_has_not_built_on_it() {
    assert_eq!(merged(["2 1 3", "2"]), None);
    assert_eq!(merged(["3 2 3", "2"]), None);
}

#[test]
fn no_rule_brings_back_what_a_side_has_taken_out() {
    let [short, long] = ["1;\nx()", "1;\nx();\ny()"];
    assert_eq!(merged([short, long]), Some(text(long)));
    assert_eq!(merged([&[long, short].join(" "), long]), Some(text(short)));
    assert_eq!(merged([&[short, long, short].join(" "), long]), None);
}

#[test]
fn a_picked_change_can_be_overtaken_unless_it_is_a_revert() {
    assert_eq!(picked(["2 3", "2"]), Some(text("3")));
    assert_eq!(picked(["2 4", "2 3 2"]), None);
    // The change from 2 to 3 is not picked, and 4 may need it.
    assert_eq!(picked(["2", "2 3 4"]), None);
}

#[test]
fn each_place_has_its_own_past() {
    let text = |n, m| format!("n = {n};\na();\nb();\nm = {m};\n");
    let texts = [text(1, 1), text(2, 2), text(3, 2), text(2, 2), text(2, 3)];
    let parents = [&[][..], &[1], &[2], &[1], &[4]];
    let history =
        history_of(&Vec::from_iter(parents.into_iter().zip(texts.iter().map(|it| &it[..]))));
    assert_eq!(clean(&history.merge(&[id(3), id(5)]).unwrap()), Some(text(3, 3)));
}

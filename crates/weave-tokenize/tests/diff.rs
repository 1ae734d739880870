//! Edit scripts: they are always valid, and read well.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use weave_tokenize::{Edit, Syntax, bram, diff, diff_lines, neil, raphash};

#[track_caller]
fn assert_valid<T: PartialEq>(old: &[T], new: &[T], script: &[Edit]) {
    let (mut a, mut b) = (0, 0);
    for (index, edit) in script.iter().enumerate() {
        assert!(old[a..edit.removed().start] == new[b..edit.inserted().start]);
        assert!(index == 0 || edit.removed().start > a, "edits touch");
        assert!(edit.removed().len() + edit.inserted().len() > 0);
        (a, b) = (edit.removed().end, edit.inserted().end);
    }
    assert!(old[a..] == new[b..]);
}

fn marked(old: &str, new: &str) -> String {
    let script = diff(old.as_bytes(), new.as_bytes(), Syntax::for_extension(b"c"));
    assert_valid(old.as_bytes(), new.as_bytes(), &script);
    let (mut shown, mut at) = (String::new(), 0);
    for edit in script {
        shown += &format!(
            "{}[{}|{}]",
            &old[at..edit.removed().start],
            &old[edit.removed()],
            &new[edit.inserted()]
        );
        at = edit.removed().end;
    }
    shown + &old[at..]
}

fn changed(script: &[Edit]) -> usize {
    script.iter().map(|edit| edit.removed().len() + edit.inserted().len()).sum()
}

#[test]
fn accidental_matches_dissolve_and_real_ones_stay() {
    assert_eq!(
        marked("x = alpha(beta);\n", "x = gamma(delta);\n"),
        "x = [alpha(beta|gamma(delta]);\n"
    );
    assert_eq!(marked("f('a', 'b')\n", "f(\"a\", \"b\")\n"), "f(['|\"]a['|\"], ['|\"]b['|\"])\n");
}

#[test]
fn an_inserted_function_slides_to_its_own_lines() {
    let function = |name| format!("/*\n * {name}\n */\nint {name}()\n{{\n}}\n\n");
    let (a, b, c) = (function("a"), function("b"), function("c"));
    assert_eq!(marked(&format!("{a}{c}"), &format!("{a}{b}{c}")), format!("{a}[|{b}]{c}"));
}

#[test]
fn reindenting_and_rewrapping_change_only_white_space() {
    let old = "if (a) {\n\tif (b) {\n\t\treturn call(one, two);\n\t}\n\n\treturn 0;\n}\n";
    let new =
        "\tif (a) {\n\t\tif (b) {\n\t\t\treturn call(one,\n two);\n\t\t}\n\n\t\treturn 0;\n\t}\n";
    for edit in diff(old.as_bytes(), new.as_bytes(), Syntax::default()) {
        assert_eq!((old[edit.removed()].trim(), new[edit.inserted()].trim()), ("", ""));
    }
}

#[test]
fn repetitive_input_still_gets_a_short_script() {
    let old: Vec<&str> = ["a\n", "b\n"].into_iter().cycle().take(100_000).collect();
    let mut new = old.clone();
    new.insert(90_000, "a\n");
    new[50_000] = "c\n";
    new.remove(1000);
    let script = bram(&old, &new);
    assert_valid(&old, &new, &script);
    assert!(changed(&script) < 100, "{}", changed(&script));
}

#[test]
fn wholly_rewritten_input_gets_a_valid_script() {
    let text = |seed: u64| -> Vec<u8> {
        let word = |n: u64| {
            format!(
                "{}{}",
                raphash(&(seed + n).to_le_bytes()) % 50,
                [" ", "\n"][usize::from(n.is_multiple_of(9))]
            )
        };
        (0..30_000).flat_map(|n| word(n).into_bytes()).collect()
    };
    let (old, new) = (text(0), text(1 << 32));
    assert_valid(&old, &new, &diff(&old, &new, Syntax::default()));
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 500,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_stage_yields_the_new_text(old in "[ab;( \n]{0,60}", new in "[ab;( \n]{0,60}") {
        let (old, new) = (old.as_bytes(), new.as_bytes());
        assert_valid(old, new, &diff(old, new, Syntax::default()));
        let (old, new): (Vec<_>, Vec<_>) = (old.chunks(1).collect(), new.chunks(1).collect());
        assert_valid(&old, &new, &bram(&old, &new));
        assert_valid(&old, &new, &neil(&old, &new, &bram(&old, &new)));
    }

    #[test]
    fn skipping_long_stretches_loses_no_change(
        copies in prop::collection::vec((any::<Index>(), any::<Index>(), 0..150usize, 0..50usize), 0..6)
    ) {
        let old: Vec<_> = (0..1500).map(|n| format!("this is line {n}\n")).collect();
        let (mut new, mut bound) = (old.clone(), 0);
        for (from, to, copied, removed) in copies {
            let (from, to) = (from.index(1000), to.index(new.len() - removed));
            new.splice(to..to + removed, old[from..from + copied].iter().cloned());
            bound += 18 * (copied + removed);
        }
        let (old, new) = (old.concat().into_bytes(), new.concat().into_bytes());
        let script = diff_lines(&old, &new);
        assert_valid(&old, &new, &script);
        prop_assert!(changed(&script) <= 3 * bound);
    }
}

#[test]
fn a_line_keeps_only_tokens_of_the_line_that_it_was() {
    assert_eq!(
        marked("use sys;\nuse os;\nuse json;\n", "use json;\nuse os;\nuse sys;\n"),
        "[use sys;\nuse os;\n|]use json;\n[|use os;\nuse sys;\n]"
    );
    assert_eq!(marked("x = 1;\n", "x = 2;\ny = 3;\n"), "x = [1|2];\n[|y = 3;\n]");
    assert_eq!(
        marked("set(b, 1);\n", "set(a, 0);\nset(b, 2);\n"),
        "[|set(a, 0);\n]set(b, [1|2]);\n"
    );
}

#[test]
fn words_that_go_on_to_the_next_line_are_kept() {
    assert_eq!(
        marked("red green blue cyan\npink grey\n", "red lime green blue\ncyan pink grey\n"),
        "red [|lime ]green blue[ |\n]cyan[\n| ]pink grey\n"
    );
    assert_eq!(marked("if (a == b) {\n", "if (a != b)\n{\n"), "if (a [==|!=] b)[ |\n]{\n");
}

#[test]
fn a_large_change_keeps_the_longer_of_two_blocks_that_swapped() {
    // The short block has more unique lines, so anchors alone would keep it.
    let (short, long) = ("a\nb\nc\n", "x\n-\n-\n-\n-\n-\ny\n");
    let text = |middle: String, step: usize| -> String {
        let line = |n: usize| format!("{n} {}\n", if n.is_multiple_of(5) { step } else { 0 });
        (0..3000).map(line).chain([middle]).chain((3000..6000).map(line)).collect()
    };
    let (old, new) = (text(format!("{short}{long}"), 1), text(format!("{long}{short}"), 2));
    let script = diff_lines(old.as_bytes(), new.as_bytes());
    assert_valid(old.as_bytes(), new.as_bytes(), &script);
    assert!(script.iter().all(|edit| !new[edit.inserted()].contains('x')));
}

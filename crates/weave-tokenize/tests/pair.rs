//! Which old line each new line is.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use weave_tokenize::{Likeness, pair_lines, raphash};

/// For each new line: its old line, with `>` if it moved and `?` if that is a guess; or else `-`.
fn paired(old: &str, new: &str) -> String {
    let pairing = pair_lines(old.as_bytes(), new.as_bytes());
    let describe = |line| match pairing.of_new(line) {
        Some(pair) => {
            let moved = if pair.is_moved() { ">" } else { "" };
            format!("{moved}{}{}", pair.old_line(), if pair.is_certain() { "" } else { "?" })
        }
        None => "-".to_owned(),
    };
    (0..pairing.new_len()).map(describe).collect::<Vec<_>>().join(" ")
}

#[test]
fn sorted_lines_are_found_also_where_they_were_restyled() {
    let unmarked = |old, new| paired(old, new).replace('>', "");
    assert_eq!(unmarked("use sys\nuse os\nuse json\n", "use json\nuse os\nuse sys\n"), "2 1 0");
    assert_eq!(unmarked("'pear',\n'fig',\n'date'\n", "\"date\",\n\"fig\",\n\"pear\",\n"), "2 1 0");
    assert_eq!(unmarked("sortAll();\nloadAll();\n", "load_all();\nsort_all();\n"), "1 0");
}

#[test]
fn a_moved_block_takes_its_braces_and_its_edited_lines_along() {
    let rest = "a\nb\nc\nd\ne\nf\n";
    let old = format!("int one()\n{{\n  return 1 + n;\n}}\n{rest}");
    let new = format!("{rest}int one()\n{{\n  return 2 + n;\n}}\n");
    assert_eq!(paired(&old, &new), "4 5 6 7 8 9 >0 >1? >2? >3?");
}

#[test]
fn rare_words_decide_and_a_new_line_has_no_partner() {
    assert_eq!(
        paired(
            "set(config, width, 80)\nset(config, height, 24)\n",
            "set(options, depth, 8)\nset(options, width, 80)\nset(options, height, 24)\n"
        ),
        "- 0 1"
    );
    assert_eq!(paired("top\nalpha = 1\nend\n", "top\n// nothing alike\nend\n"), "0 - 2");
    assert_eq!(
        paired("use a.b.List\nuse a.b.Map\nuse a.b.Set\n", "use a.b.Map\nuse a.b.Set\nuse a.b.Z\n"),
        "1 2 -"
    );
}

#[test]
fn rows_that_look_alike_are_guesses() {
    assert_eq!(paired("row(a, 1)\n", "row(a, 2)\n"), "0");
    assert_eq!(paired("row(a, 1)\n", "row(a, 2)\nrow(a, 3)\n"), "0? -");
    assert_eq!(paired("f(x, 1)\nf(x, 2)\n", "f(x, 3)\nf(x, 4)\n"), "0? 1?");
    assert_eq!(paired("next;\nnext;\n", " next;\n next;\n"), "0? 1?");
}

#[test]
fn a_restyled_line_is_a_guess_though_no_word_survives() {
    assert_eq!(paired("line1\nline2\n", "line-one\nline-two\n"), "0? 1?");
    assert_eq!(paired("i += 1;\n", "count += STEP;\n"), "0?");
}

#[test]
fn the_braces_of_a_reindented_block_are_not_mistaken_for_each_other() {
    let old = "if (a) {\n\tif (b) {\n\t\tfirst(call);\n\t}\n\tsecond(call, here);\n}\n";
    let new: String = old.lines().map(|line| format!("\t{line}\n")).collect();
    let pairing = pair_lines(old.as_bytes(), new.as_bytes());
    let in_step = pairing.pairs().filter(|pair| pair.old_line() == pair.new_line());
    assert_eq!(in_step.filter(|pair| pair.likeness() == Likeness::Respaced).count(), 6);
}

#[test]
fn a_large_table_with_every_row_changed_stays_in_step() {
    let table = |name: &str| -> String {
        let row = |n: u64| format!("{name}({}, {})\n", raphash(&n.to_le_bytes()) % 9, n % 7);
        (0..20_000).map(row).collect()
    };
    let pairing = pair_lines(table("before").as_bytes(), table("after").as_bytes());
    assert_eq!(pairing.pairs().filter(|pair| pair.old_line() == pair.new_line()).count(), 20_000);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 2000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn pairs_are_one_to_one_and_say_what_is_so(
        old in "([abc] |[;(} \n\n]|\n){0,60}",
        new in "([abc] |[;(} \n\n]|\n){0,60}",
    ) {
        let pairing = pair_lines(old.as_bytes(), new.as_bytes());
        for pair in pairing.pairs() {
            prop_assert_eq!(pairing.of_old(pair.old_line()), Some(pair));
            let a = &old[pairing.old_range(pair.old_line())];
            let b = &new[pairing.new_range(pair.new_line())];
            let [solid_a, solid_b] = [a, b].map(|line| line.replace([' ', '\n'], ""));
            prop_assert_eq!(pair.likeness() == Likeness::Equal, a == b);
            prop_assert_eq!(pair.likeness() == Likeness::Similar, solid_a != solid_b);
        }
        let in_place = pairing.pairs().filter(|pair| !pair.is_moved());
        prop_assert!(in_place.is_sorted_by_key(|pair| pair.old_line()));
    }
}

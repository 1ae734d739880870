//! Merged rendering: what is combined, what is refused, how conflicts are written, and the laws.

mod common;

use common::{Rng, fold, history_of, id, random_graph};
use weave_engine::{
    ConflictStyle, Favor, History, Merge, MergeOptions, Region, Syntax, Weave, blob,
};

fn merge(base: &str, ours: &str, theirs: &str) -> Merge {
    Merge::of_texts(
        base.as_bytes(),
        ours.as_bytes(),
        theirs.as_bytes(),
        Syntax::for_extension(b"c"),
    )
}

fn written(merge: &Merge, options: MergeOptions) -> String {
    let mut text = Vec::new();
    merge.write(&mut text, &options);
    String::from_utf8(text).unwrap()
}

fn clean(merge: &Merge) -> Option<String> {
    merge.text().map(|text| String::from_utf8(text).unwrap())
}

#[track_caller]
fn combines(base: &str, ours: &str, theirs: &str, expected: &str) {
    assert_eq!(clean(&merge(base, ours, theirs)).as_deref(), Some(expected));
    assert_eq!(clean(&merge(base, theirs, ours)).as_deref(), Some(expected));
}

#[track_caller]
fn conflicts(base: &str, ours: &str, theirs: &str) {
    assert_eq!(clean(&merge(base, ours, theirs)), None);
    assert_eq!(clean(&merge(base, theirs, ours)), None);
}

fn merged(history: &History, sides: &[u64]) -> Merge {
    history.merge(&sides.iter().copied().map(id).collect::<Vec<_>>()).unwrap()
}

#[test]
fn edits_to_different_tokens_of_a_line_combine() {
    combines("f(a, b);\n", "f(x, b);\n", "f(a, y);\n", "f(x, y);\n");
    combines("f(a);\n", "g(a);\n", "f(a, b);\n", "g(a, b);\n");
    combines("one two", "1 two", "one 2", "1 2");
}

#[test]
fn edits_to_neighbouring_lines_combine() {
    combines("a\nb\n", "A\nb\n", "a\nB\n", "A\nB\n");
    combines("a\nb\n", "a new\nb\n", "a\nb new\n", "a new\nb new\n");
    combines("a\nb\nc\n", "a\nc\n", "a\nb\nC\n", "a\nC\n");
    combines("a\nb\n", "a\nx\nb\n", "a\nB\n", "a\nx\nB\n");
    combines("int a;\n", "int x;\nint a;\n", "const int a;\n", "int x;\nconst int a;\n");
}

#[test]
fn a_change_of_layout_combines_with_a_change_of_words() {
    combines("\tf(a);\n", "if (x) {\n\t\tf(a);\n}\n", "\tg(a);\n", "if (x) {\n\t\tg(a);\n}\n");
    combines("aa bb cc\ndd\n", "aa bb\ncc dd\n", "aa BB cc\ndd\n", "aa BB\ncc dd\n");
    combines("a b\nc\n", "a b\r\nc\r\n", "a x\nc\n", "a x\r\nc\r\n");
}

#[test]
fn the_same_change_on_both_sides_appears_once() {
    combines("a\nb\n", "a\nx\nb\n", "a\nx\nb\n", "a\nx\nb\n");
    combines("f(a, b, c)\n", "f(x, y, c)\n", "f(a, y, z)\n", "f(x, y, z)\n");
}

#[test]
fn a_side_that_built_on_the_other_sides_change_wins() {
    let further = "n = -1;\nm = 2;\n";
    combines("n = 0;\n", "n = 0;\nm = 2;\n", further, further);
    combines("begin();\n", "t = begin(db);\n", "t = start(db);\n", "t = start(db);\n");
}

#[test]
fn a_change_is_not_taken_for_granted_because_its_words_stand_nearby() {
    let both = "put(a, b);\nput(a, b);\n";
    assert!(
        clean(&merge("put(a);\n", "put(a, b);\n", "put(a);\nput(a, b);\n"))
            .is_none_or(|text| text == both)
    );
    conflicts("x = 1;\n", "const x = 1;\n", "const y = 2;\nx = 3;\n");
}

#[test]
fn one_insertion_that_two_diffs_place_differently_is_never_made_twice() {
    let (base, ours) = ("top\n\nend\nlast\n", "top\n\nnew\n\nend\nlast\n");
    let further = "TOP\n\nnew\n\nend\nlast\n";
    // Git merges this cleanly, with `new` twice. No other clean result may take the place of git's.
    conflicts(base, ours, further);
    let [base, ours, theirs, both] =
        [(base, "a\nb"), (ours, "A\nb"), (further, "a\nB"), (further, "A\nB")]
            .map(|(text, rest)| format!("{text}{rest}\n"));
    combines(&base, &ours, &theirs, &both);
}

#[test]
fn different_insertions_at_one_place_conflict() {
    conflicts("a\nb\n", "a\nx\nb\n", "a\ny\nb\n");
    conflicts("f(a)\n", "f(a, b)\n", "f(a, b, c)\n");
    conflicts("", "x\n", "y\n");
    conflicts("\tn = 0;\n", "\tn = 1;\n\tx();\n", "\tn = 0;\n\ty();\n");
}

#[test]
fn different_replacements_of_one_token_conflict() {
    conflicts("n = 1;\n", "n = 2;\n", "n = 3;\n");
    conflicts("n = 1;\n", "n = 2;\n", "n = 2 + m;\n");
}

#[test]
fn an_edit_inside_deleted_text_conflicts() {
    conflicts("a\nf(b);\nc\n", "a\nc\n", "a\nf(b, x);\nc\n");
    conflicts("a\nf(b, x);\nc\n", "a\nc\n", "a\nf(b);\nc\n");
    conflicts("a\nb\nc\nd\n", "a\nd\n", "a\nb\nx\nc\nd\n");
    conflicts("f(a);\n", "f();\n", "f(b);\n");
    conflicts("a\n", "", "b\n");
}

#[test]
fn edits_that_touch_or_share_a_name_conflict() {
    conflicts("f(a)\n", "f(b)\n", "f(a->next)\n");
    conflicts("get(\"http://host/a\")\n", "get(\"https://host/a\")\n", "get(\"http://host/b\")\n");
}

#[test]
fn lines_added_or_deleted_next_to_deleted_lines_conflict() {
    conflicts("a\nb\nc\n", "a\nc\n", "a\nb\nx\nc\n");
    conflicts("a\nb\nc\nd\n", "a\nc\nd\n", "a\nb\nd\n");
}

#[test]
fn lines_added_among_lines_that_changed_their_form_conflict() {
    conflicts(" a()\n b()\n", "  a()\n  b()\n", " a()\n x()\n b()\n");
    conflicts("a\nb\nc\n", "a\r\nb\r\nc\n", "a\nx\nb\nc\n");
}

#[test]
fn an_edit_to_a_line_that_was_rewritten_or_spliced_conflicts() {
    conflicts("count = 1;\n", "free(p);\n", "count = 1; // at least\n");
    conflicts(
        "put(a, 1);\nput(b, 2);\nend\n",
        "put(a, 2);\nend\n",
        "get(a, 1);\nput(b, 2);\nend\n",
    );
}

#[test]
fn one_change_made_in_two_ways_conflicts() {
    conflicts("f(a, b, c)\n", "f(db, a, b, c)\n", "f(a, b, c, db)\n");
    conflicts("use a;\n", "use log;\nuse a;\n", "use b;\nuse log;\n");
    conflicts("aa bb cc dd\n", "aa\nbb cc dd\n", "aa bb cc\ndd\n");
}

#[test]
fn each_style_draws_its_markers_around_whole_lines() {
    let merge = merge("0\nb\n9\n", "0\nk\nx\nm\n9\n", "0\nk\ny\nm\n9\n");
    let options = |style| MergeOptions::new().labels(["L", "R"]).base_label("B").style(style);
    assert_eq!(
        written(&merge, options(ConflictStyle::Merge)),
        "0\nk\n<<<<<<< L\nx\n=======\ny\n>>>>>>> R\nm\n9\n"
    );
    assert_eq!(
        written(&merge, options(ConflictStyle::Diff3)),
        "0\n<<<<<<< L\nk\nx\nm\n||||||| B\nb\n=======\nk\ny\nm\n>>>>>>> R\n9\n"
    );
    assert_eq!(
        written(&merge, options(ConflictStyle::ZealousDiff3)),
        "0\nk\n<<<<<<< L\nx\n||||||| B\nb\n=======\ny\n>>>>>>> R\nm\n9\n"
    );
}

#[test]
fn markers_keep_the_line_ends_of_the_file() {
    let text = written(&merge("", "x\r\n", "y\r\n"), MergeOptions::new().marker_size(2));
    assert_eq!(text, "<<\r\nx\r\n==\r\ny\r\n>>\r\n");
}

#[test]
fn markers_outgrow_lines_that_look_like_markers_unless_a_size_is_given() {
    let around = |line: &str, options| {
        let [base, ours, theirs] = ["b", "x", "y"].map(|word| format!("{word}\n{line}\n"));
        written(&merge(&base, &ours, &theirs), options).find('\n').unwrap()
    };
    assert_eq!(around("=======", MergeOptions::new()), 8);
    assert_eq!(around("<<<<<<<<< old", MergeOptions::new()), 10);
    assert_eq!(around("=======", MergeOptions::new().marker_size(7)), 7);
    assert_eq!(around("====================", MergeOptions::new()), 7);
    let inside = merge("b\n", "x\n==========\n", "y\n");
    assert_eq!(written(&inside, MergeOptions::new()).find('\n'), Some(11));
}

#[test]
fn three_sides_combine_and_conflict() {
    let history = history_of(&[
        (&[], "f(a, b, c)\n"),
        (&[1], "f(A, b, c)\n"),
        (&[1], "f(a, B, c)\n"),
        (&[1], "f(a, b, C)\n"),
        (&[1], "f(Z, b, c)\n"),
    ]);
    assert_eq!(clean(&merged(&history, &[2, 3, 4])).unwrap(), "f(A, B, C)\n");
    assert_eq!(
        written(&merged(&history, &[1, 2, 3, 5]), MergeOptions::new().labels(["p", "q", "r", "s"])),
        "<<<<<<< q\nf(A, b, c)\n======= r\nf(a, B, c)\n=======\nf(Z, b, c)\n>>>>>>> s\n"
    );
}

#[test]
fn two_of_three_sides_are_compared_with_what_they_alone_share() {
    let history = history_of(&[
        (&[], "a\n-\nz\n"),
        (&[1], "a\np\nq\nr\n-\nz\n"),
        (&[2], "a\nP\nq\nr\n-\nz\n"),
        (&[2], "a\np\nq\nR\n-\nz\n"),
        (&[1], "a\n-\nZ\n"),
        (&[2], "a\n-\nz\n"),
        (&[2], "a\np\nq\nr\n-\nz\n"),
    ]);
    assert_eq!(clean(&merged(&history, &[3, 4, 5])).unwrap(), "a\nP\nq\nR\n-\nZ\n");
    assert_eq!(clean(&merged(&history, &[6, 7, 5])).unwrap(), "a\n-\nZ\n");
    assert!(!merged(&history, &[6, 3, 5]).is_clean());
}

#[test]
fn text_that_was_removed_and_written_again_is_unchanged() {
    let history = history_of(&[(&[], "a\nb\n"), (&[1], "a\n"), (&[2], "a\nb\n"), (&[1], "a\nB\n")]);
    assert_eq!(clean(&merged(&history, &[3, 4])).unwrap(), "a\nB\n");
}

#[test]
fn a_conflict_that_was_resolved_does_not_come_back() {
    let history = history_of(&[
        (&[], "a\n-\nz\n"),
        (&[1], "x\n-\nz\n"),
        (&[1], "y\n-\nz\n"),
        (&[2, 3], "xy\n-\nz\n"),
        (&[3], "y\n-\nZ\n"),
    ]);
    assert_eq!(clean(&merged(&history, &[4, 5])).unwrap(), "xy\n-\nZ\n");
}

/// Two branches write `heads`, each merges the other, and they arrive at `tips`.
fn criss_cross(heads: [&str; 2], tips: [&str; 2]) -> Option<String> {
    let versions: [(&[u64], _); 5] = [
        (&[], "a\n-\nz\n"),
        (&[1], heads[0]),
        (&[1], heads[1]),
        (&[2, 3], tips[0]),
        (&[3, 2], tips[1]),
    ];
    clean(&merged(&history_of(&versions), &[4, 5]))
}

#[test]
fn a_criss_cross_merges_against_both_of_its_bases() {
    let merged = criss_cross(["A\n-\nz\n", "a\n-\nZ\n"], ["a\n-\nZ\n", "A\n-\nZZ\n"]);
    assert_eq!(merged.unwrap(), "a\n-\nZZ\n");
    let picked = "a\nx\n-\nz\n";
    assert_eq!(criss_cross([picked, picked], [picked, "a\nX\n-\nz\n"]).unwrap(), "a\nX\n-\nz\n");
}

#[test]
fn a_criss_cross_conflicts_unless_its_merges_settled_alike() {
    let heads = ["a\nx\n-\nz\n", "a\ny\n-\nz\n"];
    let settled = [heads[0], heads[1], "a\nx\ny\n-\nz\n", "a\ny\nx\n-\nz\n", "a\n-\nz\n"];
    for (a, b) in settled.iter().flat_map(|a| settled.iter().map(move |b| (a, b))) {
        assert_eq!(criss_cross(heads, [a, b]).as_deref(), (a == b).then_some(*a), "{a:?} {b:?}");
    }
}

#[test]
fn a_blob_merges_over_scopes_as_its_history_does() {
    let history = history_of(&[(&[], "a b\n-\nz\n"), (&[1], "A b\n-\nx\n"), (&[1], "a B\n-\ny\n")]);
    let (mut bytes, mut text) = (Vec::new(), Vec::new());
    history.export(&mut bytes).unwrap();
    let weave = Weave::parse(&bytes).unwrap();
    let scopes = [2, 3].map(|side| blob::scope(&weave, [id(1), id(side)]));
    assert_eq!(
        blob::emit_merged(&mut text, &weave, &scopes, Syntax::default(), &MergeOptions::new()),
        1
    );
    assert_eq!(text, b"A B\n-\n<<<<<<<\nx\n=======\ny\n>>>>>>>\n");
    assert_eq!(Merge::of_weave(&weave, &scopes, Syntax::default()), merged(&history, &[2, 3]));
    assert_eq!(Merge::of_weave(&weave, &[], Syntax::default()).text().unwrap(), b"");
}

/// The regions, with the texts of each conflict in an order that the sides have no say in.
fn unordered(merge: &Merge) -> Vec<Vec<&[u8]>> {
    let texts = merge.regions().map(|region| match region {
        Region::Conflict(conflict) => {
            let mut texts: Vec<_> = conflict.sides().map(|(_, text)| text).collect();
            texts.sort();
            texts.into_iter().chain([conflict.base()]).collect()
        }
        _ => Vec::from_iter(region.text()),
    });
    texts.collect()
}

#[test]
fn on_random_graphs_the_laws_hold() {
    let (mut combined, mut conflicted) = (0, 0);
    for seed in 0..500 {
        let (nodes, mut rng) = (random_graph(seed, 12), Rng(seed));
        let history = fold(&nodes, 0..nodes.len());
        let merge = |sides: &[usize]| {
            history.merge(&sides.iter().map(|&side| nodes[side].id).collect::<Vec<_>>()).unwrap()
        };
        for (a, node) in nodes.iter().enumerate() {
            let [b, c] = [(); 2].map(|()| rng.below(nodes.len()));
            let ancestor = *node.ancestry.iter().nth(rng.below(node.ancestry.len())).unwrap();
            for sides in [[a, a], [a, ancestor], [ancestor, a]] {
                assert_eq!(merge(&sides).text().as_ref(), Some(&node.text), "seed {seed}");
            }
            let (forth, back) = (merge(&[a, b]), merge(&[b, a]));
            assert_eq!(unordered(&forth), unordered(&back), "seed {seed}");
            assert_eq!(unordered(&forth), unordered(&merge(&[ancestor, a, b])), "seed {seed}");
            assert_eq!(unordered(&merge(&[a, b, c])), unordered(&merge(&[c, a, b])), "seed {seed}");

            let [mut ours, mut theirs] = Default::default();
            forth.write(&mut ours, &MergeOptions::new().favor(Favor::Ours));
            back.write(&mut theirs, &MergeOptions::new().favor(Favor::Theirs));
            assert_eq!(ours, theirs, "seed {seed}");
            conflicted += usize::from(!forth.is_clean());
            combined += usize::from(
                forth.text().is_some_and(|text| text != node.text && text != nodes[b].text),
            );
        }
    }
    assert!(combined > 30 && conflicted > 30, "{combined} combined, {conflicted} conflicted");
}

#[test]
fn on_random_edits_no_word_is_lost_repeated_or_revived() {
    let mut combined = 0;
    for seed in 0..20_000 {
        let mut rng = Rng(seed << 32);
        let word =
            |rng: &mut Rng, name: String| name + [" ", " ", ", ", ";\n", "\n\t"][rng.below(5)];
        let base: Vec<_> = (0..12).map(|n| word(&mut rng, format!("w{n}"))).collect();
        let [ours, theirs] = ["ours", "theirs"].map(|side| {
            let mut words = base.clone();
            for n in 0..=rng.below(2) {
                let (at, new) = (rng.below(words.len() - 1), word(&mut rng, format!("{side}{n}")));
                words.splice(at..at + rng.below(3), (rng.below(3) > 0).then_some(new));
            }
            words.concat()
        });
        let base = base.concat();
        let merge = merge(&base, &ours, &theirs);
        for region in merge.regions() {
            let Region::Conflict(conflict) = region else { continue };
            for ((_, block), side) in conflict.sides().zip([&ours, &theirs]) {
                let lines = format!("\n{}", str::from_utf8(block).unwrap());
                assert!(block.is_empty() || format!("\n{side}").contains(&lines), "seed {seed}");
                assert!(lines.ends_with('\n') || side.as_bytes().ends_with(block), "seed {seed}");
            }
        }
        let Some(text) = clean(&merge) else { continue };
        let words = |text: &str| -> Vec<String> {
            let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
            let mut words: Vec<_> = words.map(str::to_owned).collect();
            words.sort();
            words
        };
        let (in_base, mut expected) = (words(&base), words(&format!("{ours} {theirs}")));
        for word in &in_base {
            expected.iter().position(|kept| kept == word).map(|at| expected.remove(at));
        }
        assert_eq!(words(&text), expected, "{base:?} {ours:?} {theirs:?}");
        combined += 1;
    }
    assert!(combined > 2000, "{combined}");
}

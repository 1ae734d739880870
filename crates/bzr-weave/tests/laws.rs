//! What holds for every history, and for every damaged file.

use bzr_weave::{LineState, Region, Version, Weave};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

/// For each version, its choice of parents and its text.
type History = Vec<(Vec<Index>, Vec<u8>)>;

fn history(max_versions: usize) -> impl Strategy<Value = History> {
    let text = vec(select(&b"\n\n\n\n\n\nabcdeW}\r\xff"[..]), 0..40);
    vec((vec(any::<Index>(), 0..4), text), 1..max_versions)
}

fn extend(weave: &mut Weave, history: &[(Vec<Index>, Vec<u8>)]) {
    for (parents, text) in history {
        let count = weave.versions().len();
        let parents = parents.iter().take(count).map(|parent| parent.index(count).to_string());
        let parents = Vec::from_iter(parents);
        let parents = Vec::from_iter(parents.iter().map(String::as_bytes));
        weave.add(count.to_string().as_bytes(), &parents, text).unwrap();
    }
}

fn build(history: &[(Vec<Index>, Vec<u8>)]) -> Weave {
    let mut weave = Weave::new();
    extend(&mut weave, history);
    weave
}

/// Annotates straight from the file, with a stack of insertions and a set of deletions.
fn model_annotation(file: &[u8], version: Version) -> Vec<(usize, Vec<u8>)> {
    let (mut scope, mut pending) = (Vec::new(), vec![version]);
    while let Some(next) = pending.pop() {
        if !scope.contains(&next.index()) {
            scope.push(next.index());
            pending.extend(next.parents());
        }
    }
    let (mut insertions, mut deletions, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    for line in file.split(|&byte| byte == b'\n').skip_while(|line| line != b"w") {
        let index = || str::from_utf8(&line[2..]).unwrap().parse::<usize>().unwrap();
        match line.first() {
            Some(b'{') => insertions.push(index()),
            Some(b'}') => drop(insertions.pop()),
            Some(b'[') => deletions.push(index()),
            Some(b']') => deletions.retain(|&open| open != index()),
            Some(mark @ (b'.' | b',')) => {
                let inserter = *insertions.last().unwrap();
                if scope.contains(&inserter) && !deletions.iter().any(|d| scope.contains(d)) {
                    let newline: &[u8] = if *mark == b'.' { b"\n" } else { b"" };
                    lines.push((inserter, [&line[2..], newline].concat()));
                }
            }
            _ => {}
        }
    }
    lines
}

fn config(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(5);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn every_text_comes_back_alone_and_in_batches(history in history(200)) {
        let weave = Weave::parse(build(&history).to_bytes()).unwrap();
        prop_assert_eq!(weave.texts().len(), history.len());
        for ((version, text), (_, added)) in weave.texts().zip(&history) {
            prop_assert_eq!(&text.unwrap(), added);
            prop_assert_eq!(&version.text().unwrap(), added);
        }
    }

    #[test]
    fn annotations_equal_those_of_a_plain_reader(history in history(30)) {
        let weave = build(&history);
        let file = weave.to_bytes();
        for version in weave.versions() {
            let lines = version.annotate().unwrap().map(|(by, line)| (by.index(), line.to_vec()));
            prop_assert_eq!(Vec::from_iter(lines), model_annotation(&file, version));
        }
    }

    #[test]
    fn saving_and_loading_between_adds_changes_nothing(history in history(30), cut: Index) {
        let (early, late) = history.split_at(cut.index(history.len()));
        let mut weave = Weave::parse(build(early).to_bytes()).unwrap();
        extend(&mut weave, late);
        prop_assert_eq!(weave.to_bytes(), build(&history).to_bytes());
    }

    #[test]
    fn merging_in_an_ancestor_changes_nothing(history in history(30)) {
        let weave = build(&history);
        let newest = weave.versions().next_back().unwrap();
        for ancestor in newest.ancestry() {
            let merge = weave.plan_merge(ancestor.name(), newest.name()).unwrap().resolve();
            prop_assert_eq!(merge.to_text(), newest.text().unwrap());
        }
    }

    #[test]
    fn a_plan_holds_both_texts_and_is_symmetric(history in history(30), a: Index, b: Index) {
        use LineState::{KilledA, KilledB, NewA, NewB, Unchanged};

        let weave = build(&history);
        let [a, b] = [a, b].map(|pick| weave.versions().nth(pick.index(history.len())).unwrap());
        let plan = weave.plan_merge(a.name(), b.name()).unwrap();
        for (side, states) in [(a, [Unchanged, NewA, KilledB]), (b, [Unchanged, NewB, KilledA])] {
            let lines = plan.lines().filter(|(state, _)| states.contains(state));
            prop_assert!(lines.flat_map(|(_, line)| line).eq(&side.text().unwrap()));
        }
        let merge = plan.resolve();
        let mirrored = weave.plan_merge(b.name(), a.name()).unwrap().resolve();
        prop_assert_eq!(merge.regions().len(), mirrored.regions().len());
        for regions in merge.regions().zip(mirrored.regions()) {
            match regions {
                (Region::Conflict { a, b, .. }, Region::Conflict { a: x, b: y, .. }) => {
                    prop_assert_eq!((a, b), (y, x));
                }
                (one, other) => prop_assert_eq!(one, other),
            }
        }
    }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn a_damaged_file_is_refused_or_yields_no_wrong_text(
        history in history(6),
        from: Index,
        to: Index,
        byte in select(&b"\n 012{}[].,wW"[..]),
        move_line: bool,
    ) {
        let mut file = build(&history).to_bytes();
        if move_line {
            let mut lines = Vec::from_iter(file.split_inclusive(|&byte| byte == b'\n'));
            let line = lines.remove(from.index(lines.len()));
            lines.insert(to.index(lines.len()), line);
            file = lines.concat();
        } else {
            *to.get_mut(&mut file) = byte;
        }
        match Weave::parse(file) {
            Err(error) => prop_assert!(error.line().is_some()),
            Ok(mut weave) => {
                for ((_, text), (_, added)) in weave.texts().zip(&history) {
                    prop_assert!(text.ok().is_none_or(|text| text == *added));
                }
                let parent = weave.versions().next_back().unwrap().name().to_vec();
                let child = weave.add(b"child", &[&parent], b"a\nb\n").unwrap();
                prop_assert_eq!(child.text().unwrap(), b"a\nb\n");
            }
        }
    }
}

#[test]
fn neither_a_long_history_nor_deep_nesting_exhausts_the_stack() {
    let count = 100_000;
    let empty_sha1 = "da39a3ee5e6b4b0d3255bfef95601890afd80709";
    let mut file = format!("# bzr weave file v5\ni\n1 {empty_sha1}\nn 0\n\n");
    file.extend((1..count).map(|n| format!("i {}\n1 {empty_sha1}\nn {n}\n\n", n - 1)));
    file += "w\n";
    file.extend((0..count).map(|n| format!("{{ {n}\n[ {n}\n. ghost\n")));
    file.extend((0..count).map(|n| format!("] {n}\n}}\n")));
    file += "W\n";

    let weave = Weave::parse(file).unwrap();
    let newest = weave.versions().next_back().unwrap();
    assert_eq!(newest.ancestry().count(), count);
    assert_eq!(newest.text().unwrap(), b"");
}

#[test]
fn a_text_that_gives_the_diff_one_anchor_at_a_time_is_added() {
    // Line n + 1 becomes unique only once the text has been split at line n.
    let text = |gap: &str| -> String {
        let links = (0..20_000).map(|n| format!("{}\n{gap}\n{n}\n{gap}\n", n + 1));
        links.chain(["20000\n".into()]).collect()
    };
    let mut weave = Weave::new();
    weave.add(b"old", &[], text("-").as_bytes()).unwrap();
    let new = weave.add(b"new", &[b"old"], text("+").as_bytes()).unwrap();
    assert_eq!(new.text().unwrap(), text("+").as_bytes());
}

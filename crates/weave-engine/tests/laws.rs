//! The laws of the weave, byte for byte, on random graphs.

mod common;

use common::{Node, Rng, add, fold, history_of, id, random_graph};
use weave_core::{Hunks, Slot, Tag, Writer};
use weave_engine::{Commit, CommitId, Comparison, Error, History, Side, Syntax, Weave, blob};

fn union(a: &[u8], b: &[u8]) -> Vec<u8> {
    let mut merged = Vec::new();
    blob::merge(&mut merged, &Weave::parse(a).unwrap(), &Weave::parse(b).unwrap(), None).unwrap();
    merged
}

fn next(base: &[u8], text: &[u8], commit: CommitId) -> Vec<u8> {
    let mut next = Vec::new();
    blob::next(&mut next, &Weave::parse(base).unwrap(), text, Syntax::default(), commit).unwrap();
    next
}

/// One blob for each version, built with nothing but `next` and `merge`.
fn pairwise(nodes: &[Node]) -> Vec<Vec<u8>> {
    let mut blobs: Vec<Vec<u8>> = Vec::new();
    for node in nodes {
        let empty = Weave::empty().as_bytes().to_vec();
        let base = node.parents.iter().fold(empty, |base, &parent| union(&base, &blobs[parent]));
        blobs.push(next(&base, &node.text, node.id));
    }
    blobs
}

fn export(history: &History, id: CommitId) -> Vec<u8> {
    let mut blob = Vec::new();
    history.version(id).unwrap().export(&mut blob).unwrap();
    blob
}

fn scope(weave: &Weave<'_>, nodes: &[Node], node: &Node) -> weave_engine::Scope {
    blob::scope(weave, node.ancestry.iter().map(|&index| nodes[index].id))
}

#[test]
fn every_version_comes_back_exactly() {
    for seed in 0..200 {
        let nodes = random_graph(seed, if seed < 10 { 300 } else { 16 });
        let (history, mut all) = (fold(&nodes, 0..nodes.len()), Vec::new());
        history.verify().unwrap();
        history.export(&mut all).unwrap();
        let weave = Weave::parse(&all).unwrap();
        for node in &nodes {
            let mut produced = Vec::new();
            blob::produce(&mut produced, &weave, &scope(&weave, &nodes, node));
            assert_eq!(produced, node.text, "seed {seed}");
            assert_eq!(history.version(node.id).unwrap().text(), node.text, "seed {seed}");
        }
    }
}

#[test]
fn folding_into_one_weave_equals_pairwise_next_and_merge() {
    for seed in 0..200 {
        let nodes = random_graph(seed, if seed < 5 { 120 } else { 14 });
        let history = fold(&nodes, 0..nodes.len());
        for (node, blob) in nodes.iter().zip(pairwise(&nodes)) {
            assert_eq!(export(&history, node.id), blob, "seed {seed}");
            let mut alive = Vec::new();
            blob::alive(&mut alive, &Weave::parse(&blob).unwrap());
            assert_eq!(alive, node.text);
        }
    }
}

#[test]
fn merge_is_commutative_associative_and_idempotent() {
    for seed in 0..150 {
        let (blobs, mut rng) = (pairwise(&random_graph(seed, 14)), Rng(seed));
        for _ in 0..8 {
            let [a, b, c] = [(); 3].map(|()| &blobs[rng.below(blobs.len())]);
            assert_eq!(union(a, b), union(b, a), "seed {seed}");
            assert_eq!(union(&union(a, b), c), union(a, &union(b, c)), "seed {seed}");
            assert_eq!(&union(a, a), a, "seed {seed}");
        }
    }
}

#[test]
fn a_merge_commit_gets_a_slot_and_keeps_the_union() {
    let history =
        history_of(&[(&[], "a b\n"), (&[1], "A b\n"), (&[1], "a B\n"), (&[2, 3], "A B\n")]);
    let ([a, b], mut merged) = ([2, 3].map(|n| export(&history, id(n))), Vec::new());
    blob::merge(&mut merged, &Weave::parse(&a).unwrap(), &Weave::parse(&b).unwrap(), Some(id(4)))
        .unwrap();
    assert_eq!(merged, export(&history, id(4)));
}

#[test]
fn answers_depend_on_neither_fold_order_nor_other_branches() {
    for seed in 0..200 {
        let nodes = random_graph(seed, 24);
        let (all, head) = (fold(&nodes, 0..nodes.len()), &nodes[20]);
        let order = all.version(head.id).unwrap().ancestry().map(|version| version.index());
        let own = fold(&nodes, order);
        let answers = |history: &History| {
            let version = history.version(head.id).unwrap();
            let options = weave_engine::BlameOptions::new().ignore_space(true).follow_moves(true);
            let blames = [version.blame(), version.blame_with(&options)].map(|blame| {
                let spans: Vec<_> = blame.lines().map(|line| line.spans()).collect();
                format!("{blame:?} {spans:?} {:?}", blame.original_line_numbers())
            });
            let found = version.search(|line, found| {
                found.extend(memchr::memmem::find_iter(line, "li").map(|at| at..at + 2))
            });
            let found: Vec<_> = found
                .iter()
                .map(|m| format!("{:?} {:?} {:?}", m.line(), m.added_by(), m.removed_by()))
                .collect();
            (blames, found, export(history, head.id))
        };
        assert_eq!(answers(&all), answers(&own), "seed {seed}");
    }
}

#[test]
fn a_diff_between_any_two_versions_holds_both_texts() {
    for seed in 0..100 {
        let nodes = random_graph(seed, 10);
        let (history, mut all) = (fold(&nodes, 0..nodes.len()), Vec::new());
        history.export(&mut all).unwrap();
        let weave = Weave::parse(&all).unwrap();
        for (old, new) in nodes.iter().flat_map(|old| nodes.iter().map(move |new| (old, new))) {
            let without = |tokens: &[weave_engine::HunkToken<'_>], side| -> Vec<u8> {
                tokens
                    .iter()
                    .filter(|token| token.side() != side)
                    .flat_map(|token| token.text())
                    .copied()
                    .collect()
            };
            let (from, to, mut records) =
                (scope(&weave, &nodes, old), scope(&weave, &nodes, new), Vec::new());
            blob::emit_full(&mut records, &weave, b"f", b"cat", &from, &to).unwrap();
            let tokens: Vec<_> =
                Hunks::new(&records).flat_map(|hunk| hunk.unwrap().tokens()).collect();
            assert_eq!(without(&tokens, Side::Inserted), old.text);
            assert_eq!(without(&tokens, Side::Removed), new.text);

            let diff = history.version(new.id).unwrap().diff_from(Some(old.id)).unwrap();
            assert_eq!(diff.is_empty(), old.text == new.text);
            let lines: Vec<_> = old.text.split_inclusive(|&byte| byte == b'\n').collect();
            let (mut patched, mut done) = (Vec::new(), 0);
            for hunk in diff.hunks(seed as usize % 3) {
                assert_eq!(
                    without(&hunk.tokens(), Side::Inserted),
                    lines[hunk.old_lines()].concat()
                );
                patched.extend(lines[done..hunk.old_lines().start].concat());
                patched.extend(without(&hunk.tokens(), Side::Removed));
                done = hunk.old_lines().end;
            }
            assert_eq!([patched, lines[done..].concat()].concat(), new.text, "seed {seed}");
        }
    }
}

#[test]
fn emitted_hunks_name_their_line_and_carry_three_lines_of_context() {
    let old: String = (1..=20).map(|n| format!("{n}\n")).collect();
    let blob = export(&history_of(&[(&[], &old), (&[1], &old.replace("10\n", "ten\n"))]), id(2));
    let (weave, mut records) = (Weave::parse(&blob).unwrap(), Vec::new());
    let (from, to) = (blob::scope(&weave, [id(1)]), blob::scope(&weave, [id(1), id(2)]));
    blob::emit_diff(&mut records, &weave, b"a.c", &from, &to).unwrap();
    let hunks: Vec<_> = Hunks::new(&records)
        .map(|hunk| hunk.map(|hunk| (hunk.uri(), hunk.text())).unwrap())
        .collect();
    assert_eq!(hunks, [(&b"diff:a.c#L7"[..], &b"7\n8\n9\n10ten\n11\n12\n13\n"[..])]);
}

#[test]
fn a_weave_past_16_mib_keeps_every_version() {
    let text = |first: u64| -> Vec<u8> {
        (first..first + 90_000).flat_map(|n| format!("{n:099}\n").into_bytes()).collect()
    };
    let (old, new) = (text(0), text(85_000));
    let mut history = History::new();
    history.add(id(1), &[], &old).unwrap();
    history.add(id(2), &[id(1)], &new).unwrap();
    let blob = export(&history, id(2));
    let weave = Weave::parse(&blob).unwrap();
    assert!(weave.text().len() > 1 << 24);
    for (ids, text) in [(&[id(1)][..], &old), (&[id(1), id(2)], &new)] {
        let mut produced = Vec::new();
        blob::produce(&mut produced, &weave, &blob::scope(&weave, ids.iter().copied()));
        assert!(produced == *text);
    }
    assert!(union(&blob, &blob) == blob);
}

#[test]
fn two_commits_with_one_id_are_refused() {
    let mut history = history_of(&[(&[], "a"), (&[1], "b")]);
    assert_eq!(history.add(id(2), &[id(1)], b"c"), Err(Error::DuplicateId(id(2))));
    assert_eq!(history.add(id(0), &[], b"c"), Err(Error::ReservedId));
    assert_eq!(history.add(id(3), &[id(9)], b"c"), Err(Error::UnknownVersion(id(9))));
    let (a, b) = (export(&history, id(2)), export(&history_of(&[(&[], "a"), (&[1], "c")]), id(2)));
    let merged =
        blob::merge(&mut Vec::new(), &Weave::parse(&a).unwrap(), &Weave::parse(&b).unwrap(), None);
    assert_eq!(merged, Err(Error::DuplicateId(id(2))));
}

#[test]
fn a_history_unpacks_from_its_parts_and_grows_on_as_before() {
    for seed in 0..100 {
        let nodes = random_graph(seed, 30);
        let (mut history, mut parts) = (History::new(), Vec::new());
        for (since, until) in [(0, 12), (12, 12), (12, 13), (13, 30)] {
            (since..until).for_each(|index| add(&mut history, &nodes, index));
            parts.push(history.pack(since));
            history = History::unpack(parts.clone()).unwrap();
        }
        let direct = fold(&nodes, 0..nodes.len());
        history.verify().unwrap();
        assert_eq!(history.pack(0), direct.pack(0), "seed {seed}");
        assert!(history.versions().zip(direct.versions()).all(|(a, b)| a.commit() == b.commit()));
    }
}

#[test]
fn a_damaged_pack_is_refused_or_survives_every_operation() {
    let nodes = random_graph(3, 12);
    let packed = fold(&nodes, 0..nodes.len()).pack(0);
    assert!((0..packed.len()).all(|len| History::unpack([packed[..len].to_vec()]).is_err()));
    for bit in 0..packed.len() * 8 {
        let mut damaged = packed.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let Ok(mut history) = History::unpack([damaged]) else { continue };
        let head = history.versions().next_back().unwrap();
        let blame = head
            .blame_with(&weave_engine::BlameOptions::new().ignore_space(true).follow_moves(true));
        assert_eq!(blame.original_line_numbers().len(), blame.lines().len());
        assert!(
            blame.lines().all(|line| line.spans().last().unwrap().range().end == line.text().len())
        );
        head.search(|line, found| found.push(0..line.len()));
        let head = head.id();
        history.add(id(1), &[head], b"new text\n").unwrap();
        assert_eq!(history.version(id(1)).unwrap().text(), b"new text\n");
    }
}

#[test]
fn verify_names_a_version_whose_text_was_damaged() {
    let mut packed = history_of(&[(&[], "good\n"), (&[1], "good\nfine\n")]).pack(0);
    let at = memchr::memmem::find(&packed, b"fine").unwrap();
    packed[at] = b'w';
    assert_eq!(History::unpack([packed]).unwrap().verify(), Err(Error::HashMismatch(id(2))));
}

/// Folds `nodes`, each with a comparison of its text with the one that `base_of` picks.
fn fold_compared(nodes: &[Node], base_of: impl Fn(&Node) -> Vec<u8>) -> History {
    let mut history = History::new();
    for node in nodes {
        let (hash, mut commit) = (node.id.get().to_be_bytes(), Commit::default());
        commit.hash = &hash;
        let parents: Vec<_> = node.parents.iter().map(|&parent| nodes[parent].id).collect();
        let comparison = Comparison::new(&base_of(node), &node.text, Syntax::default());
        let hint = Some(&comparison).filter(|_| parents.len() == 1);
        history.add_compared(&commit, &parents, &node.text, hint).unwrap();
    }
    history
}

#[test]
fn comparing_ahead_changes_nothing_and_a_wrong_comparison_changes_no_text() {
    for seed in 0..100 {
        let nodes = random_graph(seed, 16);
        let parent =
            |node: &Node| node.parents.first().map_or(Vec::new(), |&at| nodes[at].text.clone());
        let (plain, ahead) = (fold(&nodes, 0..nodes.len()), fold_compared(&nodes, parent));
        let misled = fold_compared(&nodes, |node| parent(node).to_ascii_uppercase());
        for node in &nodes {
            assert_eq!(export(&ahead, node.id), export(&plain, node.id), "seed {seed}");
            assert_eq!(misled.version(node.id).unwrap().text(), node.text, "seed {seed}");
        }
    }
}

/// A blob as another writer might make it: a line of commits, of which the first wrote one token.
fn foreign(ids: &[u64], token: &[u8], tag: Tag) -> Vec<u8> {
    let slots: Vec<_> = (0..).zip(ids).map(|(slot, &number)| Slot::new(slot, id(number))).collect();
    let (mut writer, mut blob) = (Writer::new(&slots).unwrap(), Vec::new());
    writer.push(token, tag, 0, &[]).unwrap();
    writer.finish(&mut blob).unwrap();
    blob
}

#[test]
fn merging_is_commutative_where_the_sides_tagged_a_token_differently() {
    let [a, b] = [Tag::WORD, Tag::KEYWORD].map(|tag| foreign(&[1], b"if", tag));
    assert_eq!(union(&a, &b), union(&b, &a));
}

#[test]
fn weaves_that_give_a_commit_different_generations_do_not_merge() {
    let [a, b] = [&[1, 2, 3][..], &[1, 3]].map(|ids| foreign(ids, b"x", Tag::WORD));
    let [a, b] = [&a, &b].map(|blob| Weave::parse(blob).unwrap());
    assert_eq!(blob::merge(&mut Vec::new(), &a, &b, None), Err(Error::GenerationMismatch(id(3))));
}

#[test]
fn a_huge_token_is_replaced_whole_and_slot_0_is_in_every_scope() {
    let text = |odd: &str| (0..20_000).map(|n| format!("{n}\n{odd} {n}\n")).collect::<String>();
    let blob =
        next(&foreign(&[1], text("old").as_bytes(), Tag::WORD), text("new").as_bytes(), id(2));
    let (weave, mut first, mut last) = (Weave::parse(&blob).unwrap(), Vec::new(), Vec::new());
    blob::produce(&mut first, &weave, &Default::default());
    blob::alive(&mut last, &weave);
    assert!(first == text("old").as_bytes() && last == text("new").as_bytes());
}

//! Every query, against ancestor sets that are computed the slow way.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use weave_dag::{Error, Graph, Lineage, Scope};

fn build(parent_lists: impl IntoIterator<Item = Vec<u32>>) -> (Graph, Vec<BTreeSet<u32>>) {
    let (mut graph, mut model) = (Graph::new(), Vec::<BTreeSet<u32>>::new());
    for parents in parent_lists {
        let version = graph.push(&parents).unwrap();
        let inherited = parents.iter().flat_map(|&parent| model[parent as usize].clone());
        model.push(inherited.chain([version]).collect());
    }
    (graph, model)
}

fn assert_lineage_matches(graph: &Graph, model: &[BTreeSet<u32>], head: u32) {
    let lineage = Lineage::new(graph, head);
    assert_eq!(lineage.versions().iter().copied().collect::<BTreeSet<_>>(), model[head as usize]);
    for (rank, &version) in (0..).zip(lineage.versions()) {
        assert_eq!(lineage.rank(version), Some(rank));
        let ancestors = lineage.ancestors(rank);
        for (other_rank, other) in (0..).zip(lineage.versions()) {
            assert_eq!(ancestors.contains(other_rank), model[version as usize].contains(other));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        cases: 100,
        ..ProptestConfig::default()
    })]

    #[test]
    fn queries_match_the_model(
        picks in prop::collection::vec(prop::collection::vec(any::<Index>(), 0..4), 1..24)
    ) {
        let (graph, model) = build(picks.iter().enumerate().map(|(len, picks)| {
            picks.iter().filter(|_| len > 0).map(|pick| pick.index(len) as u32).collect()
        }));
        for (a, of_a) in (0..).zip(&model) {
            prop_assert!(graph.scope(&[a]).iter().eq(of_a.iter().copied()));
            assert_lineage_matches(&graph, &model, a);
            for (b, of_b) in (0..).zip(&model) {
                prop_assert_eq!(graph.is_ancestor(a, b), of_b.contains(&a));
                let difference = graph.difference(&[a], &[b]);
                prop_assert!(difference.leaving().iter().rev().eq(of_a.difference(of_b)));
                prop_assert!(difference.entering().iter().rev().eq(of_b.difference(of_a)));
                let common = of_a & of_b;
                let is_base = |&c: &u32| {
                    common.iter().all(|&other| other == c || !model[other as usize].contains(&c))
                };
                let bases: Vec<_> = common.iter().rev().copied().filter(is_base).collect();
                prop_assert_eq!(graph.merge_bases(a, b), bases);
            }
        }
    }
}

#[test]
fn a_version_with_too_many_intervals_is_still_answered() {
    let roots = (0..200).map(|_| vec![]);
    let merges = [(0..200).collect(), (0..200).step_by(2).collect(), vec![201], vec![200, 202]];
    let (graph, model) = build(roots.chain(merges));
    assert_lineage_matches(&graph, &model, 203);
}

#[test]
fn a_hundred_thousand_versions_need_no_recursion() {
    let mut graph = Graph::new();
    let mut tip = graph.push(&[]).unwrap();
    while graph.len() < 100_000 {
        let [left, right] = [(); 2].map(|()| graph.push(&[tip]).unwrap());
        tip = graph.push(&[left, right]).unwrap();
    }
    assert_eq!(graph.generation(tip), 66_666);
    assert_eq!(graph.scope(&[tip - 1]).iter().count(), 99_998);
    assert_eq!(graph.merge_bases(tip - 1, tip - 2), [tip - 3]);
    assert_eq!(Lineage::new(&graph, tip).ancestors(tip).intervals().len(), 1);
}

#[test]
fn removing_from_a_prefix_keeps_the_rest() {
    let mut scope = Scope::prefix(4);
    scope.remove(1);
    assert_eq!(scope, [0, 2, 3].into_iter().collect());
}

#[test]
fn a_parent_must_come_first() {
    assert_eq!(Graph::new().push(&[0]), Err(Error::UnknownParent(0)));
}

#[test]
fn differences_match_the_model_across_long_edges() {
    let parents = |len: u32| [len / 7, len.saturating_sub(1 + len % 5 * 20)].into_iter();
    let (graph, model) = build((0..300).map(|len| parents(len).filter(|&at| at < len).collect()));
    for (a, b) in (0..300).map(|a| (a, a * 131 % 300)) {
        let (difference, to) =
            (graph.difference(&[a as u32], &[b as u32, 3]), &model[b] | &model[3]);
        assert!(difference.leaving().iter().rev().eq(model[a].difference(&to)), "{a} to {b}");
        assert!(difference.entering().iter().rev().eq(to.difference(&model[a])), "{a} to {b}");
    }
}

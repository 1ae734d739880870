//! Seeded random histories, with criss-cross merges, several roots, empty versions and reverts.
#![allow(dead_code, unreachable_pub)]

pub mod merges;

use std::collections::BTreeSet;

use weave_engine::{Commit, CommitId, History, Signature};

pub struct Rng(pub u64);

impl Rng {
    pub fn bits(&mut self) -> u64 {
        self.0 += 1;
        weave_tokenize::raphash(&self.0.to_le_bytes())
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.bits() % bound.max(1) as u64) as usize
    }
}

#[derive(Debug, Clone)]
pub struct Node {
    pub id: CommitId,
    pub parents: Vec<usize>,
    pub ancestry: BTreeSet<usize>,
    pub text: Vec<u8>,
}

fn edit(rng: &mut Rng, text: &mut Vec<u8>) {
    const PIECES: [&str; 12] =
        ["a", "bc", " ", "\n", "\n", "(", ");\n", "=", "é", "\r\n", "// ", "\t"];
    let at = rng.below(text.len() + 1);
    let end = text.len().min(at + rng.below(3) * rng.below(12));
    let cut: Vec<u8> = text.drain(at..end).collect();
    let piece = match rng.below(6) {
        0 => format!("word{} and more\n", rng.below(1000)).into_bytes(),
        1 => return drop(text.splice(at / 2..at / 2, cut)),
        _ => (0..rng.below(6)).flat_map(|_| PIECES[rng.below(PIECES.len())].bytes()).collect(),
    };
    text.splice(at..at, piece);
}

pub fn random_graph(seed: u64, len: usize) -> Vec<Node> {
    let mut rng = Rng(seed << 32);
    let mut nodes: Vec<Node> = Vec::new();
    for index in 0..len {
        let count =
            if index == 0 { 0 } else { [0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3][rng.below(12)] };
        let mut parents: Vec<_> = (0..count).map(|_| index - 1 - rng.below(index.min(5))).collect();
        parents.dedup();
        let mut text = match (rng.below(16), &parents[..]) {
            (0, _) => Vec::new(),
            (1, [_, ..]) => nodes[rng.below(index)].text.clone(),
            (_, []) => b"first line\nsecond (line);\n\nthird = line\n".to_vec(),
            (_, [first, .., last]) => {
                let (a, b) = (&nodes[*first].text, &nodes[*last].text);
                [&a[..a.len() / 2], &b[b.len() / 2..]].concat()
            }
            (_, [only]) => nodes[*only].text.clone(),
        };
        (0..rng.below(5)).for_each(|_| edit(&mut rng, &mut text));
        let ancestry = parents
            .iter()
            .flat_map(|&parent| nodes[parent].ancestry.clone())
            .chain([index])
            .collect();
        nodes.push(Node { id: CommitId::new(rng.bits()), parents, ancestry, text });
    }
    nodes
}

pub fn add(history: &mut History, nodes: &[Node], index: usize) {
    let node = &nodes[index];
    let (hash, name) = (node.id.get().to_be_bytes(), format!("author {}", index % 3));
    let mut commit = Commit::default();
    commit.hash = &hash;
    commit.message = &node.text[..node.text.len().min(9)];
    commit.author = Signature::new(name.as_bytes(), b"a@example.org", -(index as i64), -90);
    let parents: Vec<_> = node.parents.iter().map(|&parent| nodes[parent].id).collect();
    history.add_commit(&commit, &parents, &node.text).unwrap();
}

pub fn fold(nodes: &[Node], order: impl IntoIterator<Item = usize>) -> History {
    let mut history = History::new();
    order.into_iter().for_each(|index| add(&mut history, nodes, index));
    history
}

pub fn id(number: u64) -> CommitId {
    CommitId::new(number)
}

/// A history whose versions have the ids 1, 2, 3 and so on, and are C files.
pub fn history_of(versions: &[(&[u64], &str)]) -> History {
    let mut history = History::new().with_syntax(weave_engine::Syntax::for_extension(b"c"));
    for (number, (parents, text)) in (1..).zip(versions) {
        let parents: Vec<_> = parents.iter().copied().map(id).collect();
        history.add(id(number), &parents, text.as_bytes()).unwrap();
    }
    history
}

//! Rewriting a block as tokens, by longest match.

use super::LITERAL;
use super::dictionary::Dictionary;

/// The root is no node's child, so its index also means "no child".
const ROOT: u16 = 0;

/// The phrases of a dictionary, arranged for matching.
pub(super) struct Trie {
    children: Vec<[u16; 256]>,
    /// For each node the token of the phrase that ends there, or [`LITERAL`].
    tokens: Vec<u8>,
}

impl Trie {
    /// The phrases must add up to less than 64 KiB, as trained ones do.
    pub(super) fn new(dictionary: &Dictionary<'_>) -> Self {
        let mut trie = Self { children: vec![[ROOT; 256]], tokens: vec![LITERAL] };
        for (token, phrase) in dictionary.entries() {
            let node = phrase.iter().fold(ROOT, |node, &byte| trie.descend(node, byte));
            trie.tokens[usize::from(node)] = token;
        }
        trie
    }

    /// Returns the child of `node` for `byte`, adding it if it is missing.
    fn descend(&mut self, node: u16, byte: u8) -> u16 {
        if self.child(node, byte) == ROOT {
            self.children[usize::from(node)][usize::from(byte)] = self.tokens.len() as u16;
            self.children.push([ROOT; 256]);
            self.tokens.push(LITERAL);
        }
        self.child(node, byte)
    }

    fn child(&self, node: u16, byte: u8) -> u16 {
        self.children[usize::from(node)][usize::from(byte)]
    }

    /// A greedy parse soon falls into step wherever text repeats, which keeps zlib's matches.
    pub(super) fn tokenize(&self, mut raw: &[u8]) -> Vec<u8> {
        let mut tokens = Vec::with_capacity(raw.len());
        while let Some(&first) = raw.first() {
            let (token, len) = self.longest_match(raw);
            tokens.push(token);
            if token == LITERAL {
                tokens.push(first);
            }
            raw = &raw[len..];
        }
        tokens
    }

    /// The token and length of the longest phrase that `raw` starts with, or of one literal.
    fn longest_match(&self, raw: &[u8]) -> (u8, usize) {
        let mut longest = (LITERAL, 1);
        let mut node = ROOT;
        for (at, &byte) in raw.iter().enumerate() {
            node = self.child(node, byte);
            if node == ROOT {
                break;
            }
            let token = self.tokens[usize::from(node)];
            if token != LITERAL {
                longest = (token, at + 1);
            }
        }
        longest
    }
}

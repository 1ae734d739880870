//! The line diff behind [`Weave::add`](crate::Weave::add).
//!
//! Any correct diff would give a valid weave. To give the *same* weave as Breezy, this one has to
//! break every tie as Breezy does, which `cargo xtask interop` checks.

mod anchors;
mod intern;
mod patience;

use std::ops::Range;

/// The lines `old` give way to the lines `new`. At most one of the two is empty.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Hunk {
    pub(crate) old: Range<usize>,
    pub(crate) new: Range<usize>,
}

/// Returns the hunks that turn `old` into `new`, in order and with a kept line between any two.
pub(crate) fn hunks(old: &[&[u8]], new: &[&[u8]]) -> Vec<Hunk> {
    let (old, new) = intern::intern(old, new);
    patience::hunks(&old, &new)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Diffs two strings with one character for a line, and shows `old` with the edits marked.
    fn edits(old: &str, new: &str) -> String {
        let [old_lines, new_lines] = [old, new].map(|s| Vec::from_iter(s.as_bytes().chunks(1)));
        let mut marked = old.to_owned();
        for hunk in hunks(&old_lines, &new_lines).into_iter().rev() {
            let edit = format!("[{}>{}]", &old[hunk.old.clone()], &new[hunk.new]);
            marked.replace_range(hunk.old, &edit);
        }
        marked
    }

    #[test]
    fn of_equally_long_chains_the_last_in_the_new_text_wins() {
        assert_eq!(edits("ab", "ba"), "[>b]a[b>]");
        assert_eq!(edits("abcd", "cdab"), "[>cd]ab[cd>]");
    }

    #[test]
    fn repeated_lines_match_only_at_the_ends_of_a_region() {
        assert_eq!(edits("aa", "aaa"), "aa[>a]");
        assert_eq!(edits("baa", "caaa"), "[b>ca]aa");
        assert_eq!(edits("xaay", "zaaw"), "[xaay>zaaw]");
    }

    #[test]
    fn a_unique_line_outranks_a_common_start() {
        assert_eq!(edits("aaaX", "aXaa"), "a[aa>]X[>aa]");
    }

    #[test]
    fn a_line_becomes_an_anchor_once_its_twin_is_split_off() {
        assert_eq!(edits("1a2X3a4", "5a6X7a8"), "[1>5]a[2>6]X[3>7]a[4>8]");
    }
}

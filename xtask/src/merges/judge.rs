//! Telling a result that is different where it was settled from one whose author edited elsewhere.

use std::collections::HashMap;
use std::ops::Range;

/// No line of a real file starts with so long a marker.
pub(super) const MARKER_SIZE: usize = 41;

/// Whether `result` differs from `recorded` in or next to lines that stand for a conflict of
/// `by_git`. White space and blank lines do not count.
pub(super) fn differs_in_conflicts(result: &[u8], by_git: &[u8], recorded: &[u8]) -> bool {
    let result = solid_lines(result);
    let (mut outside, mut is_inside) = (Vec::new(), false);
    for line in solid_lines(by_git) {
        is_inside |= line.starts_with(&[b'<'; MARKER_SIZE]);
        if !is_inside {
            outside.push(line);
        } else if line.starts_with(&[b'>'; MARKER_SIZE]) {
            // The conflict becomes one line that matches none.
            outside.push(vec![0]);
            is_inside = false;
        }
    }
    let settled = changed(&result, &outside);
    let differing = changed(&result, &solid_lines(recorded));
    differing.iter().any(|a| settled.iter().any(|b| a.start <= b.end && b.start <= a.end))
}

fn solid_lines(text: &[u8]) -> Vec<Vec<u8>> {
    let solid = |line: &[u8]| {
        Vec::from_iter(line.iter().copied().filter(|byte| !byte.is_ascii_whitespace()))
    };
    text.split(|&byte| byte == b'\n').map(solid).filter(|line| !line.is_empty()).collect()
}

/// The ranges of `old` in whose place `new` has something else. The longest common block is matched
/// first, and then those on either side of it, so the judge shares no diff with what it judges.
fn changed(old: &[Vec<u8>], new: &[Vec<u8>]) -> Vec<Range<usize>> {
    let mut places = HashMap::<_, Vec<_>>::new();
    new.iter().enumerate().for_each(|(at, line)| places.entry(line).or_default().push(at));
    let (mut ranges, mut pending) = (Vec::new(), vec![(0..old.len(), 0..new.len())]);
    while let Some((olds, news)) = pending.pop() {
        let (mut len, mut starts) = (0, (0, 0));
        for a in olds.clone() {
            for &b in places.get(&old[a]).into_iter().flatten().filter(|b| news.contains(b)) {
                let is_inside_block = a > olds.start && b > news.start && old[a - 1] == new[b - 1];
                let pairs = old[a..olds.end].iter().zip(&new[b..news.end]);
                let found = pairs.take_while(|(a, b)| !is_inside_block && a == b).count();
                if found > len {
                    (len, starts) = (found, (a, b));
                }
            }
        }
        if len > 0 {
            pending.push((olds.start..starts.0, news.start..starts.1));
            pending.push((starts.0 + len..olds.end, starts.1 + len..news.end));
        } else if !olds.is_empty() || !news.is_empty() {
            ranges.push(olds);
        }
    }
    ranges
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_difference_at_a_conflict_counts() {
        let [open, close] = ["<", ">"].map(|sign| sign.repeat(super::MARKER_SIZE));
        let by_git = format!("a\nb\nc\n{open} ours\nx\n=\ny\n{close} theirs\nd\n");
        let differs = |recorded: &str| {
            super::differs_in_conflicts(b"a\nb\nc\nxy\nd\n", by_git.as_bytes(), recorded.as_bytes())
        };
        assert!(!differs("A\nb\nc\n\n  x y\nd\n"));
        assert!(differs("a\nb\nc\nyx\nd\n"));
        assert!(differs("a\nb\nc\nxy\nz\nd\n"));
    }
}

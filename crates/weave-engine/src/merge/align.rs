//! The line diff that decides which changes meet.

use gix_imara_diff::{Algorithm, Diff, InternedInput};
use weave_tokenize::Edit;

/// How a merge lines up each side with the base. These are git's `--diff-algorithm`s.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MergeAlgorithm {
    /// As `git merge-file` does.
    #[default]
    Myers,
    /// At the rarest lines first, as `git merge` does.
    Histogram,
}

/// Compares whole texts by lines, and returns edits in byte offsets.
///
/// A fold's diff skips ahead by probes, and places edits by indentation. Either can put an edit
/// elsewhere than git does, and then a merge that git makes cleanly would come out otherwise.
/// Gitoxide's fork of `imara-diff` is kept to git's very choices, which the original is not.
pub(super) fn line_edits(old: &[u8], new: &[u8], algorithm: MergeAlgorithm) -> Vec<Edit> {
    let algorithm = match algorithm {
        MergeAlgorithm::Myers => Algorithm::Myers,
        MergeAlgorithm::Histogram => Algorithm::Histogram,
    };
    let input = InternedInput::new(old, new);
    let mut diff = Diff::compute(algorithm, &input);
    diff.postprocess_no_heuristic(&input);
    let [old, new] = [&input.before, &input.after].map(|lines| {
        let ends = lines.iter().scan(0, |end, &line| {
            *end += input.interner[line].len();
            Some(*end)
        });
        [0].into_iter().chain(ends).collect::<Vec<_>>()
    });
    let edits = diff.hunks().map(|hunk| {
        let removed = old[hunk.before.start as usize]..old[hunk.before.end as usize];
        Edit::new(removed, new[hunk.after.start as usize]..new[hunk.after.end as usize])
    });
    edits.collect()
}

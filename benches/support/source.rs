//! Source code that changes as real code does.

use crate::Rng;

/// One version of a file in a generated history.
#[derive(Debug, Clone)]
pub struct Revision {
    /// The indexes of its parents.
    pub parents: Vec<usize>,
    /// Its text.
    pub text: Vec<u8>,
}

/// One line of C-like code.
pub fn code_line(rng: &mut Rng) -> String {
    let (indent, [a, b, c]) = ("\t".repeat(rng.below(4)), [(); 3].map(|()| rng.below(3000)));
    match rng.below(8) {
        0 => "\n".into(),
        1 => format!("{indent}}}\n"),
        2 => format!("{indent}/* Check that item_{a} is within {b}. */\n"),
        3 => format!("{indent}if (state->field_{a} != limit_{b}) {{\n"),
        _ => format!("{indent}value_{a} = compute_{b}(state, \"key\", {c});\n"),
    }
}

/// A history of about `versions` versions of a file of about `lines` lines.
///
/// Each version changes a few scattered places. One in five is made on a branch and then merged.
pub fn code_history(seed: u64, lines: usize, versions: usize) -> Vec<Revision> {
    let mut rng = Rng::new(seed);
    let mut text: Vec<_> = (0..lines).map(|_| code_line(&mut rng)).collect();
    let mut history = Vec::new();
    let mut push = |parents: &[usize], halves: [&[String]; 2]| {
        history.push(Revision {
            parents: parents.into(),
            text: halves.map(<[_]>::concat).concat().into_bytes(),
        });
        history.len() - 1
    };
    let mut tip = push(&[], [&text, &[]]);
    while tip + 1 < versions {
        let (top, bottom) = text.split_at(text.len() / 2);
        let (new_top, new_bottom) = (edited(&mut rng, top), edited(&mut rng, bottom));
        let parents = match rng.below(5) {
            0 => vec![push(&[tip], [&new_top, bottom]), push(&[tip], [top, &new_bottom])],
            _ => vec![tip],
        };
        tip = push(&parents, [&new_top, &new_bottom]);
        text = [new_top, new_bottom].concat();
    }
    history
}

fn edited(rng: &mut Rng, lines: &[String]) -> Vec<String> {
    let mut lines = lines.to_vec();
    for _ in 0..2 {
        let at = rng.below(lines.len());
        match (rng.below(2), lines.get_mut(at)) {
            (0, Some(line)) => *line = line.replace("state", &format!("context_{}", rng.below(9))),
            _ => {
                let end = lines.len().min(at + rng.below(4));
                lines.splice(at..end, (0..rng.below(4)).map(|_| code_line(rng)));
            }
        }
    }
    lines
}

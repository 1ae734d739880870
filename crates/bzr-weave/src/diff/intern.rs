//! Lines to integers, so that the diff compares no bytes.

use std::collections::HashMap;

use rapidhash::fast::RandomState;

/// Numbers the lines so that an old and any other line are equal exactly when their numbers are.
///
/// A line's number is the position of its first copy in `old`. Lines that only `new` has can
/// match nothing, so they all share the number `old.len()`.
pub(super) fn intern(old: &[&[u8]], new: &[&[u8]]) -> (Vec<u32>, Vec<u32>) {
    let mut first_copy = HashMap::with_capacity_and_hasher(old.len(), RandomState::default());
    let old_numbers: Vec<u32> =
        old.iter().zip(0..).map(|(&line, at)| *first_copy.entry(line).or_insert(at)).collect();

    // Most new lines follow the same line as they did before, and guessing so saves hashing them.
    let mut guess = 0;
    let new_numbers = new.iter().map(|line| {
        if old.get(guess) == Some(line) {
            guess += 1;
            return old_numbers[guess - 1];
        }
        let number = first_copy.get(line).copied().unwrap_or(old.len() as u32);
        guess = number as usize + 1;
        number
    });
    let new_numbers = new_numbers.collect();
    (old_numbers, new_numbers)
}

//! Sliding an insertion or a removal along text that repeats, which leaves the result the same.

use std::ops::Range;

use crate::Edit;

/// Joins each pure edit to a neighbour that it can reach, and otherwise lets `choose` place it.
///
/// `choose` gets the sequence that holds the edit's items, their lowest possible range, and how far
/// up they can go from there. It returns how far up they should go.
pub(crate) fn slide<T: AsRef<[u8]>>(
    old: &[T],
    new: &[T],
    script: Vec<Edit>,
    choose: impl Fn(&[T], Range<usize>, usize) -> usize,
) -> Vec<Edit> {
    let mut done: Vec<Edit> = Vec::with_capacity(script.len());
    let mut pending = script;
    pending.reverse();
    while let Some(edit) = pending.pop() {
        if !edit.is_pure() {
            done.push(edit);
            continue;
        }
        let (items, range) =
            if edit.old.is_empty() { (new, edit.inserted()) } else { (old, edit.removed()) };
        let same = |a: usize, b: usize| items[a].as_ref() == items[b].as_ref();
        let room_below = pending.last().map_or(old.len(), |next| next.old.start) - edit.old.end;
        let down = (0..room_below).take_while(|by| same(range.start + by, range.end + by)).count();
        if down == room_below
            && let Some(next) = pending.last_mut()
        {
            *next = moved(&edit, down, 0).through(next);
            continue;
        }
        let room_above = edit.old.start - done.last().map_or(0, |last| last.old.end);
        let up = (1..=room_above).take_while(|by| same(range.start - by, range.end - by)).count();
        if up == room_above
            && let Some(last) = done.pop()
        {
            pending.push(last.through(&moved(&edit, 0, up)));
            continue;
        }
        let slack = up + down;
        let rise =
            if slack == 0 { 0 } else { choose(items, range.start + down..range.end + down, slack) };
        done.push(moved(&edit, down, rise));
    }
    done
}

fn moved(edit: &Edit, down: usize, up: usize) -> Edit {
    let shift = |range: &Range<usize>| range.start + down - up..range.end + down - up;
    Edit::new(shift(&edit.old), shift(&edit.new))
}

//! Ruling out a search for some text, without visiting a version.

use memchr::memmem;

use crate::History;

impl History {
    /// Whether some version may hold `text`. If this says no, none does.
    ///
    /// It takes one quick pass over the weave, so it pays before a search of many histories.
    pub fn may_contain(&self, text: &[u8]) -> bool {
        let (flat, text) = (self.flat(), &text[..text.len().min(u64::BITS as usize)]);
        if memmem::find(&flat.text, text).is_some() {
            return true;
        }
        // Otherwise it can only be pieced together from runs. Every choice of runs is taken for a
        // version here. Bit `n` of a state says that the first `n + 1` bytes have just been read.
        let mut places = [0u64; 256];
        (0..).zip(text).for_each(|(at, &byte)| places[usize::from(byte)] |= 1 << at);
        let (whole, mut after_runs) = (1 << (text.len() - 1), 0u64);
        for run in &flat.runs {
            let bytes = &flat.text[run.range()];
            let mut continued = after_runs;
            for &byte in bytes {
                continued = continued << 1 & places[usize::from(byte)];
                if continued & whole != 0 {
                    return true;
                } else if continued == 0 {
                    break;
                }
            }
            if bytes.last().is_some_and(|&byte| places[usize::from(byte)] != 0) {
                let tail = bytes[bytes.len().saturating_sub(text.len())..].iter();
                let begun =
                    tail.fold(0, |state, &byte| (state << 1 | 1) & places[usize::from(byte)]);
                after_runs |= continued | begun;
            }
        }
        false
    }
}

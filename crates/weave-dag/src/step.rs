//! The suffixes `~N` and `^N` of a revision's name.

/// A way back from a version: to one of its parents, some number of times.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Step {
    parent: usize,
    times: u32,
}

impl Step {
    /// Takes the last `~N` or `^N` off `name`. A missing `N` is 1, and `^0` stays where it is.
    ///
    /// ```
    /// let (name, step) = weave_dag::Step::split_off(b"main~3^2").unwrap();
    /// assert_eq!((name, step.parent(), step.times()), (&b"main~3"[..], 1, 1));
    /// ```
    pub fn split_off(name: &[u8]) -> Option<(&[u8], Self)> {
        let at = name.iter().rposition(|byte| !byte.is_ascii_digit()).filter(|&at| at > 0)?;
        let digits = str::from_utf8(&name[at + 1..]).ok()?;
        let count: u32 = if digits.is_empty() { 1 } else { digits.parse().ok()? };
        let step = match name[at] {
            b'~' => Self { parent: 0, times: count },
            b'^' => Self { parent: count.saturating_sub(1) as usize, times: count.min(1) },
            _ => return None,
        };
        Some((&name[..at], step))
    }

    /// Which parent to go to, counted from 0.
    pub fn parent(self) -> usize {
        self.parent
    }

    /// How many times to go there.
    pub fn times(self) -> u32 {
        self.times
    }
}

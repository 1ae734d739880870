//! Progress bars, which draw on standard error only when it is a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use weave_git::Progress;

/// A bar that counts bytes, towards `total` where that is known.
pub(crate) fn bytes(total: Option<u64>) -> ProgressBar {
    match total {
        Some(total) => styled(ProgressBar::new(total), "{wide_bar} {bytes}/{total_bytes} {eta}"),
        None => styled(ProgressBar::no_length(), "{spinner} {bytes} {bytes_per_sec}"),
    }
}

/// Runs work on many files, which reports to the function that it is given.
pub(crate) fn files<T>(work: impl FnOnce(&(dyn Fn(Progress) + Sync)) -> T) -> T {
    let bar = items();
    work(&|progress| {
        let (unit, done, total) = match progress {
            Progress::Surveying { done, total, .. } => ("commits", done, total),
            Progress::Tracing { done, total, .. } => ("paths", done, total),
            Progress::Folding { done, total, .. } => ("files", done, total),
            Progress::Reading { done, total } => ("files read", done, total),
            _ => return,
        };
        bar.update(|state| {
            state.set_len(total as u64);
            state.set_pos(done as u64);
        });
        bar.set_message(unit);
    })
}

/// A bar that counts items, which its message names. The caller sets its length.
pub(crate) fn items() -> ProgressBar {
    styled(ProgressBar::no_length(), "{wide_bar} {pos}/{len} {msg}")
}

fn styled(bar: ProgressBar, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template);
    bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_finish(indicatif::ProgressFinish::AndClear)
}

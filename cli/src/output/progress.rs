//! Progress on long work.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar on standard error that clears itself when dropped. It is drawn only on a terminal.
pub fn bar(steps: u64, label: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {wide_bar} {pos}/{len}, {eta} left {msg}")
        .expect("the template is valid");
    ProgressBar::new(steps)
        .with_style(style)
        .with_prefix(super::text::printable(label).into_owned())
        .with_finish(ProgressFinish::AndClear)
}

/// Shows a label and the time taken while doing work that has no steps to count.
pub fn while_busy<T>(label: &str, work: impl FnOnce() -> T) -> T {
    let style = ProgressStyle::with_template("{spinner} {prefix} {elapsed}");
    let spinner = bar(0, label).with_style(style.expect("the template is valid"));
    if !spinner.is_hidden() {
        spinner.enable_steady_tick(Duration::from_millis(100));
    }
    work()
}

//! Progress on long work.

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

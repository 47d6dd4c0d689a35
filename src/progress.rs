//! A progress bar on standard error. It appears only on a terminal.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A bar that counts `noun`s, and is wiped when it is dropped. It appears when it is given a length.
pub fn bar(noun: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(&format!("{{bar:30}} {{pos}}/{{len}} {noun}  {{msg}}  {{eta}} left"));
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(0)
        .with_style(style.progress_chars(&crate::symbols::ERRORS.render("█░")))
        .with_finish(ProgressFinish::AndClear)
}

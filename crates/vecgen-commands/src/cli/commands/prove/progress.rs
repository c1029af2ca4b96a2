//! Shows what a proof is doing.

use sr_eda::Options;

use crate::cli::console;

/// Runs `prove`, which works under `options`, with a spinner on the terminal.
pub fn with_progress<Answer>(options: &Options, prove: impl FnOnce() -> Answer) -> Answer {
    let activity = options.activity.clone();
    activity.set("proving");
    let _spinner = console::spinner(move || activity.get());
    prove()
}

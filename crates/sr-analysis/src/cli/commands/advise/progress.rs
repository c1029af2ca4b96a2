//! How far a measurement has come: a bar on a terminal, and otherwise a line now and then.

use std::{
    sync::{Mutex, PoisonError},
    time::{Duration, Instant},
};

use crate::cli::console;

/// How long a log stays silent.
const INTERVAL: Duration = Duration::from_secs(5);

/// Runs `work`, which reports the terms that it has added. One pass over the data has `total`.
pub fn showing<T>(total: u64, work: impl FnOnce(&(dyn Fn(u64, bool) + Sync)) -> T) -> T {
    let bar = console::progress("terms", Some(total));
    let (start, last_line) = (Instant::now(), Mutex::new(Instant::now()));
    work(&|terms, _| {
        let mut last_line = last_line.lock().unwrap_or_else(PoisonError::into_inner);
        bar.inc(terms);
        // If no r was good enough, there is another pass with longer words.
        let total = bar.position().max(1).next_multiple_of(total.max(1));
        bar.set_length(total);
        if bar.is_hidden() && last_line.elapsed() >= INTERVAL {
            let (done, seconds) = (bar.position(), start.elapsed().as_secs());
            let percent = 100 * u128::from(done) / u128::from(total);
            console::note(format!("progress: {done} of {total} terms ({percent}%) in {seconds} s"));
            *last_line = Instant::now();
        }
    })
}

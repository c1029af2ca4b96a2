//! Timing, the peer that several parts share, and the rows of the table.

use std::time::Instant;

/// The least time in seconds of `rounds` runs: the one that the rest of the machine disturbed least.
pub fn best_of(rounds: u32, mut work: impl FnMut() -> anyhow::Result<()>) -> anyhow::Result<f64> {
    (0..rounds).try_fold(f64::INFINITY, |best, _| {
        let start = Instant::now();
        work()?;
        Ok(best.min(start.elapsed().as_secs_f64()))
    })
}

/// Berkeley SoftFloat's `f32_to_f16`, to nearest.
#[inline]
#[allow(unsafe_code, reason = "SoftFloat is a C library")]
pub fn softfloat(x: u32) -> u16 {
    // SAFETY: it takes and gives plain integers, and touches only thread-local state.
    unsafe { softfloat_sys::f32_to_f16(softfloat_sys::float32_t { v: x }).v }
}

/// A row of two times in `unit`. The ratio is how many times faster we are.
pub fn row(job: &str, unit: &str, ours: f64, peer_name: &str, peer: f64) {
    println!("| {job} | {ours:.2} {unit} | {peer_name}: {peer:.2} {unit} | {:.2}× |", peer / ours);
}

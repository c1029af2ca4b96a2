//! Timing, the peer that several parts share, and the rows of the table.

use std::time::{Duration, Instant};

/// How often each batch job has its turn.
pub const PASSES: u32 = 12;
const TURN: Duration = Duration::from_millis(50);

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

/// The least time for each of `count` elements, in nanoseconds, within one turn.
pub fn nanoseconds(
    count: usize,
    mut work: impl FnMut() -> anyhow::Result<()>,
) -> anyhow::Result<f64> {
    let (start, mut best) = (Instant::now(), f64::INFINITY);
    while start.elapsed() < TURN {
        best = best.min(best_of(3, &mut work)?);
    }
    Ok(best * 1e9 / count as f64)
}

/// Our time for a job, and a peer's.
pub struct Row {
    pub job: String,
    pub ours: f64,
    pub peer_name: &'static str,
    pub peer: f64,
}

impl Row {
    pub fn new(job: impl Into<String>, ours: f64, (peer_name, peer): (&'static str, f64)) -> Self {
        Self { job: job.into(), ours, peer_name, peer }
    }

    pub fn print(&self, unit: &str) {
        let Self { job, ours, peer_name, peer } = self;
        let ratio = match ours < peer {
            true => format!("{:.2}× as fast", peer / ours),
            false => format!("{:.2}× the time", ours / peer),
        };
        println!("| {job} | {ours:.2} {unit} | {peer_name}: {peer:.2} {unit} | {ratio} |");
    }
}

/// Prints the rows of `pass`, with each time at its best of several passes. The jobs so take turns,
/// and a disturbance on a shared machine cannot fall on only one of them.
pub fn print_best(passes: u32, pass: impl Fn() -> anyhow::Result<Vec<Row>>) -> anyhow::Result<()> {
    let mut best = pass()?;
    for _ in 1..passes {
        for (best, row) in best.iter_mut().zip(pass()?) {
            (best.ours, best.peer) = (best.ours.min(row.ours), best.peer.min(row.peer));
        }
    }
    best.iter().for_each(|row| row.print("ns"));
    Ok(())
}

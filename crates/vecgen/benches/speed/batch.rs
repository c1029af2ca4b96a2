//! The batch API on one thread, in nanoseconds an element.

use std::{
    hint::black_box,
    time::{Duration, Instant},
};

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_hw::{Code, Converter, InstructionSet};

use crate::measure::{best_of, row, softfloat};

/// Fits the second-level cache, and is too long for a branch predictor to learn.
const IN_CACHE: usize = 1 << 15;
const IN_MEMORY: usize = 1 << 24;
/// The jobs take turns, so that a disturbance on a shared machine cannot fall on only one of them.
const PASSES: u32 = 12;
const TURN: Duration = Duration::from_millis(50);

struct Arrays {
    x: Vec<u32>,
    r: Vec<u32>,
}

impl Arrays {
    /// Inputs of both signs from 2^-16 to 2^8: mostly normal in fp16, which suits SoftFloat's branches.
    fn new(count: usize) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(0);
        let x = (0..count)
            .map(|_| generator.next_u32())
            .map(|bits| (bits << 31) | (0x3780_0000 + (bits >> 1) % 0x0c00_0000))
            .collect();
        Self { x, r: (0..count).map(|_| generator.next_u32() >> 16).collect() }
    }

    fn nanoseconds(&self, mut work: impl FnMut() -> anyhow::Result<()>) -> anyhow::Result<f64> {
        let (start, mut best) = (Instant::now(), f64::INFINITY);
        while start.elapsed() < TURN {
            best = best.min(best_of(3, &mut work)?);
        }
        Ok(best * 1e9 / self.x.len() as f64)
    }

    fn convert<Y: Code + Default>(
        &self,
        converter: &Converter,
        with_flags: bool,
    ) -> anyhow::Result<f64> {
        let (mut y, mut flags) = (vec![Y::default(); self.x.len()], vec![0; self.x.len()]);
        self.nanoseconds(|| {
            Ok(converter.convert_slice(
                &self.x,
                &self.r,
                black_box(&mut y),
                with_flags.then_some(&mut flags),
            )?)
        })
    }

    /// `each` maps an input and a word to a result.
    fn map<Y: Default + Clone>(&self, each: impl Fn(u32, u32) -> Y) -> anyhow::Result<f64> {
        let mut y = vec![Y::default(); self.x.len()];
        self.nanoseconds(|| {
            for (y, (&x, &r)) in black_box(&mut y).iter_mut().zip(self.x.iter().zip(&self.r)) {
                *y = each(x, r);
            }
            Ok(())
        })
    }
}

struct Row {
    job: String,
    ours: f64,
    peer_name: &'static str,
    peer: f64,
}

pub fn run() -> anyhow::Result<()> {
    let (small, large) = (Arrays::new(IN_CACHE), Arrays::new(IN_MEMORY));
    let pass = || -> anyhow::Result<Vec<Row>> {
        let peer = small.map(|x, _| softfloat(x))?;
        let mut rows = target("e4m3", &small, &large, peer, |x, r| (x ^ r) as u8)?;
        rows.extend(target("fp16", &small, &large, peer, |x, r| (x ^ r) as u16)?);
        Ok(rows)
    };
    let mut best = pass()?;
    for _ in 1..PASSES {
        for (best, row) in best.iter_mut().zip(pass()?) {
            (best.ours, best.peer) = (best.ours.min(row.ours), best.peer.min(row.peer));
        }
    }
    best.iter().for_each(|it| row(&it.job, "ns", it.ours, it.peer_name, it.peer));
    Ok(())
}

fn target<Y: Code + Default>(
    name: &str,
    small: &Arrays,
    large: &Arrays,
    softfloat: f64,
    xor: impl Fn(u32, u32) -> Y,
) -> anyhow::Result<Vec<Row>> {
    let converter = Converter::new(&format!("{{to: {name}, bits: 16}}").parse()?);
    let (softfloat, xor) = (("SoftFloat", softfloat), ("XOR loop", large.map(xor)?));
    let mut rows = Vec::new();
    for set in InstructionSet::available() {
        let converter = converter.clone().with_instruction_set(set);
        let mut add = |how: &str, ours, (peer_name, peer)| {
            rows.push(Row { job: format!("batch to {name}{how}, {set}"), ours, peer_name, peer });
        };
        add("", small.convert::<Y>(&converter, false)?, softfloat);
        add(" with flags", small.convert::<Y>(&converter, true)?, softfloat);
        if set.name() != "portable" {
            add(", 2^24 elements", large.convert::<Y>(&converter, false)?, xor);
            let mut y = vec![Y::default(); IN_CACHE];
            let seeded =
                || Ok(converter.convert_seeded(&small.x, 1, 0, black_box(&mut y), None)?);
            add(" from a seed", small.nanoseconds(seeded)?, softfloat);
        }
    }
    Ok(rows)
}

//! Conversions of slices on one thread, in nanoseconds an element.

use std::hint::black_box;

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_hw::{Code, Converter, InstructionSet};

use crate::measure::{PASSES, Row, nanoseconds, print_best, softfloat};

/// Fits the second-level cache, and is too long for a branch predictor to learn.
pub const IN_CACHE: usize = 1 << 15;
pub const IN_MEMORY: usize = 1 << 24;

pub struct Arrays {
    pub x: Vec<u32>,
    r: Vec<u32>,
}

impl Arrays {
    /// Inputs of both signs from 2^-16 to 2^8: mostly normal in fp16, which suits SoftFloat's branches.
    pub fn new(count: usize) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(0);
        let x = (0..count)
            .map(|_| generator.next_u32())
            .map(|bits| (bits << 31) | (0x3780_0000 + (bits >> 1) % 0x0c00_0000))
            .collect();
        Self { x, r: (0..count).map(|_| generator.next_u32() >> 16).collect() }
    }

    fn convert<Y: Code + Default>(
        &self,
        converter: &Converter,
        with_flags: bool,
    ) -> anyhow::Result<f64> {
        let (mut y, mut flags) = (vec![Y::default(); self.x.len()], vec![0; self.x.len()]);
        nanoseconds(self.x.len(), || {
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
        nanoseconds(self.x.len(), || {
            for (y, (&x, &r)) in black_box(&mut y).iter_mut().zip(self.x.iter().zip(&self.r)) {
                *y = each(x, r);
            }
            Ok(())
        })
    }
}

pub fn run() -> anyhow::Result<()> {
    let (small, large) = (Arrays::new(IN_CACHE), Arrays::new(IN_MEMORY));
    print_best(PASSES, || {
        let peer = small.map(|x, _| softfloat(x))?;
        let mut rows = target("e4m3", &small, &large, peer, |x, r| (x ^ r) as u8)?;
        rows.extend(target("fp16", &small, &large, peer, |x, r| (x ^ r) as u16)?);
        Ok(rows)
    })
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
        let mut add = |how: &str, ours, peer| {
            rows.push(Row::new(format!("batch to {name}{how}, {set}"), ours, peer));
        };
        add("", small.convert::<Y>(&converter, false)?, softfloat);
        add(" with flags", small.convert::<Y>(&converter, true)?, softfloat);
        if set.name() != "portable" {
            add(", 2^24 elements", large.convert::<Y>(&converter, false)?, xor);
            let mut y = vec![Y::default(); IN_CACHE];
            let seeded =
                || Ok(converter.convert_seeded(&small.x, 1, 0, black_box(&mut y), None)?);
            add(" from a seed", nanoseconds(IN_CACHE, seeded)?, softfloat);
        }
    }
    Ok(rows)
}

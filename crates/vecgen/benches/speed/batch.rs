//! The batch API on one thread, in nanoseconds an element.

use std::hint::black_box;

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_hw::{Code, Converter, InstructionSet};

use crate::measure::{best_of, row, softfloat};

/// Fits the second-level cache, and is too long for a branch predictor to learn.
const IN_CACHE: usize = 1 << 15;
const IN_MEMORY: usize = 1 << 24;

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
        let rounds = if self.x.len() == IN_CACHE { 2000 } else { 20 };
        Ok(best_of(rounds, &mut work)? * 1e9 / self.x.len() as f64)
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

pub fn run() -> anyhow::Result<()> {
    let (small, large) = (Arrays::new(IN_CACHE), Arrays::new(IN_MEMORY));
    let peer = small.map(|x, _| softfloat(x))?;
    target("e4m3", &small, &large, peer, |x, r| (x ^ r) as u8)?;
    target("fp16", &small, &large, peer, |x, r| (x ^ r) as u16)
}

fn target<Y: Code + Default>(
    name: &str,
    small: &Arrays,
    large: &Arrays,
    peer: f64,
    xor: impl Fn(u32, u32) -> Y,
) -> anyhow::Result<()> {
    let converter = Converter::new(&format!("{{to: {name}, bits: 16}}").parse()?);
    for set in InstructionSet::available() {
        let converter = converter.clone().with_instruction_set(set);
        row(
            &format!("batch to {name}, {set}"),
            "ns",
            small.convert::<Y>(&converter, false)?,
            "SoftFloat",
            peer,
        );
        row(
            &format!("batch to {name} with flags, {set}"),
            "ns",
            small.convert::<Y>(&converter, true)?,
            "SoftFloat",
            peer,
        );
        if set.name() != "portable" {
            row(
                &format!("batch to {name}, 2^24 elements, {set}"),
                "ns",
                large.convert::<Y>(&converter, false)?,
                "XOR loop",
                large.map(&xor)?,
            );
        }
    }
    let mut y = vec![Y::default(); IN_CACHE];
    let seeded = small
        .nanoseconds(|| Ok(converter.convert_seeded(&small.x, 1, 0, black_box(&mut y), None)?))?;
    row(
        &format!("batch to {name} from a seed, {}", InstructionSet::best()),
        "ns",
        seeded,
        "SoftFloat",
        peer,
    );
    Ok(())
}

//! Batches of operations and of blocks on one thread, in nanoseconds an element.

use std::hint::black_box;

use sr_arrays::{Input, Randomness, Seed, TensorLayout};
use sr_hw::{Converter, Datapath, InstructionSet};
use sr_spec::{Batch, Profile, Spec, Unit};
use vecgen::suite::{Generator, Request, Suite};

use crate::{
    batch::{Arrays, IN_CACHE, IN_MEMORY},
    measure::{PASSES, Row, nanoseconds, print_best},
};

const SEED: u64 = 1;

fn simd() -> impl Iterator<Item = InstructionSet> {
    InstructionSet::available().filter(|set| set.name() != "portable")
}

/// SoftFloat's time to round `op` of the operands in `batch` to nearest.
#[allow(unsafe_code, reason = "SoftFloat is a C library")]
fn softfloat(op: &str, batch: &Batch) -> anyhow::Result<f64> {
    use softfloat_sys::{f16_add, f16_mul, f16_mulAdd, float16_t};

    let [a, b, c] = [0, 1, 2].map(|field| &batch.field(field)[0]);
    let mut y = vec![0; batch.len()];
    nanoseconds(batch.len(), || {
        for (((y, &a), &b), &c) in black_box(&mut y).iter_mut().zip(&**a).zip(&**b).zip(&**c) {
            let [a, b, c] = [a, b, c].map(|code| float16_t { v: code as u16 });
            // SAFETY: they take and give plain integers, and touch only thread-local state.
            *y = unsafe {
                match op {
                    "add" => f16_add(a, b).v,
                    "mul" => f16_mul(a, b).v,
                    _ => f16_mulAdd(a, b, c).v,
                }
            };
        }
        Ok(())
    })
}

/// The operands are normal, of both signs, and from 2^-7 to 2^7.
pub fn operations() -> anyhow::Result<()> {
    let noise = Arrays::new(4 * IN_CACHE).x;
    print_best(PASSES, || {
        let mut rows = Vec::new();
        for op in ["add", "mul", "fma"] {
            let spec: Spec = format!("{{op: {op}, to: fp16, bits: 13}}").parse()?;
            let mut batch = Batch::new(&spec.signature(), IN_CACHE);
            let operands = spec.operands().len();
            for (field, noise) in (0..=operands).zip(noise.chunks(IN_CACHE)) {
                for (cell, bits) in batch.field_mut(field)[0].iter_mut().zip(noise) {
                    let operand = (bits >> 16 & 0x8000) | (0x2000 + bits % 0x3800);
                    *cell = if field < operands { operand } else { bits % (1 << spec.bits()) };
                }
            }
            let peer = ("SoftFloat", softfloat(op, &batch)?);
            for set in simd() {
                let unit = Datapath::new(&spec).with_instruction_set(set);
                let ours = nanoseconds(IN_CACHE, || {
                    unit.fill(black_box(&mut batch));
                    Ok(())
                })?;
                rows.push(Row::new(format!("batch fp16 {op} with flags, {set}"), ours, peer));
            }
        }
        Ok(rows)
    })
}

/// Fixed-point units, each with the fp16 unit that does the same job.
pub const FIXED_POINT: [(&str, &str); 3] = [
    ("to: int8, bits: 16", "to: fp16, bits: 16"),
    ("from: sfix32_En15, to: sfix16_En7", "to: fp16, bits: 16"),
    ("op: mul, to: sfix16_En15", "op: mul, to: fp16, bits: 13"),
];

pub fn fixed_point() -> anyhow::Result<()> {
    let time = |keys: &str, set| {
        let spec: Spec = format!("{{{keys}}}").parse()?;
        let mut batch = Batch::new(&spec.signature(), 0);
        for part in
            Generator::new(&spec, Request::new(Suite::Random).count(IN_CACHE as u64))?.batches()
        {
            let part = part?;
            batch.extend_from(&part, 0..part.len());
        }
        let unit = Datapath::new(&spec).with_instruction_set(set);
        nanoseconds(IN_CACHE, || {
            unit.fill(black_box(&mut batch));
            Ok(())
        })
    };
    print_best(PASSES, || {
        let mut rows = Vec::new();
        for (set, (keys, peer)) in simd().flat_map(|set| FIXED_POINT.map(|pair| (set, pair))) {
            let job = format!("batch `{keys}` with flags, {set}");
            rows.push(Row::new(job, time(keys, set)?, ("fp16", time(peer, set)?)));
        }
        Ok(rows)
    })
}

pub fn blocks() -> anyhow::Result<()> {
    let x = Arrays::new(IN_MEMORY).x;
    let bytes: Vec<_> = x.iter().flat_map(|value| value.to_le_bytes()).collect();
    print_best(PASSES, || {
        let (mut rows, mut codes) = (Vec::new(), vec![1_u8; IN_MEMORY]);
        for (set, name) in simd().flat_map(|set| [(set, "mxfp4"), (set, "nvfp4-te")]) {
            let spec = Profile::named(name)?.spec();
            let plain = format!("{{to: e2m1, bits: {}}}", spec.bits()).parse()?;
            let plain = Converter::new(&plain).with_instruction_set(set);
            let peer = nanoseconds(IN_MEMORY, || {
                Ok(plain.convert_seeded(&x, SEED, 0, black_box(&mut codes), None)?)
            })?;

            let unit = Datapath::new(spec).with_instruction_set(set);
            let layout = TensorLayout::new(spec, 1, IN_MEMORY)?;
            let (x, mut scales) = (Input::new("x", &bytes, 4), vec![1; layout.scales_per_row()]);
            let ours = nanoseconds(IN_MEMORY, || {
                let seed = Randomness::Seeded(Seed::new(SEED, 0));
                layout.quantize(&unit, &x, None, seed, black_box(&mut codes), &mut scales)?;
                Ok(())
            })?;
            rows.push(Row::new(format!("{name} from a seed, {set}"), ours, ("plain e2m1", peer)));
        }
        Ok(rows)
    })
}

//! `vecgen explain`.

mod account;
mod number;

use std::path::PathBuf;

use anyhow::{Context, ensure};
use sr_hw::Converter;
use sr_ref::Reference;
use sr_spec::{Spec, SpecArgs, Word};
use sr_vectors::Output;

use crate::cli::console::{self, Status};

/// Show how one value is converted: its neighbours, its threshold and every wire
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vecgen explain --to e4m3 --bits 16 1.0625 0x8000")]
pub struct Args {
    /// The input, as bits (0x3f880000) or a value (1.0625, 1/3, -inf). For a packed instruction:
    /// all the bits, or a value for each lane with commas between, lane 0 first
    #[arg(allow_hyphen_values = true)]
    x: String,
    /// The random word, as 0x8000, 0b1000 or 32768 [default: the threshold, or else 0]
    #[arg(allow_negative_numbers = true)]
    r: Option<String>,
    /// Also write the wires as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let spec = args.spec.resolve()?;
    let reference = Reference::new(&spec);
    let x = number::input(&spec, &args.x)?;
    let r = match &args.r {
        Some(text) => {
            ensure!(
                spec.rule().is_stochastic(),
                "the rule {} takes no random word; leave R out",
                spec.rule()
            );
            number::word(text)?
        }
        None => threshold_of_lane_0(&reference, x),
    };
    let trace = Converter::new(&spec).trace(x, r)?;
    if let Some(path) = &args.vcd {
        let mut vcd = Vec::new();
        trace.write_vcd(&mut vcd)?;
        Output::write_file(path, &vcd)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }

    let mut text = format!("{:<13}{spec}\n", "spec");
    for lane in 0..spec.lane_count() {
        if spec.lane_count() > 1 {
            text += &format!("\n==== lane {lane} ====");
        }
        let (input, word) = (spec.lane_input(x, lane), spec.lane_word(r, lane));
        let wires = trace.lane(lane).context("the trace lacks a lane")?;
        text += &format!("\n{}\n{wires}", account::of(&reference, input, word));
    }
    if !spec.is_plain() {
        text += &instruction(&spec, [x, r, trace.outcome().y], trace.outcome().flags);
    }
    console::print(text)?;
    Ok(Status::Fine)
}

fn threshold_of_lane_0(reference: &Reference, x: Word) -> Word {
    let threshold = reference.response(reference.spec().lane_input(x, 0)).threshold();
    reference.spec().with_lane_word(Word::ZERO, 0, threshold.unwrap_or_default())
}

fn instruction(spec: &Spec, [x, r, y]: [Word; 3], flags: sr_spec::Flags) -> String {
    let fields = [("x", x, spec.x_bits()), ("r", r, spec.r_bits()), ("y", y, spec.y_bits())];
    let lines = fields.into_iter().filter(|field| field.2 > 0);
    let lines: String = lines
        .map(|(name, value, bits)| format!("{name:<13}{}\n", account::hex(value, bits)))
        .collect();
    format!("\n==== the instruction ====\n{lines}{:<13}{:02x} ({flags})\n", "flags", flags.bits())
}

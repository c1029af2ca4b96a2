//! `vecgen verify`.

use anyhow::{Context, ensure};
use serde_json::json;
use sr_check::sweep::{Difference, Report, Sweep};
use sr_hw::InstructionSet;
use sr_spec::{Spec, SpecArgs, UnitKind, Word};
use sr_vectors::Shard;

use crate::cli::console::{self, Status};

/// Compare the datapath (sr-hw) with the definition (sr-ref) on every input
///
/// Each input is tried at the least and greatest random words and on both sides of each threshold.
/// An operation's operands may have 32 bits in all.
/// `vecgen prove` with no files proves the lemma that extends this to every word.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  vecgen verify --to e4m3 --bits 16 --overflow saturate")]
pub struct Args {
    /// Try only part I of N, counting from 1; `vecgen merge` checks the parts' --json receipts
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// portable, avx2 or avx512 [default: the best that this processor has]
    #[arg(long, value_name = "NAME", value_parser = instruction_set)]
    instruction_set: Option<InstructionSet>,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    spec: SpecArgs,
}

fn instruction_set(name: &str) -> anyhow::Result<InstructionSet> {
    InstructionSet::available().find(|set| set.name().eq_ignore_ascii_case(name)).with_context(
        || {
            let names: Vec<_> = InstructionSet::available().map(InstructionSet::name).collect();
            format!("this processor has {}", names.join(", "))
        },
    )
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let spec = args.spec.resolve()?;
    ensure!(
        spec.kind() != UnitKind::Dot,
        "a sum of products cannot be swept, so nothing was checked: its terms share one result, so \
         no part of it can be tried alone, and together they have too many inputs. `vecgen gen` \
         compares sr-hw with sr-ref on every vector of the directed suite"
    );
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let instruction_set = args.instruction_set.unwrap_or_else(InstructionSet::best);
    let sweep =
        Sweep::try_new(&spec).context("this unit cannot be swept, so nothing was checked")?;
    let sweep = sweep.shard(shard).instruction_set(instruction_set);
    ensure!(
        sweep.inputs() > 0,
        "shard {shard} has no input, so nothing was checked; use fewer shards"
    );
    if !spec.is_plain() {
        console::note("note: this sweeps what each lane does, not the wiring of the lanes");
    }

    let bar = console::progress("inputs", Some(sweep.inputs()));
    let report = sweep.run(|inputs| bar.inc(inputs));
    drop(bar);

    if args.json {
        let receipt = json!({
            "command": "verify",
            "version": env!("CARGO_PKG_VERSION"),
            "spec": spec,
            "shard": shard,
            "instruction_set": instruction_set.name(),
            "inputs": report.inputs,
            "pairs": report.pairs,
            "passed": report.difference.is_none(),
            "difference": report.difference.map(|difference| describe(&spec, difference)),
        });
        console::print(format_args!("{receipt}\n"))?;
    } else {
        console::print(verdict(&spec, shard, &report))?;
    }
    Ok(Status::of(report.difference.is_none()))
}

fn verdict(spec: &Spec, shard: Shard, report: &Report) -> String {
    let Report { inputs, pairs, .. } = report;
    match report.difference {
        Some(difference) => format!("FAIL: {}\nspec: {spec}\n", describe(spec, difference)),
        None if shard == Shard::WHOLE => {
            format!("PASS: sr-hw equals sr-ref on all {inputs} inputs ({pairs} pairs)\n")
        }
        None => format!(
            "PASS: sr-hw equals sr-ref on the {inputs} inputs of shard {shard} ({pairs} pairs)\n"
        ),
    }
}

fn describe(spec: &Spec, Difference { x, r, definition, datapath, .. }: Difference) -> String {
    let mut low: u32 = spec.operands().iter().map(|format| format.width()).sum();
    let operands = spec.op().operands().iter().zip(spec.operands()).map(|(name, format)| {
        low -= format.width();
        format!("{name} = {:#x}, ", Word::from(x).field(low, format.width()))
    });
    let operands: String = operands.collect();
    format!(
        "at {operands}r = {r:#x}, sr-hw gives {:#x} (flags: {}) and sr-ref gives {:#x} (flags: {})",
        datapath.y, datapath.flags, definition.y, definition.flags
    )
}

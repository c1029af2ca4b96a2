//! `vecgen explain`.

mod block;
mod definition;
mod dot;
mod number;

use std::path::PathBuf;

use anyhow::{Context, bail, ensure};
use sr_hw::{Datapath, Trace};
use sr_ref::Reference;
use sr_spec::{Flags, Role, Row, SpecArgs, Unit, UnitKind, WidthError, Word};
use sr_vectors::Output;

use self::definition::operands;
use crate::cli::console::{self, Status};

/// Show how one result is rounded: its neighbours, its threshold and every wire
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen explain --to e4m3 --bits 16 1.0625 0x8000
  vecgen explain --op add --to fp16 --bits 4 1 0x8001
  vecgen explain --from sfix8_En4 --to int4 -1.75 0xc
  vecgen explain --profile v100-dot-fp16-binary32 1,1,0.001 3,-3,0.001 0
  vecgen explain --profile mxfp4 --rule rne --element 1 2.7,-0.9")]
pub struct Args {
    /// The input, as bits (0x3f880000) or a value (1.0625, 1/3, -inf). For a packed instruction:
    /// all the bits, or a value for each lane with commas between, lane 0 first. Zeros fill the rest
    /// of a block, or of a dot product's terms
    #[arg(allow_hyphen_values = true)]
    x: String,
    /// An operation's other operands, or a block's amax or given scale, and then the random word, as 0x8000, 0b1000 or 32768
    /// [default: the threshold, or else 0]
    #[arg(value_name = "[B [C]] R", allow_hyphen_values = true)]
    second: Option<String>,
    #[arg(value_name = "C", allow_hyphen_values = true, hide = true)]
    third: Option<String>,
    #[arg(value_name = "R", allow_hyphen_values = true, hide = true)]
    fourth: Option<String>,
    /// The element of a block to show [default: the first of greatest magnitude]
    #[arg(long, value_name = "N")]
    element: Option<usize>,
    /// Also write the wires as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    spec: SpecArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    let spec = args.spec.resolve()?;
    let reference = Reference::new(&spec);
    let rest = [&args.second, &args.third, &args.fourth].into_iter().flatten();
    let texts: Vec<_> = [&args.x].into_iter().chain(rest).map(String::as_str).collect();
    let row = inputs(&reference, &texts)?;
    ensure!(
        args.element.is_none() || spec.scaling().is_some(),
        "--element is for a block; leave it out"
    );
    let datapath = Datapath::new(&spec);
    let trace = datapath.trace(&row);
    if let Some(path) = &args.vcd {
        let mut vcd = Vec::new();
        trace.write_vcd(&mut vcd)?;
        Output::write_file(path, &vcd)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }

    let mut text = format!("{:<13}{spec}\n", "spec");
    match spec.kind() {
        UnitKind::Dot => text += &format!("\n{}\n{trace}", dot::explain(&reference, &row)),
        UnitKind::Converter | UnitKind::Operation(_) => {
            text += &lanes(&reference, &row, &trace)?;
            if !spec.is_plain() {
                text += &whole("instruction", &datapath.complete(&row));
            }
        }
        UnitKind::Block(_) => {
            text += &block::explain(&reference, &row, &trace, args.element)?;
            text += &whole("vector", &datapath.complete(&row));
        }
    }
    console::print(text)?;
    Ok(Status::Fine)
}

/// Each lane's definition, and then its wires.
fn lanes(reference: &Reference, row: &Row, trace: &Trace) -> anyhow::Result<String> {
    let (spec, mut text) = (reference.spec(), String::new());
    for lane in 0..spec.lane_count() {
        if spec.lane_count() > 1 {
            text += &format!("\n==== lane {lane} ====");
        }
        let wires = trace.lane(lane).context("the trace lacks a lane")?;
        let word = spec.lane_word(random_operand(row), lane);
        let definition = definition::of(reference, &operands(spec, row, lane), word);
        text += &format!("\n{definition}\n{wires}");
    }
    Ok(text)
}

/// The operands that the user typed, and the random operand: theirs, or lane 0's threshold.
fn inputs(reference: &Reference, texts: &[&str]) -> anyhow::Result<Row> {
    let (spec, signature) = (reference.spec(), reference.signature());
    let random = signature.with_role(Role::Random);
    let count = random.unwrap_or(signature.inputs().len());
    let names: Vec<_> =
        signature.inputs().iter().map(|field| field.name().to_uppercase()).collect();
    ensure!(texts.len() >= count, "{} is missing; give {}", names[texts.len()], names.join(" "));
    if let Some(flag) = texts.iter().find(|text| text.starts_with("--")) {
        bail!("unexpected argument `{flag}`; `vecgen explain --help` lists the flags");
    }
    if random.is_none() && texts.len() == count + 1 {
        bail!("the rule {} takes no random word; leave R out", spec.rule());
    }
    ensure!(texts.len() <= names.len(), "too many inputs; give {}", names.join(" "));

    let mut row = Row::new(signature);
    for (field, text) in texts[..count].iter().enumerate() {
        match (field == 0 && spec.block().is_some()) || (field < 2 && spec.terms() > 1) {
            true => number::set_leading_lanes(&mut row, field, text)?,
            false => number::set_operand(&mut row, field, text)?,
        }
    }
    if let Some(field) = random.filter(|_| spec.scaling().is_some()) {
        match texts.get(field) {
            Some(text) => number::set_bits(&mut row, field, text)?,
            None => block::set_thresholds(reference, &mut row, field),
        }
    } else if let Some(field) = random.filter(|_| spec.word_count() > 1) {
        match texts.get(field) {
            Some(text) => number::set_words(&mut row, field, text)?,
            None => dot::set_thresholds(reference, &mut row, field),
        }
    } else if let Some(field) = random {
        let r = match texts.get(field) {
            Some(text) => number::word(text)?,
            None => {
                let threshold = reference.respond(&operands(spec, &row, 0)).threshold();
                spec.with_lane_word(Word::ZERO, 0, threshold.unwrap_or_default())
            }
        };
        WidthError::check("r", r, spec.r_bits())?;
        row.set_word(field, r);
    }
    Ok(row)
}

fn random_operand(row: &Row) -> Word {
    row.signature().with_role(Role::Random).map_or(Word::ZERO, |field| row.word(field))
}

fn whole(name: &str, row: &Row) -> String {
    let lines = row.signature().fields().iter().enumerate().map(|(index, field)| {
        let value = match field.role() {
            Role::Flags => {
                let flags = Flags::from_bits_retain(row.word(index).low_u32() as u8);
                format!("{} ({flags})", row.hex(index))
            }
            _ => format!("0x{}", row.hex(index)),
        };
        format!("{:<13}{value}\n", field.name())
    });
    format!("\n==== the {name} ====\n{}", lines.collect::<String>())
}

//! `vecgen sim`.

mod latency;

use std::path::Path;

use anyhow::{bail, ensure};
use serde_json::json;
use sr_check::compare::{Comparer, Verdict};
use sr_eda::{Ending, Error, Run, Simulator, Testbench};
use sr_spec::Spec;
use sr_vectors::{Layout, Reader};

use crate::cli::{
    console::{self, Status},
    flags::{DesignArgs, Judging, VectorArgs},
    session::{Report, Session},
};

/// Simulate a design on golden vectors, and say what is wrong
///
/// The design's ports are x, r, y and, if it has one, flags; --port renames them. With no files,
/// the model's own RTL is simulated.
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  vecgen sim --to e4m3 --bits 16 --overflow saturate narrow.sv --top narrow
  vecgen sim --profile blackwell-e4m3x4 -f rtl.f --top cvt --port x=data_i --latency 3")]
pub struct Args {
    /// icarus, verilator or ghdl [default: the first that is installed and reads the language]
    #[arg(long, value_name = "NAME")]
    simulator: Option<Simulator>,
    /// Record waves.vcd among the working files, and keep them
    #[arg(long)]
    waves: bool,
    #[command(flatten)]
    design: DesignArgs,
    #[command(flatten)]
    session: Session,
    #[command(flatten)]
    vectors: VectorArgs,
}

pub fn run(args: Args) -> anyhow::Result<Status> {
    args.session.run("sim", |folder| simulate(&args, folder))
}

fn simulate(args: &Args, folder: &Path) -> anyhow::Result<Report> {
    let (spec, vectors) = args.vectors.open()?;
    let design = args.design.resolve()?;
    let simulator = args.simulator.map_or_else(|| Simulator::for_design(&design), Ok)?;
    let mut options = args.session.options();
    (options.seed, options.waves) = (vectors.seed(), args.waves);
    let testbench = Testbench::fitted(&spec, &design, &options, simulator)
        .map_err(|error| with_advice(error, simulator))?;

    let count = vectors.write(&spec, &options, folder)?;
    let subject = if design.is_model() { "the model's own RTL" } else { design.top() };
    console::note(format_args!("simulating {subject} with {simulator}, on {count} vectors"));
    if !testbench.has_flags() && !options.no_flags {
        console::note("note: the design has no port `flags`; --port flags=NAME names another");
    }
    let bar = console::progress("vectors", Some(count));
    let run = testbench.simulate(simulator, folder, count, |done| bar.set_position(done))?;
    drop(bar);
    if let Some(waves) = &run.waves {
        console::note(format_args!("note: the waveform is {}", waves.display()));
    }

    let verdict = judge(&spec, &args.session.judging, &run, count)?;
    let (passed, protocol_fault) = conclude(&run.ending, verdict.as_ref())?;
    let mut text = protocol_fault.map(|it| format!("FAIL: handshake: {it}\n")).unwrap_or_default();
    if let Some(verdict) = verdict.as_ref().filter(|verdict| passed || verdict.mismatches > 0) {
        text += &verdict.to_string();
    }
    if let (false, Some(log), Some(given)) = (passed, &run.log, design.latency())
        && let Some(better) = latency::better(&spec, log, given)?
    {
        text +=
            &format!("\nThe first results are right at another latency: try --latency {better}.\n");
    }
    let mut json = match &verdict {
        Some(verdict) => serde_json::to_value(verdict)?,
        None => json!({"spec": spec, "vectors": 0, "mismatches": 0}),
    };
    json["top"] = design.top().into();
    json["simulator"] = simulator.to_string().into();
    json["handshake"] = protocol_fault.into();
    Ok(Report { passed, subject: design.top().to_owned(), text, json, keep: args.waves })
}

fn with_advice(error: Error, simulator: Simulator) -> anyhow::Error {
    match error {
        Error::Tool { .. } if simulator == Simulator::Icarus => anyhow::anyhow!(
            "{error}\nCheck --top and the files. If the design is sound, try --simulator \
             verilator, which reads more of SystemVerilog."
        ),
        _ => error.into(),
    }
}

/// Holds the design's log to the model, if it gave any result.
fn judge(spec: &Spec, judging: &Judging, run: &Run, count: u64) -> anyhow::Result<Option<Verdict>> {
    let Some(log) = &run.log else { return Ok(None) };
    let mut comparer = Comparer::new(spec, judging.options());
    comparer.promise(count);
    comparer.reread_from(log);
    comparer.read(&mut Reader::open(Some(log))?.records(Layout::results(spec)))?;
    Ok(Some(comparer.finish()?))
}

/// Whether the design passed, and how it broke the handshake if it did.
///
/// A pass takes the word of both the testbench and the comparer, which judge independently.
fn conclude<'a>(
    ending: &'a Ending,
    verdict: Option<&Verdict>,
) -> anyhow::Result<(bool, Option<&'a str>)> {
    let is_wrong = verdict.is_some_and(|verdict| verdict.mismatches > 0);
    match ending {
        Ending::BrokeHandshake(fault) => return Ok((false, Some(fault))),
        Ending::Unfinished(why) if is_wrong => console::note(format_args!("note: {why}")),
        Ending::Unfinished(why) => bail!("{why}"),
        _ => ensure!(
            is_wrong || (*ending == Ending::Passed && verdict.is_some_and(Verdict::passed)),
            "the testbench and its log disagree; is the disk full?"
        ),
    }
    Ok((!is_wrong, None))
}

//! The commands of `run.sh`, which are those that `sim` runs.

use minijinja::{Value, context};

use super::bench::Testbench;
use crate::{
    Simulator,
    process::Step,
    simulator::{ghdl, reports},
};

/// Stands for the design's files. No path has a quote in it.
const SCRIPT_ARGUMENTS: &str = "\"$@\"";

pub(super) fn context(
    testbench: &Testbench,
    default: Simulator,
    files: &[String],
    count: u64,
) -> Value {
    let Testbench { design, options, binding, .. } = testbench;
    let simulators = match default {
        Simulator::Ghdl => vec![Simulator::Ghdl],
        _ => vec![Simulator::Icarus, Simulator::Verilator],
    };
    let recipes = simulators.into_iter().map(|simulator| {
        let build = simulator.build(design, options, &[SCRIPT_ARGUMENTS.to_owned()], count);
        let runs = simulator.runs(".", &binding.suffixes(), options, count).into_iter().map(|run| {
            context! { line => line(&run.step), counts_early_errors => u8::from(run.counts_early_errors) }
        });
        context! {
            name => simulator.to_string(),
            build => build.iter().map(line).collect::<Value>(),
            runs => runs.collect::<Value>(),
        }
    });
    context! {
        simulator => default.to_string(),
        recipes => recipes.collect::<Value>(),
        vhdl_steps => ghdl::analyse(&[]).each_ref().map(line),
        shell_files => words(files),
        error_pattern => reports::ERROR_PATTERN,
        case_pattern => reports::CASE_WORDS.join("|"),
    }
}

fn line(step: &Step) -> String {
    format!("{} {}", step.program, words(&step.args))
}

fn words(words: &[String]) -> String {
    let quoted = words.iter().map(|word| match word.as_str() {
        SCRIPT_ARGUMENTS => word.into(),
        _ => shlex::try_quote(word).expect("settings hold no control characters"),
    });
    quoted.collect::<Vec<_>>().join(" ")
}

//! The mutation benchmark: how many faulty converters each set of vectors exposes, and how soon.
//!
//! ```text
//! cargo run --release -p vecgen --example mutation -- --svg docs/images/kill-curve.svg
//! ```
//!
//! Yosys puts all the mutants of a design into one netlist. Each is cut out of it and simulated
//! here, and those that the directed suite misses go to Yosys's SAT solver.

mod chart;
mod circuit;
mod design;
mod sat;
mod stimulus;
mod trial;

use std::{path::PathBuf, process::ExitCode};

use clap::Parser;
use rayon::prelude::*;
use sr_spec::{Spec, SpecArgs};
use sr_vectors::Output;

use design::{Design, Level};
use stimulus::{LENGTH, NAMES};
use trial::Score;

const SPECS: [&str; 3] = ["{to: e4m3, bits: 16, overflow: saturate}", "{to: fp16}", "{to: e2m1}"];

/// The least share of mutants that the directed suite must kill, in percent.
const GOAL: f64 = 99.5;

/// Mutate three converters for three targets, or the generated RTL for the one spec given
#[derive(Parser)]
struct Args {
    /// Mutants for each design, target and level
    #[arg(long, default_value_t = 500, value_parser = clap::value_parser!(u16).range(1..))]
    mutants: u16,
    /// Seeds Yosys's choice of mutants, and the random and uniform vectors
    #[arg(long, default_value_t = 1)]
    seed: u32,
    /// Draw the kill curve
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    spec: SpecArgs,
}

fn standard_subjects() -> anyhow::Result<Vec<(Design, Spec)>> {
    let pairs = Design::ALL.into_iter().flat_map(|design| SPECS.map(|spec| (design, spec)));
    pairs.map(|(design, spec)| Ok((design, spec.parse()?))).collect()
}

/// A score for each subject, over both levels.
fn scores(subjects: &[(Design, Spec)], mutants: u16, seed: u32) -> anyhow::Result<Vec<Score>> {
    let score = |(design, spec): &(Design, Spec)| {
        let mut score = trial::run(*design, spec, Level::Words, mutants, seed)?;
        score.add(trial::run(*design, spec, Level::Gates, mutants, seed)?);
        Ok(score)
    };
    subjects.par_iter().map(score).collect()
}

fn main() -> anyhow::Result<ExitCode> {
    let args = Args::parse();
    let subjects = match args.spec.draft()? {
        draft if draft.is_empty() => standard_subjects()?,
        draft => vec![(Design::Generated, draft.finish()?)],
    };
    let scores = scores(&subjects, args.mutants, args.seed)?;

    let mut total = Score::default();
    println!("design       target  equivalent  others  missed by directed");
    for ((design, spec), score) in subjects.iter().zip(scores) {
        let (design, target, equivalent) = (design.module(), spec.target(), score.equivalent);
        let (others, missed) = (score.kills.len(), score.survivors.len());
        println!("{design:<12} {target:<7} {equivalent:>10} {others:>7} {missed:>19}");
        total.add(score);
    }
    println!("\nkilled, of {} mutants that are not equivalent", total.kills.len());
    println!("{:>7}{}", "vectors", NAMES.map(|name| format!("{name:>10}")).concat());
    for vectors in [10, 100, 500, 1000, 3000, LENGTH] {
        let shares = [0, 1, 2].map(|set| format!("{:>9.2}%", total.killed(set, vectors)));
        println!("{vectors:>7}{}", shares.concat());
    }
    for survivor in &total.survivors {
        println!("\nsurvivor: {survivor}");
    }
    if let Some(path) = &args.svg {
        Output::write_file(path, chart::kill_curve(&total)?.as_bytes())?;
    }
    Ok(if total.killed(0, LENGTH) >= GOAL { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs yosys"]
    fn the_directed_suite_kills_a_seeded_sample_of_mutants() {
        let mut total = Score::default();
        for score in scores(&standard_subjects().unwrap(), 80, 7).unwrap() {
            total.add(score);
        }
        assert!(total.kills.len() >= 1000, "only {} mutants", total.kills.len());
        assert!(total.killed(0, LENGTH) >= GOAL, "{:#?}", total.survivors);
        assert!(total.killed(0, 500) > total.killed(1, 500));
        assert!(total.killed(2, LENGTH) < GOAL, "the mutants are too easy to tell suites apart");
        assert!(chart::kill_curve(&total).unwrap().contains("<polyline"));
    }

    #[test]
    #[ignore = "needs yosys"]
    fn each_converter_is_proved_equal_to_the_generated_one_and_to_no_other() {
        let circuit = |design: Design, spec: &Spec| {
            design.mutate(spec, Level::Words, 1, 1).unwrap().original()
        };
        for (design, spec) in standard_subjects().unwrap() {
            if design != Design::Generated {
                let spec = design.spec(&spec).unwrap();
                let specs = [spec.clone(), spec.with("flush", "inputs").unwrap()];
                let generated = specs.map(|spec| circuit(Design::Generated, &spec));
                let found = sat::differences(&circuit(design, &spec), &generated).unwrap();
                assert!(matches!(found[..], [None, Some(_)]), "{design:?} {spec}: {found:?}");
            }
        }
    }
}

//! The mutation benchmark: how many faulty designs each set of vectors exposes, and how soon.
//!
//! ```text
//! cargo run --release -p vecgen --example mutation -- --svg docs/images/kill-curve.svg
//! cargo run --release -p vecgen --example mutation -- --arithmetic
//! cargo run --release -p vecgen --example mutation -- --no-flags
//! cargo run --release -p vecgen --example mutation -- --fixed-point
//! cargo run --release -p vecgen --example mutation -- --dot
//! ```
//!
//! Yosys puts all the mutants of a design into one netlist. Each is cut out of it and simulated
//! here, and those that the directed suite misses go to Yosys's SAT solver.

mod chart;
mod circuit;
mod design;
mod sat;
mod stimulus;
mod study;
mod trial;

use std::{path::PathBuf, process::ExitCode};

use clap::Parser;
use rayon::prelude::*;
use sr_spec::SpecArgs;
use sr_vectors::Output;

use design::Design;
use stimulus::NAMES;
use study::{Study, Subject};
use trial::Score;

/// The least share of mutants that the directed suite must kill, in percent.
const GOAL: f64 = 99.5;

/// Mutate three converters for three targets, or the generated RTL for the one spec given
#[derive(Parser)]
struct Args {
    /// Mutate two adders and an FMA instead
    #[arg(long)]
    arithmetic: bool,
    /// Look at results alone; with no spec, mutate a multiplier, an MX quantiser and an adder
    #[arg(long, conflicts_with = "arithmetic")]
    no_flags: bool,
    /// Mutate a two's complement rounder instead
    #[arg(long, conflicts_with_all = ["arithmetic", "no_flags"])]
    fixed_point: bool,
    /// Mutate a dot product of four terms instead
    #[arg(long, conflicts_with_all = ["arithmetic", "no_flags", "fixed_point"])]
    dot: bool,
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

const FIXED_POINT: (Design, &str) = (Design::TwosComplement, "{from: sfix32_En15, to: sfix16_En7}");
const DOT: (Design, &str) =
    (Design::FourTerms, "{op: dot, terms: 4, a: e5m2, to: fp16, window: 16, bits: 8}");

fn study_of((design, spec): (Design, &str)) -> anyhow::Result<Study> {
    Ok(Study(vec![Subject { design, spec: spec.parse()?, has_flags: true }]))
}

/// A score for each subject.
fn scores(study: &Study, mutants: u16, seed: u32) -> anyhow::Result<Vec<Score>> {
    let subjects = study.0.par_iter();
    subjects.map(|subject| trial::run(subject, mutants, study.length(), seed)).collect()
}

fn main() -> anyhow::Result<ExitCode> {
    let args = Args::parse();
    let study = match (args.spec.draft()?, args.arithmetic) {
        (draft, _) if (args.fixed_point || args.dot) && !draft.is_empty() => {
            anyhow::bail!("that design has a spec of its own; give none")
        }
        _ if args.fixed_point => study_of(FIXED_POINT)?,
        _ if args.dot => study_of(DOT)?,
        (draft, false) if draft.is_empty() && args.no_flags => Study::without_flags()?,
        (draft, false) if draft.is_empty() => Study::of_converters()?,
        (draft, true) if draft.is_empty() => Study::of_arithmetic()?,
        (draft, false) => Study(vec![Subject {
            design: Design::Generated,
            spec: draft.finish()?,
            has_flags: !args.no_flags,
        }]),
        (_, true) => anyhow::bail!("give `--arithmetic` or a spec, not both"),
    };
    let (scores, length) = (scores(&study, args.mutants, args.seed)?, study.length());

    let mut total = Score::default();
    println!("design       target  rule        equivalent  others  missed by directed");
    for (Subject { design, spec, .. }, score) in study.0.iter().zip(scores) {
        let (design, target, equivalent) = (design.module(spec), spec.target(), score.equivalent);
        let (others, missed) = (score.kills.len(), score.survivors.len());
        println!(
            "{design:<12} {target:<7} {:<11} {equivalent:>10} {others:>7} {missed:>19}",
            spec.rule()
        );
        total.add(score);
    }
    println!("\nkilled, of {} mutants that are not equivalent", total.kills.len());
    println!("{:>7}{}", "vectors", NAMES.map(|name| format!("{name:>10}")).concat());
    for vectors in
        [10, 100, 500, 1000, 3000, 10_000, 50_000].into_iter().filter(|&count| count <= length)
    {
        let shares = [0, 1, 2].map(|set| format!("{:>9.2}%", total.killed(set, vectors)));
        println!("{vectors:>7}{}", shares.concat());
    }
    println!(
        "\nkilled by the whole random suite and not by the directed one: {}",
        total.killed_only_by_random()
    );
    for survivor in &total.survivors {
        println!("\nsurvivor: {survivor}");
    }
    if let Some(path) = &args.svg {
        Output::write_file(path, chart::kill_curve(&total, length)?.as_bytes())?;
    }
    Ok(if total.killed(0, length) >= GOAL { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

#[cfg(test)]
mod tests {
    use sr_spec::Spec;

    use super::{design::Level, *};

    /// The directed suite must reach its goal on a sample that has `least` mutants in all.
    fn assert_kills(study: &Study, mutants: u16, least: usize) {
        let (mut total, length) = (Score::default(), study.length());
        scores(study, mutants, 7).unwrap().into_iter().for_each(|score| total.add(score));
        assert!(total.kills.len() >= least, "only {} mutants", total.kills.len());
        assert!(total.killed(0, length) >= GOAL, "{:#?}", total.survivors);
        assert!(total.killed(0, 500) > total.killed(1, 500));
        assert!(total.killed(2, length) < GOAL, "the mutants are too easy to tell suites apart");
        assert!(chart::kill_curve(&total, length).unwrap().contains("<polyline"));
    }

    #[test]
    #[ignore = "needs yosys"]
    fn long_run_the_directed_suite_kills_a_seeded_sample_of_mutants() {
        assert_kills(&Study::of_converters().unwrap(), 80, 1000);
    }

    #[test]
    #[ignore = "needs yosys"]
    fn long_run_the_suite_kills_mutants_of_two_adders_and_an_fma() {
        assert_kills(&Study::of_arithmetic().unwrap(), 60, 300);
    }

    #[test]
    #[ignore = "needs yosys"]
    fn it_kills_every_mutant_of_a_fixed_point_rounder_and_a_dot_product() {
        for (subject, mutants) in [(FIXED_POINT, 100), (DOT, 30)] {
            for score in scores(&study_of(subject).unwrap(), mutants, 7).unwrap() {
                assert!(score.kills.len() > mutants.into(), "only {} mutants", score.kills.len());
                assert!(score.survivors.is_empty(), "{:#?}", score.survivors);
            }
        }
    }

    #[test]
    #[ignore = "needs yosys"]
    fn long_run_each_converter_is_proved_equal_to_the_generated_one_and_to_no_other() {
        let circuit = |design: Design, spec: &Spec| {
            design.mutate(spec, Level::Words, 1, 1).unwrap().original()
        };
        for Subject { design, spec, .. } in Study::of_converters().unwrap().0 {
            if design != Design::Generated {
                let specs = [spec.clone(), spec.with("flush", "inputs").unwrap()];
                let generated = specs.map(|spec| circuit(Design::Generated, &spec));
                let found = sat::differences(&circuit(design, &spec), &generated).unwrap();
                assert!(matches!(found[..], [None, Some(_)]), "{design:?} {spec}: {found:?}");
            }
        }
    }
}

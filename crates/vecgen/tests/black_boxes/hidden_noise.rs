//! A right rounder whose noise repeats, and what a report says of assumptions and of a pass.

use sr_check::statistics::{Finding, Verdict};
use sr_hw::Datapath;
use sr_spec::{Batch, Profile, Spec, Unit};

use crate::{
    Dice,
    hidden_faults::{default_run, verdict},
    spec,
    support::vecgen,
};

/// The verdict on `run`, with `word` of its index in place of each element's word.
fn with_words(spec: &Spec, run: &Batch, mut word: impl FnMut(usize) -> u32) -> Verdict {
    let mut run = run.clone();
    let (rows, r) = (run.len(), run.signature().named("r").unwrap());
    let columns = run.field_mut(r);
    for index in 0..rows * columns.len() {
        let lanes = columns.len();
        columns[index % lanes][index / lanes] = word(index);
    }
    Datapath::new(spec).fill(&mut run);
    verdict(spec, &run)
}

fn noise(bits: u32, count: usize) -> Vec<u32> {
    let mut dice = Dice::new(count as u64);
    (0..count).map(|_| dice.word(bits).low_u32()).collect()
}

#[test]
fn noise_that_repeats_is_named_whatever_it_does_to_the_frequencies() {
    let spec = spec("{to: bf16, bits: 16}");
    let (run, words) = (default_run(&spec, 0), noise(16, 1 << 18));
    for period in [16, 1000, 4096, 65_536, run.len() - 5000] {
        let verdict = with_words(&spec, &run, |index| words[index % period]);
        assert!(verdict.causes[0].contains(&format!("a period of {period} ")), "{verdict}");
        assert_eq!(verdict.summary.unwrap(), "its random words are not independent");
    }
    for group in [2, 8] {
        let verdict = with_words(&spec, &run, |index| words[index / group]);
        assert_eq!(
            verdict.causes,
            [format!("about {group} successive draws share each random word")],
            "{verdict}"
        );
    }
    let verdict = with_words(&spec, &run, |_| 0x6789);
    assert!(
        verdict.causes[0]
            .contains("a constant word: an input rounds away just if it lies over 0.60"),
        "{verdict}"
    );
}

#[test]
fn a_wrong_result_turns_no_other_test_off() {
    let (spec, words) = (spec("{to: e4m3, bits: 16}"), noise(16, 1 << 18));
    let mut run = default_run(&spec, 0);
    run.field_mut(1)[0].iter_mut().enumerate().for_each(|(index, r)| *r = words[index / 8]);
    Datapath::new(&spec.with("nan", "signed").unwrap()).fill(&mut run);
    let verdict = verdict(&spec, &run);
    assert!(matches!(verdict.findings[0], Finding::Result { .. }), "{verdict}");
    assert!(verdict.causes[0].contains("8 successive draws share"), "{verdict}");
}

#[test]
fn the_full_period_of_a_16_bit_lfsr_is_allowed_and_said() {
    let (spec, mut state) = (spec("{to: e4m3, bits: 16}"), 0xace1u32);
    let verdict = with_words(&spec, &default_run(&spec, 0), |_| {
        (0..16).for_each(|_| state = (state << 1 | (state & 0xd008).count_ones() & 1) & 0xffff);
        state
    });
    assert!(
        verdict.passed && verdict.to_string().contains("repeats after 65535 lines"),
        "{verdict}"
    );
}

#[test]
fn the_elements_of_a_block_need_words_of_their_own() {
    let spec = spec("{to: e2m1, block: 32, bits: 8}");
    let (run, words) = (default_run(&spec, 0), noise(8, 1 << 19));
    let cause = |word: &dyn Fn(usize) -> u32| with_words(&spec, &run, word).causes.concat();
    assert_eq!(cause(&|index| words[index / 32]), "all lanes share one random word");
    assert_eq!(
        cause(&|index| words[index % 1000]),
        "the noise repeats, with a period of 1000 elements"
    );
}

#[test]
fn a_lane_that_converts_its_neighbours_input_fails() {
    let spec = Profile::named("blackwell-bf16x2").unwrap().spec();
    let mut run = default_run(spec, 0);
    assert!(verdict(spec, &run).passed);
    let mut crossed = run.clone();
    crossed.field_mut(0)[1].copy_from_slice(&run.field(0)[0]);
    Datapath::new(spec).fill(&mut crossed);
    run.field_mut(2).clone_from_slice(crossed.field(2));
    assert_eq!(verdict(spec, &run).summary.unwrap(), "right, except for lane 1");
}

/// `SR_SEEDS=200` asks for more.
#[test]
#[ignore = "needs a few seconds"]
fn long_run_right_units_pass_whatever_the_seed() {
    let seeds: u64 = std::env::var("SR_SEEDS").map_or(15, |count| count.parse().unwrap());
    let units =
        ["{to: e4m3, bits: 16}", "{op: add, to: e5m2, bits: 4}", "{to: e2m1, block: 4, bits: 8}"];
    for spec in units.map(spec) {
        let run = default_run(&spec, 0);
        for seed in 0..seeds.div_ceil(units.len() as u64) {
            let mut dice = Dice::new(seed);
            let verdict = with_words(&spec, &run, |_| dice.below(1 << spec.bits()));
            assert!(verdict.passed, "seed {seed}: {verdict}");
        }
    }
}

#[test]
fn assumptions_and_any_zero_apply_and_are_printed() {
    let generate =
        "gen --to e5m2 --bits 4 --overflow saturate --suite probe --repeat 300 --format testfloat";
    let line = |line: &str| {
        let fields: Vec<_> = line.split(' ').collect();
        // It has no negative zero, and a NaN comes out as 1.
        let y = match fields[2] {
            "80" => "00",
            "7E" => "3C",
            y => y,
        };
        format!("x={} r={} y={y}\n", fields[0], fields[1])
    };
    let log: String = vecgen(generate, "").stdout.lines().map(line).collect();
    let check = |flags: &str| {
        vecgen(&format!("check --to e5m2 --bits 4 --overflow saturate --statistical {flags}"), &log)
    };
    check("").gives(1, "FAIL: right, except for NaN inputs and the sign of zero");
    check("--any-zero").gives(1, "would pass under --assume no-nan");
    let passed = check("--any-zero --assume no-nan");
    for words in ["assumed: no-nan (", "--any-zero", "could not have detected"] {
        passed.gives(0, words);
    }
    check("--assume 1e30..2e30 --assume no-overflow").gives(2, "leave no vector");

    for statistical in ["", "--statistical"] {
        let identify =
            |flags: &str| vecgen(&format!("identify --to e5m2 {statistical} {flags}"), &log);
        assert!(identify("--json").json()["closest"]["spec"].as_str().unwrap().contains("bits: 4"));
        let found = identify("--any-zero --assume no-nan");
        for words in ["bits: 4\n", "# assumed: no-nan", "# the signs of zeros"] {
            found.gives(0, words);
        }
        let scope = &identify("--any-zero --assume no-nan --json").json()["scope"];
        assert_eq!(
            (&scope["domain"]["assumptions"][0], &scope["comparison"]["any_zero"]),
            (&"no-nan".into(), &true.into())
        );
    }
    vecgen("identify --to e4m3 --assume finite", "3c00 38\n").gives(2, "give --from");
}

#[test]
fn a_block_is_checked_and_identified_from_its_log() {
    const PORTS: &str = "--to e2m1 --block 4";
    let generate = format!(
        "gen {PORTS} --bits 3 --scaling rceil --suite probe --repeat 600 --format testfloat"
    );
    let line = |line: &str| {
        let fields: Vec<_> = line.split(' ').collect();
        format!("x={} y={} scale={}\n", fields[0], fields[2], fields[3])
    };
    let log: String = vecgen(&generate, "").stdout.lines().map(line).collect();
    vecgen(&format!("check {PORTS} --bits 3 --scaling rceil --statistical"), &log).gives(0, "PASS");
    let found = vecgen(&format!("identify {PORTS} --statistical"), &log);
    found.gives(0, "scaling: rceil\nrule: sr\nbits: 3\n");
}

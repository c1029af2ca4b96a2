//! The model's two claims: that a bin is hit only where a fault would show, and that no vector at
//! all hits a bin that the candidates miss.

use proptest::{
    prelude::*,
    sample::select,
    test_runner::{Config, RngSeed},
};
use sr_ref::Reference;
use sr_spec::{Align, Batch, Flush, Overflow, Rule, Spec, Specials, Tininess, Word};

use super::{
    Converter,
    bins::{
        group::{Event, Place},
        instruction::Instruction,
    },
    fields,
};
use crate::plan::{Grader, Grading, Plan, Source, members, rounding::RoundingBin};

fn seeded(cases: u32) -> Config {
    let rng_seed = RngSeed::Fixed(4);
    Config { cases, rng_seed, max_shrink_iters: 0, failure_persistence: None, ..Config::default() }
}

fn targets() -> impl Strategy<Value = String> {
    let named = ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1", "e4m3fnuz", "e5m2fnuz"];
    let p3109 = (3..10, 1..8, select(&["se", "sf", "ue", "uf"][..]))
        .prop_map(|(width, precision, kind)| format!("binary{width}p{precision}{kind}"));
    let custom =
        (1..10u32, 0..23, -20..40, select(Specials::ALL)).prop_map(|(e, f, skew, specials)| {
            let (f, bias) = (if f % 2 == 0 { f / 4 } else { f }, (1 << (e - 1)) + skew);
            format!(
                "{{exponent-bits: {e}, fraction-bits: {f}, bias: {bias}, specials: {specials}}}"
            )
        });
    prop_oneof![2 => select(named.to_vec()).prop_map(String::from), 1 => p3109, 1 => custom]
}

/// One lane, with any value of any key.
fn specs(
    sources: &'static [&str],
    bits: impl Strategy<Value = u32>,
) -> impl Strategy<Value = Spec> {
    let rounding = (select(Rule::ALL), bits, select(Align::ALL), select(Tininess::ALL));
    let flush = prop_oneof![Just(Flush::None), select(Flush::ALL)];
    let nan = select(&["canonical", "signed", "payload", "0x1"][..]);
    let results = (select(Overflow::ALL), nan, flush, prop::bool::weighted(0.2));
    let keys = (select(sources), targets(), rounding, results);
    keys.prop_filter_map("no such spec", |(from, to, rounding, results)| {
        let ((rule, bits, align, tininess), (overflow, nan, flush, relu)) = (rounding, results);
        let yaml = format!(
            "{{from: {from}, to: {to}, rule: {rule}, bits: {bits}, align: {align}, \
             tininess: {tininess}, overflow: {overflow}, nan: {nan}, flush: {flush}, relu: {relu}}}"
        );
        yaml.parse().ok()
    })
}

/// `spec` in several lanes, every other one reversed, whose words start `stride` bits apart.
fn packed(spec: &Spec, lanes: u32, stride: u32) -> Spec {
    let wiring = |lane: u32| {
        let (low, high) = (lane * stride, lane * stride + spec.bits().max(1) - 1);
        if lane.is_multiple_of(2) { format!("r[{high}:{low}]") } else { format!("r[{low}:{high}]") }
    };
    spec.with("lanes", &(0..lanes).map(wiring).collect::<Vec<_>>().join(";")).unwrap()
}

fn directed(spec: &Spec) -> Vec<(Word, Word)> {
    let suite = Converter(spec).directed().first_inputs(&spec.signature(), u64::MAX);
    suite.rows().map(|row| fields::inputs(&row)).collect()
}

/// `vectors` must hit just the bins that are called reachable.
fn assert_hit_exactly(spec: &Spec, has_flags: bool, vectors: impl Iterator<Item = (Word, Word)>) {
    let mut batch = Batch::new(&spec.signature(), 0);
    vectors.for_each(|inputs| batch.push(&fields::row(batch.signature(), inputs)));
    let mut grading = Grading::new(Instruction::new(spec, has_flags));
    grading.record(&batch);
    assert_eq!(grading.unforeseen(), [""; 0], "{spec}");
    assert_eq!(grading.grade().holes.first(), None, "{spec}");
}

/// Runs every input with every word.
fn assert_reachable_is_exact(spec: &Spec, has_flags: bool) {
    let with_word = |r: u32| (0..1u32 << spec.x_bits()).map(move |x| (x.into(), r.into()));
    assert_hit_exactly(spec, has_flags, (0..1 << spec.r_bits()).flat_map(with_word));
}

fn assert_directed_closes(spec: &Spec, has_flags: bool) {
    let vectors = directed(spec);
    let limit = if spec.source().width() > 32 { 50_000 } else { 10_000 };
    assert!(spec.bits() > 24 || vectors.len() <= limit, "{} vectors for {spec}", vectors.len());
    assert_hit_exactly(spec, has_flags, vectors.into_iter());
}

#[test]
fn brute_force_hits_just_the_reachable_bins() {
    for yaml in [
        "{from: bf16, to: e2m1, bits: 2}",
        "{from: fp16, to: e4m3, rule: rne, overflow: saturate, tininess: after}",
        // Rounding shows above only one code of a range.
        "{from: fp16, to: e2m3, bits: 2, flush: outputs}",
        "{from: fp16, to: e4m3, rule: sr-c, bits: 2, relu: true}",
        // The word meets a subnormal input as it is stored.
        "{from: fp16, to: e5m2, bits: 2, align: source}",
    ] {
        assert_reachable_is_exact(&yaml.parse().unwrap(), true);
    }
}

#[test]
fn an_overflow_that_relu_hides_is_not_relied_on() {
    let spec = "{to: e5m2, rule: sr-compare, bits: 18, relu: true}".parse().unwrap();
    assert_directed_closes(&spec, false);
}

#[test]
fn brute_force_agrees_on_early_flushing_nan_on_overflow_and_narrow_sources() {
    for yaml in [
        "{from: fp16, to: e4m3, bits: 2, flush: outputs, flush-at: before}",
        "{from: fp16, to: e5m2, rule: rto, overflow: nan}",
        "{from: e4m3, to: e2m1, bits: 3}",
        "{from: e4m3fnuz, to: e3m2, bits: 2, rule: sr-c}",
        "{from: e2m3, to: e2m1, rule: rne}",
        "{from: e3m4, to: e4m3, bits: 4, nan: payload}",
        "{from: binary8p5ue, to: e5m2, bits: 2}",
        "{from: binary8p4se, to: e5m2, rule: rup}",
    ] {
        assert_reachable_is_exact(&yaml.parse().unwrap(), true);
    }
}

#[test]
fn long_run_the_directed_suite_closes_wide_sources_and_first_roundings() {
    for yaml in [
        "{from: binary64, to: binary32}",
        "{from: binary64, to: bf16, via: binary32, rule: rne}",
        "{from: binary64, to: e4m3, lanes: ['r[7:0]', 'r[4:11]']}",
        "{to: tf32, rule: rto}",
    ] {
        assert_directed_closes(&yaml.parse().unwrap(), true);
    }
    // Here the suite also hits bins that the survey misses, so only its holes are looked at.
    let spec = "{to: e4m3, via: fp16, bits: 4}".parse().unwrap();
    let (plan, signature) = (Converter(&spec), spec.signature());
    let mut grader = plan.grader(true);
    grader.record(&plan.directed().first_inputs(&signature, u64::MAX));
    let grade = grader.grade();
    assert_eq!(grade.holes.first(), None);
    assert!(grade.families.iter().any(|(name, _)| *name == "via"));
}

const SMALL: &[&str] = &["fp16", "bf16"];
const ANY: &[&str] = &["binary32", "binary32", "fp16", "bf16"];

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    #[ignore = "needs half a minute"]
    fn long_run_brute_force_agrees_on_random_specs(spec in specs(SMALL, 1..4u32), has_flags: bool) {
        assert_reachable_is_exact(&spec, has_flags);
    }

    #[test]
    fn the_directed_suite_closes_random_specs(
        spec in specs(ANY, prop_oneof![8 => 1..25u32, 1 => 25..257u32]),
        has_flags in prop::bool::weighted(0.7),
    ) {
        assert_directed_closes(&spec, has_flags);
    }
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn long_run_the_directed_suite_closes_random_instructions(
        spec in specs(ANY, 1..25u32), lanes in 2..9u32, stride in 0..30u32,
    ) {
        assert_directed_closes(&packed(&spec, lanes, stride), true);
    }

    /// The observer finds these bits by bisection and by arithmetic; here each is really flipped.
    #[test]
    fn a_bit_has_its_bin_just_when_flipping_it_shows(spec in specs(ANY, 1..33u32)) {
        let (instruction, reference) = (Instruction::new(&spec, true), Reference::new(&spec));
        for (x, r) in directed(&spec).into_iter().step_by(7) {
            let located = instruction.lane.locate(x.low_u64());
            let Some((binade, _)) = located.filter(|(binade, _)| binade.is_rounded()) else { continue };
            let hits = instruction.hits(x, r).0;
            let binned = |bins: [RoundingBin; 2]| -> Vec<u32> {
                let zone = Place::Zone(binade.zone);
                let hits = hits.iter().filter(|(group, _)| bins.map(Event::Rounding).contains(&group.event) && group.place == zone);
                members(hits.fold(Word::ZERO, |all, (_, members)| all | *members)).collect()
            };
            let shows = |a, b| reference.convert(a, b).unwrap().y != reference.convert(x, r).unwrap().y;
            let in_x = (0..binade.width as u32).filter(|&bit| shows(x ^ (Word::ONE << bit), r));
            let in_r = (0..spec.bits()).filter(|&bit| shows(x, r ^ (Word::ONE << bit)));
            prop_assert_eq!(binned([false, true].map(|is_one| RoundingBin::ValueBit { is_one })), in_x.collect::<Vec<_>>());
            prop_assert_eq!(binned([false, true].map(|is_one| RoundingBin::RandomBit { is_one })), in_r.collect::<Vec<_>>());
        }
    }
}

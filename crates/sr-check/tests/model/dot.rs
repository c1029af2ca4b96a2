//! Dot products: the back ends against the definition, and the definition against simpler units.

use proptest::{collection::vec, prelude::*, sample::select};
use sr_ref::Reference;
use sr_spec::{Batch, Format, Row, Rule, Spec, Unit, Word};

use crate::{
    fixed_point::{
        any_code_near, any_fixed, any_rounding, assert_back_ends_match, with_suited_keys,
    },
    operations::any_format,
    specs::{seeded, spec, telling_words},
};

fn any_dot() -> impl Strategy<Value = Spec> {
    let format = || prop_oneof![6 => any_format(), 1 => any_fixed(16)];
    let terms = prop_oneof![12 => 1..=5usize, 1 => 1..=64usize];
    let maybe = |chance, key: &'static str, value: BoxedStrategy<String>| {
        prop::option::weighted(chance, value.prop_map(move |value| format!("{key}: {value}")))
    };
    let number = |range: std::ops::Range<i32>| range.prop_map(|number| number.to_string()).boxed();
    let keys = vec![
        maybe(0.4, "group", number(1..5)),
        maybe(0.3, "product", format().boxed()),
        maybe(0.3, "via", format().boxed()),
        maybe(0.7, "via-rule", select(&Rule::EVERY[5..]).prop_map(|rule| rule.to_string()).boxed()),
        maybe(0.6, "window", prop_oneof![4 => number(1..30), 1 => number(1..257)].boxed()),
        maybe(0.3, "keep", number(1..30)),
        maybe(0.5, "zero-exponent", number(-140..10)),
        maybe(0.3, "zeros", Just("positive".to_owned()).boxed()),
        maybe(0.2, "c", Just("none".to_owned()).boxed()),
    ];
    (vec(format(), 4), terms, keys, any_rounding()).prop_filter_map(
        "impossible",
        |(formats, terms, keys, rounding)| {
            let [a, b, c, to] = &formats[..] else { unreachable!() };
            let ports = format!("op: dot, a: {a}, b: {b}, c: {c}, to: {to}, terms: {terms}");
            let keys: Vec<_> = keys.into_iter().flatten().collect();
            with_suited_keys(&ports, &format!("{}; {rounding}", keys.join("; ")))
        },
    )
}

fn next(state: &mut u64) -> u64 {
    *state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
    (*state ^ *state >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(29)
}

/// Terms near one exponent. Few rows have special values, and in some a pair cancels.
fn operands(spec: &Spec, state: &mut u64) -> Vec<u64> {
    let (target, formats, terms) = (spec.target(), spec.operands(), spec.terms());
    let [edge, spread, specials, cancels, ..] = next(state).to_le_bytes().map(i32::from);
    let result = [target.min_exponent(), target.least_exponent(), target.max_exponent(), 0, 3]
        [edge as usize % 5];
    let mut code = |format: Format, exponent: i32| loop {
        let below = next(state) % [1, 3, 8, 30][spread as usize % 4];
        let code = any_code_near(format, exponent - below as i32, next(state));
        if specials % 4 == 0 || format.split(code).value().is_finite() {
            return code;
        }
    };
    let mut codes: Vec<_> =
        (0..2 * terms).map(|index| code(formats[index / terms], result / 2)).collect();
    codes.extend(formats.get(2).map(|&format| code(format, result)));
    if cancels % 4 == 0 && terms > 1 {
        let a = formats[0].split(codes[0]);
        codes[1] = formats[0].code_of(!a.negative, formats[0].rank_of(codes[0]));
        codes[terms + 1] = codes[terms];
    }
    codes
}

fn row(spec: &Spec, codes: &[u64], words: &[Word]) -> Row {
    let mut row = Row::new(&spec.signature());
    spec.operand_lanes(0)
        .zip(codes)
        .for_each(|((field, lane), &code)| row.set_lane(field, lane, code.into()));
    for (lane, &word) in words.iter().enumerate().take(spec.word_count()) {
        row.set_lane(spec.operands().len(), lane, word);
    }
    row
}

fn any_words(count: usize, bits: u32, state: &mut u64) -> Vec<Word> {
    (0..count).map(|_| Word::from_limbs([(); 4].map(|()| next(state))).field(0, bits)).collect()
}

/// The result and the flags.
fn outputs(spec: &Spec, codes: &[u64], words: &[Word]) -> (u64, u32) {
    let row = Reference::new(spec).complete(&row(spec, codes, words));
    let y = row.signature().inputs().len();
    (row.word(y).low_u64(), row.word(y + 1).low_u32())
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_back_end_matches_the_definition(spec in any_dot(), mut state in any::<u64>()) {
        let (reference, mut want) = (Reference::new(&spec), Batch::new(&spec.signature(), 0));
        for _ in 0..16 {
            let codes = operands(&spec, &mut state);
            let earlier = any_words(spec.word_count().saturating_sub(1), spec.bits(), &mut state);
            for word in telling_words(&spec, &reference.respond_after(&codes, &earlier)) {
                want.push(&row(&spec, &codes, &[&earlier[..], &[word]].concat()));
            }
        }
        reference.fill(&mut want);
        assert_back_ends_match(&spec, &want);
        prop_assert_eq!(spec.to_string().parse::<Spec>().unwrap(), spec);
    }

    #[test]
    fn one_term_is_an_fma(formats in vec(any_format(), 5), via in 0..4, keys in any_rounding(), mut state in any::<u64>()) {
        let [a, b, c, to, first] = &formats[..] else { unreachable!() };
        let ports = format!("a: {a}, b: {b}, c: {c}, to: {to}, via: {}", if via == 0 { first } else { "none" });
        let dot = with_suited_keys(&format!("op: dot, terms: 1, {ports}"), &keys);
        let Some((dot, fma)) = dot.zip(with_suited_keys(&format!("op: fma, {ports}"), &keys)) else { return Ok(()) };
        for _ in 0..32 {
            let codes = operands(&dot, &mut state);
            let [of_dot, of_fma] = [&dot, &fma].map(|spec| Reference::new(spec).respond(&codes));
            for word in telling_words(&fma, &of_fma) {
                prop_assert_eq!(of_dot.at(word), of_fma.at(word), "{} {:x?}", dot, codes);
            }
        }
    }

    #[test]
    fn the_papers_inner_product_is_a_loop_of_mul_and_add(format in any_format(), terms in 1..6usize, keys in any_rounding(), mut state in any::<u64>()) {
        let keys = keys.replace("relu: true", "");
        let units = [format!("dot, terms: {terms}, group: 1, product: {format}"), "mul".into(), "add".into()];
        let [Some(dot), Some(mul), Some(add)] = units.map(|op| with_suited_keys(&format!("op: {op}, to: {format}"), &keys)) else { return Ok(()) };
        for _ in 0..8 {
            let (codes, words) = (operands(&dot, &mut state), any_words(2 * terms, dot.bits(), &mut state));
            let (mut sum, mut flags) = (codes[2 * terms], 0);
            for term in 0..terms {
                let (product, of_product) = outputs(&mul, &[codes[term], codes[terms + term]], &words[2 * term..]);
                let (total, of_sum) = outputs(&add, &[product, sum], &words[2 * term + 1..]);
                (sum, flags) = (total, flags | of_product | of_sum);
            }
            prop_assert_eq!(outputs(&dot, &codes, &words), (sum, flags), "{} {:x?}", dot, codes);
        }
    }
}

#[test]
fn stochastic_rounding_cannot_recover_what_the_window_cuts() {
    let threshold = |window| {
        let keys = format!("op: dot, terms: 1, to: fp16, bits: 24, window: {window}");
        // 2^−14 · 1 + 1
        Reference::new(&spec(&keys)).respond(&[0x0400, 0x3c00, 0x3c00]).threshold()
    };
    assert_eq!((threshold(14), threshold(15)), (None, Some(Word::from(0xf0_0000u32))));
}

//! Blocks: the datapath against the definition, and the definition against worked values and the
//! host's binary32.

use proptest::{collection::vec, prelude::*, sample::select};
use sr_hw::{Converter, Datapath};
use sr_ref::Reference;
use sr_spec::{
    Align, Batch, Flush, FlushAt, Format, Overflow, Profile, Role, Row, Rule, Scaling, Spec,
    Tininess, Unit, Word,
};

use crate::{
    operations::{any_format, code_near, datapath_gives},
    specs::{TARGETS, seeded, spec, telling_words},
};

/// Any valid spec with a scale.
fn any_block() -> impl Strategy<Value = Spec> {
    let source = prop_oneof![
        3 => select(&["binary32", "binary32", "bf16", "fp16", "binary64"][..]).prop_map(String::from),
        1 => any_format(),
    ];
    let size = prop_oneof![6 => 1..=5usize, 1 => select(&[16, 32, 64][..])];
    let unit =
        (select(Scaling::ALL), source, any_format(), size).prop_map(|(scaling, from, to, size)| {
            let to = if scaling.is_recipe() { "e2m1" } else { &to };
            let block = if size > 1 { format!(", block: {size}") } else { String::new() };
            format!("scaling: {scaling}, from: {from}, to: {to}{block}")
        });
    let word = prop_oneof![
        4 => (1..=24u32).prop_map(|bits| format!("bits: {bits}")),
        2 => (1..=24u32).prop_map(|bits| format!("bits: {bits}, sr-zero: signed")),
        1 => (1..=256u32).prop_map(|bits| format!("bits: {bits}")),
        1 => Just("operand-bits: 40, lanes: ['r[35:28]', 'r[0:3] r[11:8]']".to_owned()),
    ];
    let rounding = (select(Rule::EVERY), word, select(Align::ALL), select(Tininess::ALL));
    let nan = select(&["canonical", "signed", "payload", "0x1"][..]);
    let flush = prop_oneof![Just(Flush::None), select(Flush::ALL)];
    let results =
        (select(Overflow::ALL), nan, flush, select(FlushAt::ALL), prop::bool::weighted(0.1));
    (unit, rounding, results).prop_filter_map("an impossible spec", |(unit, rounding, results)| {
        let ((rule, word, align, tininess), (overflow, nan, flush, at, relu)) = (rounding, results);
        let keys = format!(
            "{{{unit}, rule: {rule}, {word}, align: {align}, tininess: {tininess}, \
             overflow: {overflow}, nan: {nan}, flush: {flush}, flush-at: {at}, relu: {relu}}}"
        );
        keys.parse().ok()
    })
}

fn mixed(dice: u64, salt: u64) -> u64 {
    let once =
        (dice ^ salt.wrapping_mul(0x9e37_79b9_7f4a_7c15)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (once ^ once >> 29).wrapping_mul(0x94d0_49bb_1331_11eb).rotate_left(32)
}

/// Elements that spread over the target's range below a maximum, which is often at an end of the
/// source's range; and an `amax` or a scale that suits them.
fn block(spec: &Spec, dice: u64) -> (Vec<u64>, u32) {
    let (source, target) = (spec.source(), spec.target());
    let [edge, offset, above, ..] = dice.to_le_bytes().map(i32::from);
    let top = match edge % 6 {
        0 => source.min_exponent() + offset % 24 - 4,
        1 => source.max_exponent() - offset % 3,
        2 => target.max_exponent() - 129 + offset % 5,
        3 => target.max_exponent() + 125 + offset % 5,
        _ => offset % 32 - 16,
    };
    let range = target.max_exponent() - target.least_exponent() + 4;
    let element = |lane: u64| {
        let (dice, depth) = (mixed(dice, lane + 1), (mixed(dice, lane + 100) >> 40) as i32);
        let depth = match depth % 4 {
            0 => 0,
            1 => target.max_exponent() - target.min_exponent() + depth / 4 % 3,
            _ => depth / 4 % range,
        };
        // Most blocks have no special element.
        code_near(source, top - depth, if edge < 200 { dice | 2 } else { dice })
    };
    let operand = match spec.scaling() {
        Some(Scaling::Given) => top - target.max_exponent() + above % 5 - 2,
        _ => top + above % 24 - 2,
    };
    let operand = code_near(Format::BINARY32, operand, mixed(dice, 0)) as u32;
    ((0..spec.lane_count() as u64).map(element).collect(), operand)
}

/// The blocks of `dice`, each word at a telling value, with the definition's outputs.
fn telling_batch(reference: &Reference, dice: &[u64]) -> Batch {
    let (spec, signature) = (reference.spec(), reference.signature());
    let mut batch = Batch::new(signature, 0);
    for &dice in dice {
        let ((x, operand), mut row) = (block(spec, dice), Row::new(signature));
        let scale = reference.scale(&x, operand);
        if spec.scaling().and_then(Scaling::operand).is_some() {
            row.set_word(1, operand.into());
        }
        for (lane, &code) in x.iter().enumerate() {
            row.set_lane(0, lane, code.into());
            let Some(r) = signature.with_role(Role::Random) else { continue };
            let words = telling_words(spec, &reference.respond_in_block(code, &scale));
            let word = words[mixed(dice, lane as u64 + 200) as usize % words.len()];
            let operand = spec.operand_of(lane);
            row.set_lane(r, operand, spec.with_lane_word(row.lane(r, operand), lane, word));
        }
        batch.push(&row);
    }
    reference.fill(&mut batch);
    batch
}

/// A recipe on the host's binary32: the scale before its cast, and an element as a function of S.
fn on_the_host(scaling: Scaling, a: f32, b: f32) -> (f32, impl Fn(f32, f32) -> f32) {
    let (g, d) = ((2688.0 / a).min(f32::MAX), a / 2688.0);
    let scale = match scaling {
        Scaling::Te => b * (g * (1.0 / 6.0)),
        Scaling::Torchao => (b / 6.0 / d).max(0.015625),
        _ if b / (6.0 * d) == 0.0 => 1.0,
        _ => (b / (6.0 * d)).max(0.001953125),
    };
    (scale.min(448.0), move |x: f32, s: f32| match scaling {
        Scaling::Te => x * (1.0 / (s * (1.0 / g))).min(f32::MAX),
        Scaling::Torchao => x * (1.0 / d / s),
        _ => x / (s * d),
    })
}

proptest! {
    #![proptest_config(seeded(1200))]

    #[test]
    fn every_reading_matches_the_definition(spec in any_block(), dice in vec(any::<u64>(), 83)) {
        let expected = telling_batch(&Reference::new(&spec), &dice);
        datapath_gives(&spec, &expected)?;
        if spec.lane_count() < 4 {
            let (row, fields) = (expected.row(0), expected.signature().fields().len());
            let traced = Datapath::new(&spec).trace(&row).outcome();
            let due = (row.word(expected.signature().inputs().len()), row.word(fields - 1));
            prop_assert_eq!((traced.y, traced.flags.bits().into()), due, "{}", spec);
        }
        prop_assert_eq!(spec.to_string().parse(), Ok(spec.clone()));
        prop_assert_eq!(spec.draft().finish(), Ok(spec));
    }

    /// These have loops of their own, which a random spec seldom reaches.
    #[test]
    fn usual_blocks_match_the_definition(scaling in select(Scaling::ALL), to in select(&TARGETS[2..]), bits in 0..=24, dice in vec(any::<u64>(), 83)) {
        let to = if scaling.is_recipe() { "e2m1" } else { to };
        let word = if bits % 3 == 0 { "rule: rne".to_owned() } else { format!("bits: {bits}") };
        let spec = spec(&format!("to: {to}, block: 4, scaling: {scaling}, {word}"));
        datapath_gives(&spec, &telling_batch(&Reference::new(&spec), &dice))?;
    }

    #[test]
    fn a_recipe_computes_as_the_host_does(scaling in select(&Scaling::ALL[5..]), dice in vec(any::<u64>(), 20)) {
        let unit = spec(&format!("to: e2m1, block: 4, scaling: {scaling}, rule: rne"));
        let (reference, cast) = (Reference::new(&unit), Reference::new(&spec("to: e4m3, rule: rne")));
        for (x, amax) in dice.into_iter().map(|dice| block(&unit, dice)) {
            let (a, scale) = (f32::from_bits(amax).abs(), reference.scale(&x, amax));
            let values: Vec<_> = x.iter().map(|&code| f32::from_bits(code as u32)).collect();
            prop_assert_eq!(scale.is_nan(), !a.is_finite() || values.iter().any(|it| !it.is_finite()));
            if scale.is_nan() || a / 2688.0 == 0.0 {
                continue;
            }
            let (ideal, element) = on_the_host(scaling, a, values.iter().fold(0.0, |b, x| x.abs().max(b)));
            prop_assert_eq!(cast.convert(ideal.to_bits(), 0u32)?.y, scale.code().into());
            for (&code, value) in x.iter().zip(values).filter(|(_, value)| *value != 0.0) {
                let due = element(value, Format::E4M3.decode(scale.code()) as f32);
                prop_assert_eq!(reference.scaled(code, &scale), sr_ref::BigRational::from_float(due));
            }
        }
    }
}

/// Holds both models to a whole vector, given as hex fields.
pub fn assert_gives(spec: &Spec, vector: &str) {
    let mut row = Row::new(&spec.signature());
    for (field, digits) in vector.split(' ').take(spec.signature().inputs().len()).enumerate() {
        let part = |digits| Word::from_hex(str::from_utf8(digits).unwrap()).unwrap().low_u32();
        row.set_parts(field, &digits.as_bytes().rchunks(8).map(part).collect::<Vec<_>>());
    }
    for result in [Reference::new(spec).complete(&row), Datapath::new(spec).complete(&row)] {
        assert_eq!(result.to_string()[..vector.len()], *vector, "{spec}");
    }
}

#[test]
fn worked_values() {
    for (keys, vector) in [
        // 2.7 is 5.4 under the scale 1/2, and 7 saturates under the scale 1.
        ("scaling: floor", "3f800000402ccccd 47 7e 01"),
        ("scaling: floor", "bf80000040e00000 a7 7f 05"),
        ("scaling: ceil", "3f80000040800000 26 7f 00"),
        ("scaling: ceil", "3f80000040800001 14 80 01"),
        ("scaling: even", "3f80000040dfffff 27 7f 01"),
        ("scaling: even", "3f80000040e00000 16 80 01"),
        ("scaling: even", "000000007f7fffff 06 fd 01"),
        ("scaling: rceil", "3f80000040c00000 27 7f 00"),
        ("scaling: rceil", "3f80000040c00001 15 80 01"),
        ("scaling: rceil", "0000000001400001 05 01 01"),
        ("scaling: floor", "0000000040ffffff 07 7f 05"),
        // The scale 00 is 2^−127, and no zero.
        ("scaling: floor", "8000000000400000 82 00 00"),
        ("scaling: ceil", "8000000000000000 80 00 00"),
        ("scaling: floor", "7fc00000bf800000 00 ff 00"),
        ("scaling: floor", "ff8000003f800000 00 ff 10"),
        ("scaling: floor, from: fp16", "00018003 4f 66 00"),
        ("scaling: floor, from: binary64", "3ff00000000000007fe0000000000000 07 fe 07"),
        ("scaling: given", "40000000c0800000 c07fffff 2c 00"),
        ("scaling: given, nan: signed", "40000000c0800000 7f800000 7f 10"),
        ("scaling: te", "8000000040c00000 40c00000 07 7e 00"),
        ("scaling: torchao", "8000000040c00000 40c00000 87 7e"),
        ("scaling: te", "8000000000000000 00000000 00 00 00"),
        ("scaling: torchao", "8000000000000000 00000000 80 08 00"),
        ("scaling: modelopt", "8000000000000000 00000000 00 38 00"),
        ("scaling: te", "3f8000003f800000 7f800000 00 7f 00"),
        ("scaling: modelopt", "7f8000003f800000 3f800000 00 7f 10"),
    ] {
        assert_gives(&spec(&format!("to: e2m1, block: 2, rule: rne, {keys}")), vector);
    }
}

#[test]
fn a_short_wiring_repeats_over_further_operands() {
    let te = Profile::named("nvfp4-te").unwrap().spec();
    let widths: Vec<_> =
        te.signature().fields().iter().map(|it| (it.name().to_owned(), it.bits())).collect();
    let due = [("x", 512), ("amax", 32), ("r", 128), ("y", 64), ("scale", 8), ("flags", 5)];
    assert_eq!(widths, due.map(|(name, bits)| (name.to_owned(), bits)));
    // 5 lies halfway from 4 to 6. Elements 0 and 2 take the low half of an operand each.
    let pairs = spec("to: e2m1, block: 4, lanes: ['r[1:0]', 'r[3:2]']");
    assert_gives(&pairs, &format!("{} 82 7667 7f 01", "40a00000".repeat(4)));
}

#[test]
fn a_converter_refuses_a_block() {
    for keys in ["block: 2", "scaling: given", "block: 16, scaling: te"] {
        let spec = spec(&format!("to: e2m1, rule: rne, {keys}"));
        let converter = Converter::new(&spec);
        assert!(converter.convert(1u32, 0u32).is_err() && converter.trace(1u32, 0u32).is_err());
        assert!(converter.convert_slice(&[1], &[], &mut [0u8], None).is_err());
        assert!(converter.convert_seeded(&[1], 0, 0, &mut [0u8], None).is_err());
        assert!(!converter.takes_slices() && Reference::new(&spec).convert(1u32, 0u32).is_err());
    }
}

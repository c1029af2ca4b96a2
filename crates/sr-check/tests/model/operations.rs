//! Every operation, source and key: the back ends against the definition, and the
//! definition against plain rationals and worked values.

use proptest::{collection::vec, prelude::*, sample::select};
use sr_hw::{Converter, Datapath, InstructionSet};
use sr_ref::{BigRational, Reference};
use sr_spec::{
    Align, Batch, Class, Flush, FlushAt, Format, Op, Overflow, Row, Rule, Spec, Tininess, Unit,
    Word,
};

use crate::specs::{seeded, spec, telling_words};

pub fn any_format() -> impl Strategy<Value = String> {
    let named: Vec<_> = Format::named().map(|format| format.to_string()).collect();
    let p3109 = (3..=9u32, 1..=6u32, select(&["se", "sf", "ue", "uf"][..]))
        .prop_map(|(width, precision, kind)| format!("binary{width}p{precision}{kind}"));
    let custom = (2..=10, 1..23, -20..200).prop_map(|(exponent, fraction, bias)| {
        format!("{{exponent-bits: {exponent}, fraction-bits: {fraction}, bias: {bias}}}")
    });
    prop_oneof![6 => select(named), 2 => p3109, 1 => custom]
}

/// Any valid spec of one lane.
pub fn any_unit() -> impl Strategy<Value = Spec> {
    let formats = (vec(any_format(), 5), any::<bool>(), 0..4, prop::option::weighted(0.3, 1..40));
    let operation =
        (select(Op::ALL), formats).prop_map(|(op, (formats, is_mixed, dice, window))| {
            let mut keys = format!("op: {op}, to: {}", formats[0]);
            match op {
                Op::Convert if is_mixed => keys += &format!(", from: {}", formats[1]),
                Op::Convert => keys += ", from: binary64",
                _ if is_mixed => (op.operands().iter().zip(&formats[1..]))
                    .for_each(|(name, format)| keys += &format!(", {name}: {format}")),
                _ => {}
            }
            if dice == 0 {
                keys += &format!(", via: {}", formats[4]);
            }
            match window.filter(|_| matches!(op, Op::Add | Op::Sub)) {
                Some(places) => format!("{keys}, window: {places}"),
                None => keys,
            }
        });
    let bits = prop_oneof![3 => 1..=18u32, 2 => 1..=50u32, 1 => 1..=256u32];
    let rounding = (select(Rule::EVERY), bits, select(Align::ALL), select(Tininess::ALL));
    let nan = select(&["canonical", "signed", "payload", "0x1"][..]);
    let flush = prop_oneof![Just(Flush::None), select(Flush::ALL)];
    let results = (select(Overflow::ALL), nan, flush, select(FlushAt::ALL), 0..8);
    (operation, rounding, results).prop_filter_map(
        "an impossible spec",
        |(op, rounding, results)| {
            let ((rule, bits, align, tininess), (overflow, nan, flush, at, relu)) =
                (rounding, results);
            let keys = format!(
                "{{{op}, rule: {rule}, bits: {bits}, align: {align}, tininess: {tininess}, \
             overflow: {overflow}, nan: {nan}, flush: {flush}, flush-at: {at}, relu: {}}}",
                relu == 0
            );
            keys.parse().ok()
        },
    )
}

/// A code near 2^`exponent`, often with long runs of ones or zeros; or a special one.
pub fn code_near(format: Format, exponent: i32, dice: u64) -> u64 {
    let [kind, shape, length, ..] = dice.to_le_bytes().map(u32::from);
    let (noise, run) = (dice.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 8, length % format.precision());
    let fraction =
        [noise << run, !(noise % (1 << run)), noise % (1 << run), u64::MAX << run, noise];
    let top = (1 << format.exponent_bits()) - 1;
    let field = match kind % 16 {
        0 => 0,
        1 => top,
        _ => (exponent + format.bias()).clamp(0, top),
    };
    let sign = if kind >= 128 { format.sign_bit() } else { 0 };
    let fraction = fraction[shape as usize % 5] % (1 << format.fraction_bits());
    sign | (field as u64) << format.fraction_bits() | fraction
}

/// Operands whose result often lies at an edge of the target's range, and whose terms often cancel.
fn operands(spec: &Spec, [plan, a, b, c]: [u64; 4]) -> Vec<u64> {
    let (target, formats) = (spec.target(), spec.operands());
    let [edge, offset, spread, gap, share, ..] = plan.to_le_bytes().map(i32::from);
    let result = match edge % 5 {
        0 => target.min_exponent() + 1 - offset % 3,
        1 => target.least_exponent() + 2 - offset % 5,
        2 => target.max_exponent() + 1 - offset % 3,
        _ => offset % 16 - 8,
    };
    let reach = (target.precision() + spec.bits() + 30) as i32;
    let other = result + [gap % 3 - 1, -(gap % reach), gap % reach][spread as usize % 3];
    let first = result / 2 + share % 9 - 4;
    let exponents = match spec.op() {
        Op::Mul | Op::Fma => [first, result - first, other],
        _ => [result, other, 0],
    };
    let mut codes: Vec<_> = (formats.iter().zip(exponents).zip([a, b, c]))
        .map(|((&format, exponent), dice)| code_near(format, exponent, dice))
        .collect();
    if spec.op().is_sum() && spread >= 200 {
        // The last term is the other one's negation, to within a few places.
        let last = codes.len() - 1;
        let parts = |index: usize| formats[index].split(codes[index]).value();
        let value = if spec.op() == Op::Fma { parts(0) * parts(1) } else { parts(0) };
        if let Ok(rounder) = format!("{{from: binary64, to: {}, rule: rne}}", formats[last]).parse()
        {
            let value = if spec.op() == Op::Sub { value } else { -value };
            let near = Reference::new(&rounder).respond(&[value.to_bits()]).at(Word::ZERO).y;
            codes[last] = near.low_u64() ^ (share % 4) as u64;
        }
    }
    codes
}

fn row(spec: &Spec, operands: &[u64], word: Word) -> Row {
    let mut row = Row::new(&spec.signature());
    operands.iter().enumerate().for_each(|(field, &code)| row.set_word(field, code.into()));
    if spec.bits() > 0 {
        row.set_word(operands.len(), word);
    }
    row
}

/// The inputs of `dice`, at the words that tell most, with the definition's outputs.
pub fn telling_batch(reference: &Reference, dice: &[[u64; 4]]) -> Batch {
    let (spec, mut batch) = (reference.spec(), Batch::new(reference.signature(), 0));
    for &dice in dice {
        let operands = operands(spec, dice);
        let words = telling_words(spec, &reference.respond(&operands));
        words.into_iter().for_each(|word| batch.push(&row(spec, &operands, word)));
    }
    reference.fill(&mut batch);
    batch
}

/// Holds the datapath, on each instruction set, to the outputs in `expected`.
pub fn datapath_gives(spec: &Spec, expected: &Batch) -> Result<(), TestCaseError> {
    for instruction_set in InstructionSet::available() {
        let datapath = Datapath::new(spec).with_instruction_set(instruction_set);
        for with_flags in [true, false] {
            let mut batch = expected.clone();
            let outputs = batch.split().1;
            let results = outputs.len() - usize::from(!with_flags);
            outputs[..results].iter_mut().for_each(|column| column.fill(0x55));
            match with_flags {
                true => datapath.fill(&mut batch),
                false => datapath.fill_without_flags(&mut batch),
            }
            if batch != *expected {
                let wrong = batch.rows().zip(expected.rows()).find(|(got, due)| got != due);
                prop_assert_eq!(wrong, None, "{} on {}", spec, instruction_set);
            }
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(seeded(2500))]

    #[test]
    fn every_reading_matches_the_definition(spec in any_unit(), dice in vec(any::<[u64; 4]>(), 80)) {
        let expected = telling_batch(&Reference::new(&spec), &dice);
        datapath_gives(&spec, &expected)?;
        let (row, y) = (expected.row(2), expected.signature().inputs().len());
        let traced = Datapath::new(&spec).trace(&row).outcome();
        prop_assert_eq!((traced.y, traced.flags.bits().into()), (row.word(y), row.word(y + 1)), "{}", spec);
        prop_assert_eq!(spec.to_string().parse(), Ok(spec));
    }

    /// These have loops of their own, which a random spec seldom reaches.
    #[test]
    fn fp16_operations_match_the_definition(op in select(&Op::ALL[1..]), bits in 1..=20, dice in vec(any::<[u64; 4]>(), 80)) {
        let spec = spec(&format!("op: {op}, to: fp16, bits: {bits}"));
        datapath_gives(&spec, &telling_batch(&Reference::new(&spec), &dice))?;
    }

    /// This also holds the stand-in for a long sum to the sum itself.
    #[test]
    fn an_operation_rounds_as_its_rational_result_does(spec in any_unit(), dice in vec(any::<[u64; 4]>(), 3)) {
        let reference = Reference::new(&spec);
        for operands in dice.into_iter().map(|dice| operands(&spec, dice)) {
            let value = |(&code, format): (&u64, &Format)| {
                let parts = format.split(code);
                let is_plain = parts.class == Class::Normal || !spec.flush().inputs();
                let value = BigRational::from_float(parts.value());
                value.filter(|_| is_plain && spec.window().is_none())
            };
            let values: Option<Vec<_>> = operands.iter().zip(spec.operands()).map(value).collect();
            let exact = match (spec.op(), values.as_deref()) {
                (Op::Convert, Some([x])) => x.clone(),
                (Op::Add, Some([a, b])) => a + b,
                (Op::Sub, Some([a, b])) => a - b,
                (Op::Mul, Some([a, b])) => a * b,
                (Op::Fma, Some([a, b, c])) => a * b + c,
                _ => continue,
            };
            prop_assert_eq!(reference.exact(&operands), Some(exact.clone()));
            let response = reference.respond(&operands);
            // A rational has no −0.
            for word in telling_words(&spec, &response).into_iter().filter(|_| exact != BigRational::default()) {
                prop_assert_eq!(reference.round(&exact, word)?, response.at(word), "{} {:x?}", spec, operands);
            }
        }
    }
}

#[test]
fn worked_values() {
    for (keys, vector) in [
        // Bits below the word still borrow from it.
        ("op: add, to: fp16, bits: 4", "3c00 8001 0 3bff 01"),
        ("op: add, to: fp16, bits: 4", "3c00 8001 1 3c00 01"),
        ("op: add, to: fp16, bits: 4, window: 15", "3c00 8001 0 3c00 00"),
        ("op: add, to: fp16, bits: 4, window: 25", "3c00 8001 0 3bff 01"),
        ("op: add, to: fp16, bits: 4, window: 24", "3c00 8001 0 3c00 00"),
        // 1 + 2^−24 is a tie in binary32, which goes to 1.
        ("op: add, to: fp16, rule: rup", "3c00 0001 3c01 01"),
        ("op: add, to: fp16, rule: rup, via: binary32", "3c00 0001 3c00 01"),
        ("op: add, to: fp16, rule: rne", "c000 4000 0000 00"),
        ("op: add, to: fp16, rule: rdn", "c000 4000 8000 00"),
        ("op: add, to: fp16, rule: rdn, via: binary32", "c000 4000 8000 00"),
        ("op: add, to: fp16, rule: rne", "8000 8000 8000 00"),
        ("op: sub, to: fp16, rule: rne", "8000 0000 8000 00"),
        ("op: sub, to: fp16, rule: rne", "7c00 7c00 7e00 10"),
        ("op: sub, to: fp16, rule: rne, nan: payload", "3c00 fc01 fe01 10"),
        ("op: add, to: e4m3, rule: rne", "7f 38 7f 00"),
        ("op: mul, to: binary32, rule: rne", "00800000 3f7fffff 00800000 03"),
        ("op: mul, to: binary32, rule: rdn", "00000000 3a2b48ef 00000000 00"),
        ("op: mul, to: binary32, rule: rne", "00000000 998a3664 80000000 00"),
        ("op: fma, to: fp16, rule: rne", "0000 7c00 7e00 7e00 10"),
        ("op: fma, to: fp16, rule: rne", "7e00 7c00 fc00 7e00 00"),
        ("op: fma, to: fp16, a: e4m3, b: e4m3, rule: rne", "7e 38 3c00 5f04 00"),
        ("from: binary64, to: binary32, rule: rto", "3ff0000000000001 3f800001 01"),
        ("from: binary64, to: binary32, rule: rto", "47f0000000000000 7f7fffff 05"),
        ("from: e4m3, to: e2m1, rule: rne", "7f 7 10"),
        ("to: tf32, rule: rne", "3f801001 1fc01 01"),
        ("to: e3m4, rule: rne", "41780000 6f 00"),
        ("to: e5m2, rule: rne, flush: outputs", "387fffff 04 03"),
        ("to: e5m2, rule: rne, flush: outputs, flush-at: before", "387fffff 00 03"),
        ("to: binary8p4sf, rule: rne, overflow: nan", "43800000 80 05"),
        ("to: binary8p4sf, rule: rtz, overflow: nan", "43800000 7f 05"),
        ("to: fp16, rule: rtz, overflow: nan", "7f800000 7e00 10"),
    ] {
        let spec = spec(keys);
        let mut row = Row::new(&spec.signature());
        for (field, digits) in vector.split(' ').take(spec.signature().inputs().len()).enumerate() {
            row.set_word(field, Word::from_hex(digits).unwrap());
        }
        assert_eq!(Reference::new(&spec).complete(&row).to_string(), vector, "{keys}");
        assert_eq!(Datapath::new(&spec).complete(&row).to_string(), vector, "{keys}");
    }
}

#[test]
fn a_converter_refuses_another_unit() {
    let spec = spec("op: add, to: fp16, rule: rne");
    let converter = Converter::new(&spec);
    assert!(converter.convert(1u32, 0u32).unwrap_err().to_string().contains("no plain conversion"));
    assert!(converter.convert_slice(&[1], &[], &mut [0u16], None).is_err());
    assert!(!converter.takes_slices() && Reference::new(&spec).convert(1u32, 0u32).is_err());
}

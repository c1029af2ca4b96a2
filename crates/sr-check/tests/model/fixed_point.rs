//! Fixed point: the definition against plain rationals, and the back ends against the definition.

use num_traits::{One, Signed, ToPrimitive, Zero};
use proptest::{collection::vec, prelude::*, sample::select};
use sr_hw::Datapath;
use sr_ref::{BigRational, Reference};
use sr_spec::{Batch, Flags, Format, Op, Overflow, RoundOn, Row, Rule, Spec, Unit, Word};

use crate::{
    operations::{any_format, code_near, datapath_gives},
    specs::{seeded, spec, telling_words},
};

pub fn any_fixed(max_width: u32) -> impl Strategy<Value = String> {
    let width = prop_oneof![3 => 2..=9u32, 2 => 2..=max_width, 1 => Just(max_width)];
    let places = prop_oneof![2 => Just(0), 5 => 0..=12u32, 2 => 0..=40u32, 1 => 0..=127u32];
    (select(&["sfix", "sfix", "ufix"][..]), width, places)
        .prop_map(|(sign, width, places)| format!("{sign}{width}_En{places}"))
}

/// The keys that say how a result is rounded. Some suit only one kind of target.
pub fn any_rounding() -> impl Strategy<Value = String> {
    let bits = prop_oneof![4 => 1..=18u32, 2 => 1..=50u32, 1 => 1..=256u32];
    let rule = prop_oneof![select(&Rule::ALL[..5]), select(Rule::EVERY)];
    let others = [
        "round-on: value",
        "round-on: magnitude",
        "narrow-range: true",
        "relu: true",
        "nan: 0x1",
        "nan: signed",
        "nan: payload",
        "flush: inputs",
        "flush: both",
        "flush-at: before",
        "align: source",
        "tininess: after",
    ];
    let others = prop::sample::subsequence(others.to_vec(), 0..=3);
    (rule, bits, select(Overflow::EVERY), others).prop_map(|(rule, bits, overflow, others)| {
        format!("rule: {rule}; bits: {bits}; overflow: {overflow}; {}", others.join("; "))
    })
}

/// The spec of `ports`, with each of the `keys` that suits it.
pub fn with_suited_keys(ports: &str, keys: &str) -> Option<Spec> {
    let mut draft = sr_spec::Draft::from_yaml(&format!("{{{ports}, bits: 1}}"), "test").ok()?;
    for (key, value) in keys.split("; ").filter_map(|entry| entry.split_once(": ")) {
        let mut tried = draft.clone();
        if tried.set(key, value).is_ok() && tried.finish().is_ok() {
            draft = tried;
        }
    }
    draft.finish().ok()
}

/// A conversion or an operation, mostly with some fixed-point format in it.
fn any_unit() -> impl Strategy<Value = Spec> {
    let result = || prop_oneof![3 => any_fixed(32), 1 => any_format()];
    let operand = || prop_oneof![2 => any_fixed(64), 1 => any_format()];
    let ports =
        (select(Op::ALL), result(), vec(operand(), 3), prop::option::weighted(0.15, result()));
    (ports, any_rounding()).prop_filter_map("impossible", |((op, to, operands, via), keys)| {
        let mut ports = format!("op: {op}, to: {to}, via: {}", via.as_deref().unwrap_or("none"));
        for (name, format) in op.operands().iter().zip(operands) {
            ports += &format!(", {}: {format}", name.replace('x', "from"));
        }
        with_suited_keys(&ports, &keys)
    })
}

/// A code near ±2^`exponent`, or at an end of the range.
pub fn any_code_near(format: Format, exponent: i32, dice: u64) -> u64 {
    if !format.is_fixed() {
        return code_near(format, exponent, dice);
    }
    let [kind, shape, length, ..] = dice.to_le_bytes().map(u32::from);
    let lead = (exponent - format.least_exponent()).clamp(0, format.precision() as i32 - 1) as u32;
    let (noise, run) = (dice.wrapping_mul(0x9e37_79b9_7f4a_7c15), length % (lead + 1));
    let fractions =
        [noise << run, !(noise % (1 << run)), noise % (1 << run), u64::MAX << run, noise];
    let negative = kind >= 128 && format.is_signed();
    let rank = match kind % 16 {
        0 => 0,
        1 => format.max_rank(negative),
        _ => 1 << lead | (fractions[shape as usize % 5] % (1 << lead)),
    };
    format.code_of(negative, rank)
}

/// Operands whose result lies near the target's last place, near the end of its range, or between.
fn operands(spec: &Spec, dice: [u64; 4]) -> Vec<u64> {
    let (target, [edge, offset, gap, share, ..]) =
        (spec.target(), dice[3].to_le_bytes().map(i32::from));
    let result = match edge % 4 {
        0 => target.least_exponent() + 2 - offset % 12,
        1 => target.max_exponent() + 2 - offset % 3,
        2 => target.max_exponent() + offset % 70,
        _ => target.max_exponent() - offset % target.precision() as i32,
    };
    let first = result / 2 + share % 9 - 4;
    let exponents = match spec.op() {
        Op::Mul | Op::Fma => [first, result - first, result - gap % 40],
        _ => [result, result - gap % 40 * (share % 2), 0],
    };
    let formats = spec.operands().iter().zip(exponents).zip(dice);
    formats.map(|((&format, exponent), dice)| any_code_near(format, exponent, dice)).collect()
}

/// Every instruction set, a lone vector and a trace all give the outputs that `want` has.
pub fn assert_back_ends_match(spec: &Spec, want: &Batch) {
    datapath_gives(spec, want).unwrap();
    let (datapath, y) = (Datapath::new(spec), want.signature().inputs().len());
    for row in want.rows().step_by(want.len().div_ceil(2)) {
        assert_eq!(datapath.complete(&row), row, "{spec}, alone");
        let traced = datapath.trace(&row).outcome();
        let outputs = (row.word(y), row.word(y + 1));
        assert_eq!((traced.y, traced.flags.bits().into()), outputs, "{spec}, traced: {row}");
    }
}

fn power(exponent: i32) -> BigRational {
    BigRational::from_integer(2.into()).pow(exponent)
}

/// The rules and the range as the manual words them, with nothing taken from `sr-ref`.
fn by_the_manual(spec: &Spec, x: &BigRational, word: Word) -> (u32, Flags) {
    let (target, r) = (spec.target(), spec.bits() as i32);
    let word = BigRational::from_integer(word.to_string().parse().unwrap());
    let is_turned =
        x.is_negative() && spec.rule().is_stochastic() && spec.round_on() == RoundOn::Magnitude;
    let in_ulps = if is_turned { -x } else { x.clone() } / power(target.least_exponent());
    let (lo, place, half) = (in_ulps.floor(), &in_ulps - in_ulps.floor(), power(-1));
    let is_odd = |whole: &BigRational| !(whole / power(1)).is_integer();
    let to_nearest = |value: &BigRational, tie_goes_up: bool| {
        let rest = value - value.floor();
        rest > half || (rest == half && tie_goes_up)
    };
    let (scaled, inexact) = (&place * power(r), !place.is_zero());
    let goes_up = match spec.rule() {
        Rule::Sr => scaled.floor() + &word >= power(r),
        Rule::SrB => {
            (&scaled * power(1)).floor() + &word * power(1) + BigRational::one() >= power(r + 1)
        }
        Rule::SrC => {
            let step = i32::from(to_nearest(&scaled, is_odd(&scaled.floor())));
            scaled.floor() + BigRational::from_integer(step.into()) + &word >= power(r)
        }
        Rule::SrCompare => word < scaled.floor(),
        Rule::SrEqual => inexact && word >= power(r - 1),
        Rule::Rne => to_nearest(&place, is_odd(&lo)),
        Rule::Rna => to_nearest(&place, x.is_positive()),
        Rule::Rnu => to_nearest(&place, true),
        Rule::Rnz => to_nearest(&place, x.is_negative()),
        Rule::Rtz => inexact && x.is_negative(),
        Rule::Rup => inexact,
        Rule::Rdn => false,
        Rule::Rto => inexact && !is_odd(&lo),
        rule => panic!("{rule}"),
    };
    let whole = if goes_up { lo + BigRational::one() } else { lo };
    let rounded = if is_turned { -whole } else { whole }.to_integer();
    let max = target.max_magnitude() as i64;
    let min = if target.is_signed() { -max - 1 + i64::from(spec.narrow_range()) } else { 0 };
    let clamped = rounded.clone().clamp(min.into(), max.into());
    let (result, flags) = match spec.overflow() {
        _ if clamped == rounded => (rounded, if inexact { Flags::INEXACT } else { Flags::empty() }),
        Overflow::Ieee => (clamped, Flags::INVALID),
        Overflow::Wrap => (rounded, Flags::OVERFLOW | Flags::INEXACT),
        _ => (clamped, Flags::OVERFLOW | Flags::INEXACT),
    };
    let code =
        (result % (1i64 << target.width())).to_i64().unwrap().rem_euclid(1 << target.width());
    let is_cleared = spec.relu() && target.is_negative(code as u32);
    (if is_cleared { 0 } else { code as u32 }, flags)
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn the_models_agree_with_each_other_and_the_manual(spec in any_unit(), dice in vec(any::<[u64; 4]>(), 16)) {
        let (reference, signature) = (Reference::new(&spec), spec.signature());
        let mut want = Batch::new(&signature, 0);
        for dice in dice {
            let operands = operands(&spec, dice);
            let response = reference.respond(&operands);
            let is_plain = spec.target().is_fixed() && spec.via().is_none();
            let exact = reference.exact(&operands).filter(|_| is_plain);
            for word in telling_words(&spec, &response) {
                if let Some(exact) = &exact {
                    let got = (response.at(word).y.low_u32(), response.at(word).flags);
                    prop_assert_eq!(got, by_the_manual(&spec, exact, word), "{} {:x?} {:?}", spec, operands, word);
                }
                let mut row = Row::new(&signature);
                let inputs = operands.iter().map(|&code| code.into()).chain([word]);
                inputs.zip(0..signature.inputs().len()).for_each(|(value, field)| row.set_word(field, value));
                want.push(&row);
            }
        }
        reference.fill(&mut want);
        assert_back_ends_match(&spec, &want);
        prop_assert_eq!(spec.to_string().parse::<Spec>().unwrap(), spec);
    }
}

#[test]
fn worked_values() {
    let nan = u64::from(f32::NAN.to_bits());
    let float = |value: f32| u64::from(value.to_bits());
    for (keys, x, word, y, flags) in [
        ("to: uint8, rule: rne", float(-0.3), 0u32, 0x00, 0x01),
        ("to: uint8, rule: rne", float(-0.6), 0, 0x00, 0x05),
        ("to: int8, rule: rne", float(-128.5), 0, 0x80, 0x01),
        ("to: int8, rule: rne, narrow-range: true", float(-128.0), 0, 0x81, 0x05),
        ("to: int8, rule: rne, overflow: wrap", float(300.0), 0, 0x2c, 0x05),
        ("to: int8, rule: rne, overflow: ieee", float(127.5), 0, 0x7f, 0x10),
        ("to: int8, rule: rne, overflow: wrap", float(f32::NEG_INFINITY), 0, 0x80, 0x10),
        ("to: int8, rule: rne", nan, 0, 0x7f, 0x10),
        ("to: int8, rule: rne, nan: 0x00", nan, 0, 0x00, 0x10),
        ("to: int8, rule: rnu", float(-2.5), 0, 0xfe, 0x01),
        ("to: int8, rule: rnz", float(2.5), 0, 0x02, 0x01),
        ("to: e4m3, rule: rnu", float(-1.0625), 0, 0xb8, 0x01),
        // −1.75: the greatest word moves the value up, and the magnitude away from zero.
        ("to: int4, from: sfix8_En4", 0xe4, 0xf, 0xf, 0x01),
        ("to: int4, from: sfix8_En4, round-on: magnitude", 0xe4, 0xf, 0xe, 0x01),
        ("to: fp16, from: int32, rule: rne", 0x8000_0000, 0, 0xfc00, 0x05),
        ("to: binary32, from: uint64, rule: rtz", u64::MAX, 0, 0x5f7f_ffff, 0x01),
        ("to: binary32, from: e4m3, rule: rne", 0x01, 0, 0x3b00_0000, 0x00),
    ] {
        let outcome = Reference::new(&spec(keys)).respond(&[x]).at(word.into());
        assert_eq!((outcome.y.low_u32(), outcome.flags.bits()), (y, flags), "{keys}: {x:#x}");
    }
}

//! A tensor's costs are the sums of what `sr-ref` gives for each element at each word.

use rand_chacha::rand_core::RngCore;
use sr_analysis::{
    Rounding,
    bias::{Census, Costs},
};
use sr_ref::Reference;
use sr_spec::{Flags, Rule, Spec};

use crate::{assert_close, rng, spec, sr};

/// Short significands, so that ties occur, from far below the targets' range to above it.
fn tensor() -> Vec<f64> {
    let mut rng = rng(5);
    let element = |_| {
        let bits = rng.next_u32() & 0x807f_8000 | (110 + rng.next_u32() % 28) << 23;
        f64::from(f32::from_bits(bits))
    };
    (0..400).map(element).chain([0.0, 450.0, -6.5]).collect()
}

/// Bias, relative bias, variance, and the shares that never round up and that overflow.
fn by_trying_every_word(spec: &Spec, values: &[f64]) -> [f64; 5] {
    let (reference, format, words) = (Reference::new(spec), spec.target(), 1u32 << spec.bits());
    let [mut bias, mut growth, mut size, mut variance, mut stuck, mut overflow, mut kept] =
        [0.0; 7];
    for &x in values {
        let outcomes =
            (0..words).map(|word| reference.convert((x as f32).to_bits(), word).unwrap());
        let overflows = outcomes.clone().filter(|it| it.flags.contains(Flags::OVERFLOW));
        overflow += overflows.count() as f64 / f64::from(words);
        if x.abs() > format.decode(format.max_code()) || (x < 0.0 && !format.is_signed()) {
            continue;
        }
        let x = if spec.relu() { x.max(0.0) } else { x };
        let results: Vec<f64> = outcomes.map(|it| format.decode(it.y.low_u32())).collect();
        let mean = results.iter().sum::<f64>() / f64::from(words);
        (bias, growth, size) = (bias + (mean - x), growth + (mean.abs() - x.abs()), size + x.abs());
        variance += results.iter().map(|y| (y - mean).powi(2)).sum::<f64>() / f64::from(words);
        stuck += f64::from(u8::from(results.iter().all(|y| y.abs() < x.abs())));
        kept += 1.0;
    }
    let all = values.len() as f64;
    [bias / kept, growth / size, variance / kept, stuck / all, overflow / all]
}

#[test]
fn costs_are_those_of_trying_every_word() {
    let values = tensor();
    let roundings =
        Rule::ALL.iter().flat_map(|&rule| [1, 3, 5].map(|r| Rounding::new(rule, r).unwrap()));
    let roundings: Vec<_> = roundings.collect();
    for keys in [
        "to: e4m3",
        "to: e2m1, relu: true",
        "to: e4m3, align: source, overflow: saturate",
        "to: e5m2, flush: both",
        "to: binary6p1ue",
    ] {
        for row in Costs::new(&spec(keys), &values, &roundings).unwrap().rows {
            let (rule, bits) = (row.rounding.rule(), row.rounding.bits().unwrap().max(1));
            let spec = spec(&format!("{keys}, rule: {rule}, bits: {bits}"));
            let found = [row.bias, row.relative_bias, row.variance, row.never_up, row.overflow];
            for (found, wanted) in found.into_iter().zip(by_trying_every_word(&spec, &values)) {
                assert!(
                    (found - wanted).abs() <= 1e-12 * wanted.abs(),
                    "{spec}: {found}, {wanted}"
                );
            }
        }
    }
}

#[test]
fn exact_bits_leave_a_bias_only_below_the_normal_range() {
    let bias = |x: f32| {
        let roundings = [sr(16), sr(20), Rounding::IDEAL];
        let costs = Costs::new(&spec("to: e4m3"), &[x.into()], &roundings).unwrap();
        costs.rows.iter().map(|row| row.bias).collect::<Vec<_>>()
    };
    assert_eq!(bias(1f32.next_up()), [-2f64.powi(-23), 0.0, 0.0]);
    assert_eq!(bias(2f32.powi(-7).next_up()), [-2f64.powi(-30), -2f64.powi(-30), 0.0]);
}

#[test]
fn the_shares_count_what_they_name() {
    let values = [0.0, 0.001953125, 1.0, 0.1, 448.0, -548.0, 0.015625, 2.0];
    let costs = Costs::new(&spec("to: e4m3"), &values, &[sr(1)]).unwrap();
    assert_eq!([costs.subnormal, costs.out_of_range, costs.rounded_to_source], [0.125; 3]);
    assert_close(costs.clipped, 100.0 / values.iter().map(|x| x.abs()).sum::<f64>(), 1e-9);
}

#[test]
fn a_tensor_may_come_in_parts() {
    let (spec, values) = (spec("to: e4m3"), tensor());
    let mut census = Census::new(&spec, &[sr(3)]).unwrap();
    values.chunks(100).for_each(|part| census.add(part).unwrap());
    let error = census.add(&[1.0, f64::INFINITY]).unwrap_err().to_string();
    assert!(error.starts_with("element 404: inf"), "{error}");
    let (parts, whole) = (census.finish().unwrap(), Costs::new(&spec, &values, &[sr(3)]).unwrap());
    assert_eq!((parts.elements, parts.subnormal), (whole.elements, whole.subnormal));
    assert_close(parts.rows[0].variance, whole.rows[0].variance, 1e-12);
    assert!(Costs::new(&spec, &[], &[sr(3)]).unwrap_err().to_string().contains("empty"));
}

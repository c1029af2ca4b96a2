//! A matrix product, with its shortcuts, against one long dot product of the definition.

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_arrays::{Chain, Input, Matmul, Output, Seed};
use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Class, Format, Profile, Spec, UnitKind};

const SIDE: usize = 12;

/// Any codes; or with `specials` left out, any finite ones.
fn codes(format: Format, count: usize, specials: bool, rng: &mut ChaCha8Rng) -> Vec<u64> {
    let any = std::iter::repeat_with(|| rng.next_u64() >> (u64::BITS - format.width()));
    let is_finite = |&code: &u64| !matches!(format.split(code).class, Class::Infinite | Class::Nan);
    any.filter(|code| specials || is_finite(code)).take(count).collect()
}

fn bytes(codes: &[u64]) -> Vec<u8> {
    codes.iter().flat_map(|code| code.to_le_bytes()).collect()
}

fn specs() -> Vec<Spec> {
    let others = [
        "terms: 1, a: e5m2, to: e4m3, rule: rdn",
        "terms: 1, a: e5m2, to: fp16, rule: rne, nan: payload, flush: both",
        "terms: 1, a: e4m3, to: fp16, rule: rdn, zeros: positive",
        "terms: 1, a: e4m3, to: e5m2, product: e4m3, rule: rup, relu: true",
        "terms: 2, a: e4m3fnuz, b: binary8p3se, to: bf16, rule: rne",
        "terms: 2, a: binary8p3ue, b: e5m2, to: fp16, window: 5, rule: rto, flush: inputs",
        "terms: 2, a: e5m2, c: fp16, via: fp16, via-rule: rtz, to: e4m3, rule: rna",
        "terms: 2, a: e2m1, c: binary32, to: e5m2, rule: rne, nan: payload",
        "terms: 2, a: int40, b: sfix4_En2, to: int32, overflow: wrap, rule: rnu",
    ];
    let others = others.map(|keys| format!("{{op: dot, {keys}}}").parse().unwrap());
    let profiles = Profile::of_every_unit().iter().map(|profile| profile.spec().clone());
    let is_chip = |spec: &Spec| spec.kind() == UnitKind::Dot && !spec.rule().is_stochastic();
    profiles.filter(is_chip).step_by(3).chain(others).collect()
}

#[test]
fn two_instructions_equal_one_of_twice_the_terms() {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for spec in specs() {
        let (length, formats) = (2 * spec.terms(), spec.operands());
        let whole = Reference::new(&spec.with("terms", &length.to_string()).unwrap());
        let chain = Chain::new(&spec, Datapath::new).unwrap();
        for specials in [false, true] {
            let [a, b] = [0, 1].map(|at| codes(formats[at], SIDE * length, specials, &mut rng));
            let c = codes(formats[2], SIDE * SIDE, true, &mut rng);
            let [a_bytes, b_bytes, c_bytes] = [&a, &b, &c].map(|codes| bytes(codes));
            let factors = (Input::new("a", &a_bytes, 8), Input::new("b", &b_bytes, 8));
            let mut matmul = Matmul::new([SIDE, length, SIDE], factors.0, factors.1);
            matmul.c = Some(Input::new("c", &c_bytes, 8));
            let mut y = [0; 4 * SIDE * SIDE];
            matmul.run(&chain, Output::new("y", &mut y, 4)).unwrap();

            for (at, &found) in y.as_chunks().0.iter().enumerate() {
                let row = a[at / SIDE * length..][..length].iter();
                let column = b[at % SIDE..].iter().step_by(SIDE);
                let operands: Vec<_> = row.chain(column).chain([&c[at]]).copied().collect();
                let wanted = whole.respond(&operands).at(0_u32.into()).y.low_u32();
                assert_eq!(u32::from_le_bytes(found), wanted, "{spec}: {operands:x?}");
            }
        }
    }
}

#[test]
fn finite_factors_have_a_chain_of_their_own() {
    let spec = Profile::named("h100-dot-fp16-binary32").unwrap().spec();
    let chain = Chain::new(spec, Datapath::new).unwrap();
    let factor = |chain: &Chain<Datapath>| {
        let batch = chain.run(1, 1, false, |_, _| Ok(())).unwrap();
        batch.signature()[0].format().unwrap()
    };
    assert!(factor(&chain).has_infinity() && !factor(chain.for_finite_factors()).has_infinity());
}

#[test]
fn a_missing_seed_and_a_wide_code_are_refused() {
    let spec = "{op: dot, terms: 2, a: e2m1, to: fp16, bits: 4}".parse().unwrap();
    let chain = Chain::new(&spec, Datapath::new).unwrap();
    let mut matmul =
        Matmul::new([1, 2, 1], Input::new("a", &[1, 2], 1), Input::new("b", &[3, 16], 1));
    let cause = |matmul: &Matmul<'_>| {
        matmul.run(&chain, Output::new("y", &mut [0; 2], 2)).unwrap_err().to_string()
    };
    assert_eq!(cause(&matmul), "a stochastic rule needs a seed");
    matmul.seed = Some(Seed::new(0, 0));
    assert_eq!(cause(&matmul), "element 1 of b is wider than its 4 bits");
}

//! In fixed point, `bias` and `Arithmetic` give what the definition gives.

use sr_analysis::{Arithmetic, Bounds, Operation, Reduction, Rounding, bias::Costs};
use sr_ref::Reference;
use sr_spec::Word;

use crate::{spec, sr};

#[test]
fn bias_is_the_mean_over_every_word() {
    for round_on in ["value", "magnitude"] {
        for rule in ["sr", "sr-b", "sr-c", "sr-compare"] {
            let keys = spec(&format!(
                "from: sfix8_En5, to: int4, rule: {rule}, bits: 2, round-on: {round_on}"
            ));
            let reference = Reference::new(&keys);
            for code in 1..256 {
                let (x, response) = (keys.source().decode(code), reference.respond(&[code.into()]));
                let y = |word: u32| keys.target().decode(response.at(word.into()).y.low_u32());
                let mean = (0..4).map(y).sum::<f64>() / 4.0;
                let costs = Costs::new(&keys, &[x], &[Rounding::from(&keys)]).unwrap();
                assert_eq!(costs.rows[0].bias, mean - x, "{keys}: {x}");
            }
        }
    }
}

#[test]
fn the_range_reaches_one_further_below_zero_whatever_the_flags() {
    for overflow in ["saturate", "wrap", "ieee"] {
        let keys = spec(&format!("to: int4, bits: 4, overflow: {overflow}"));
        let costs = Costs::new(&keys, &[-7.5, -10.0, 7.5, 7.0], &[sr(4)]).unwrap();
        assert_eq!((costs.out_of_range, costs.clipped), (0.5, 2.5 / 32.0), "{overflow}");
    }
    let mxint8 = sr_spec::Profile::named("mxint8").unwrap().spec();
    let costs = Costs::new(mxint8, &[-64.0, 0.25], &[Rounding::NEAREST]).unwrap();
    assert_eq!(costs.rows[0].bias, -0.125);
}

#[test]
fn arithmetic_adds_and_multiplies_as_the_unit_does() {
    for keys in ["overflow: saturate", "overflow: wrap", "round-on: magnitude, narrow-range: true"]
    {
        let [add, mul] =
            ["add", "mul"].map(|op| spec(&format!("op: {op}, to: sfix5_En2, bits: 2, {keys}")));
        let (arithmetic, units) = (Arithmetic::from(&mul), [&add, &mul].map(Reference::new));
        for (a, b, word) in (0..1 << 12).map(|bits: u32| (bits % 32, bits / 32 % 32, bits >> 10)) {
            for (unit, operation) in units.iter().zip([Operation::Add(a, b), Operation::Mul(a, b)])
            {
                let wanted = unit.respond(&[a.into(), b.into()]).at(Word::from(word));
                let found = arithmetic.apply_with_word(operation, word).unwrap();
                assert_eq!((found.code, found.flags), (wanted.y.low_u32(), wanted.flags));
            }
        }
    }
}

#[test]
fn the_papers_bounds_are_refused() {
    let bounds = Bounds::new(Reduction::Sum, 9, "int16".parse().unwrap(), sr(4), 0.1, 1.0);
    assert!(bounds.unwrap_err().to_string().contains("int16 is fixed-point"));
}

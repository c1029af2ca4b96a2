//! What a rounder may do within a region, besides the known faults and what any unit can do.

use sr_spec::{Class, Flags, Outcome, Rule, Specials, Word};

use super::rounding::{Injection, Rounder, Rounding, each_pair, model};
use crate::diagnose::types::{
    behaviour::cost::{KEY, MECHANISM, PLAIN, UNUSUAL},
    magnitude::{self, power},
};

/// A behaviour with its cost.
pub(crate) type Entry = (u32, Injection);

pub(super) fn entry(
    text: impl Into<String>,
    cost: u32,
    gives: impl Fn(&Rounding) -> Option<Outcome> + Send + Sync + 'static,
) -> Entry {
    (cost, model(gives).saying(text))
}

pub(super) fn neighbours() -> Vec<Entry> {
    let with_parity = |is_odd: bool| {
        move |rounding: &Rounding| {
            let away = || rounding.response().toward().y.bit(0) != is_odd;
            rounding.raises(Flags::INEXACT).then(|| rounding.neighbour(away()))
        }
    };
    vec![
        entry("rounds toward zero", PLAIN + 1, |rounding| {
            rounding.exponent().map(|_| rounding.response().toward())
        }),
        entry("rounds away from zero", PLAIN + 1, |rounding| {
            rounding.exponent().map(|_| rounding.response().away())
        }),
        entry("rounds to the other neighbour", UNUSUAL, |rounding| {
            rounding.is_finite().then(|| rounding.neighbour(!rounding.rounds_away()))
        }),
        entry("rounds to the even neighbour", UNUSUAL, with_parity(false)),
        entry("rounds to the odd neighbour", UNUSUAL, with_parity(true)),
        entry("sets its last bit where it should add one", UNUSUAL + KEY, |rounding| {
            let toward = rounding.response().toward();
            rounding.rounds_away().then(|| Outcome { y: toward.y | Word::ONE, ..toward })
        }),
    ]
}

pub(super) fn nans(rounder: &Rounder) -> Vec<Entry> {
    if rounder.target().specials() != Specials::Ieee {
        return Vec::new();
    }
    let with = |text: &str, payload: fn(&Rounding) -> u32| {
        entry(text, UNUSUAL - 1, move |rounding| {
            let (infinity, mask) =
                (rounding.target().max_code() + 1, rounding.target().min_normal_code() - 1);
            rounding.value.is_nan().then(|| rounding.signed(infinity | payload(rounding) & mask))
        })
    };
    vec![
        with("keeps its low payload bits, so some come out as infinity", |rounding| {
            rounding.fraction() as u32
        }),
        with("keeps its top payload bits unquieted, so some come out as infinity", |rounding| {
            rounding.kept_fraction()
        }),
        with("keeps its top payload bits unquieted, or gets a payload of 1", |rounding| {
            rounding.kept_fraction().max(1)
        }),
        with("keeps its top payload bits unquieted, with the last one set", |rounding| {
            rounding.kept_fraction() | 1
        }),
    ]
}

/// Mistakes in the exponent, or in the hidden bit that goes with it.
pub(super) fn exponents(rounder: &Rounder) -> Vec<Entry> {
    let (source, target) = (rounder.source, rounder.target());
    let (mask, one) = (target.magnitude_mask(), target.min_normal_code());
    let mut all = vec![
        entry("has an exponent that wraps", UNUSUAL - 1, |rounding| Some(rounding.wrapped())),
        entry(
            "has an exponent with no bound, which carries into the sign",
            UNUSUAL + 1,
            |rounding| Some(rounding.signed(rounding.rebiased() as u32)),
        ),
        entry(
            "has an exponent with no bound, which is ORed into the sign",
            UNUSUAL + 1,
            move |rounding| {
                let sign = Word::from(rounding.rebiased() as u32 & target.sign_mask());
                Some(Outcome { y: rounding.wrapped().y | sign, ..rounding.right })
            },
        ),
        entry("has an exponent with no bound, up to the last code", UNUSUAL + 1, move |rounding| {
            Some(rounding.signed(rounding.rebiased().clamp(0, mask.into()) as u32))
        }),
    ];
    let mut fields = vec![0, 1, target.max_code() / one, mask / one];
    fields.dedup();
    for field in fields {
        let text = format!("keeps its fraction under an exponent field of {field}");
        all.push(entry(text, UNUSUAL + 2, move |rounding| {
            Some(rounding.signed(field * one + (rounding.rebiased() as u32 & (one - 1))))
        }));
    }
    all.extend(scalings(rounder));
    all.push(entry("loses its hidden bit", UNUSUAL + 2, |rounding| {
        let exponent = rounding.exponent().filter(|_| rounding.class() == Class::Normal)?;
        Some(rounding.round_magnitude(rounding.value.abs() - power(exponent)))
    }));
    for (scale, text) in [(0.5, "is read as a normal number"), (1.0, "is given a hidden bit")] {
        all.push(entry(text, UNUSUAL + 2, move |rounding| {
            let misread = (rounding.value.abs() + power(source.min_exponent())) * scale;
            matches!(rounding.class(), Class::Zero | Class::Subnormal)
                .then(|| rounding.round_magnitude(misread))
        }));
    }
    all
}

/// An exponent or a binary point that is off by some places.
pub(super) fn scalings(rounder: &Rounder) -> Vec<Entry> {
    let scaled = |places: i32| {
        let cost = UNUSUAL + 2 * places.unsigned_abs().ilog2();
        entry(format!("is first scaled by 2^{places}"), cost, move |rounding| {
            rounding.exponent().map(|_| rounding.round(rounding.value * power(places)))
        })
    };
    let distances = (1..=rounder.target().precision().clamp(8, 12) as i32).chain([16, 32]);
    distances.flat_map(|places| [places, -places]).map(scaled).collect()
}

/// A first rounding to more bits than the target has, or the only one to fewer.
pub(super) fn other_precisions(rounder: &Rounder) -> Vec<Entry> {
    let (target, mut all) = (rounder.target(), Vec::new());
    let firsts = [("even", f64::round_ties_even as fn(f64) -> f64), ("away", f64::round)];
    for ((ties, round), is_from_last_place) in each_pair(firsts, [false, true]) {
        for extra in 0..rounder.trailing_bits().min(13) as i32 {
            let precision = target.precision() as i32 + extra;
            let to = match is_from_last_place {
                true => format!("{extra} bits below the result's last"),
                false => format!("{precision} significant bits"),
            };
            all.push(entry(
                format!("is first rounded to {to}, ties {ties}"),
                2 * UNUSUAL,
                move |rounding| {
                    let exponent = rounding.exponent()?;
                    let place = power(if is_from_last_place {
                        rounding.last_place() - extra
                    } else {
                        exponent + 1 - precision
                    });
                    Some(rounding.round(round(rounding.value / place) * place))
                },
            ));
        }
    }
    for lost in 1..=target.fraction_bits().min(3) as i32 {
        let text =
            format!("is rounded {lost} {} too high", if lost == 1 { "place" } else { "places" });
        all.push(entry(text, 2 * UNUSUAL, move |rounding| {
            // The target rounds to whole steps among its subnormals, and there the rule is asked.
            let (step, least) = (rounding.ulp() * power(lost), target.decode(1));
            let steps = rounding.exponent().map(|_| rounding.value / step)?;
            let rest = rounding.rounder.rounded_value(steps % 2.0 * least, rounding.word) / least;
            let sum = (steps - steps % 2.0 + rest).copysign(steps);
            Some(rounding.with_right_flags(rounding.rounder.round(sum * step, Word::ZERO)))
        }));
    }
    all
}

/// Noise from the random word, added to the value in some other way, and then a cast.
pub(super) fn noises(rounder: &Rounder) -> Vec<Entry> {
    type Unit = fn(&Rounding) -> f64;
    let shapes = [
        (0.0, 1.0, "u"),
        (0.0, -1.0, "-u"),
        (-0.5, 1.0, "u - 1/2"),
        (0.0, 2.0, "2u"),
        (-1.0, 2.0, "2u - 1"),
    ];
    let units: [(&str, Unit); 4] = [
        ("the last place", |rounding| rounding.ulp()),
        ("a normal's last place", |rounding| {
            rounding.ulp() / power(rounding.depth().unwrap_or(0) as i32)
        }),
        ("the least subnormal", |rounding| rounding.target().decode(1)),
        ("its own magnitude over 2^(p-1)", |rounding| {
            rounding.value.abs() / f64::from(rounding.target().min_normal_code())
        }),
    ];
    let mut all = Vec::new();
    // Unlike `rtz`, a bare cut does not stop at max. Its result is exact, so `rne` only encodes it.
    for (rule, is_cut) in [(Rule::Rtz, false), (Rule::Rne, false), (Rule::Rne, true)] {
        let Some(cast) = rounder.with(&[("rule", rule.name())]) else { continue };
        let then = if is_cut {
            "is truncated, and may overflow".to_owned()
        } else {
            format!("follows `rule: {rule}`")
        };
        for (((offset, scale, shape), (unit_name, unit)), is_signed) in
            each_pair(each_pair(shapes, units), [false, true])
        {
            let (cast, addend) =
                (cast.clone(), if is_signed { "signed value" } else { "magnitude" });
            let text = format!(
                "has {shape} times {unit_name} added to its {addend}, u = R/2^r, and then {then}"
            );
            all.push(entry(text, MECHANISM + KEY + u32::from(is_cut), move |rounding| {
                let value = rounding.is_finite().then_some(rounding.value)?;
                let noise = (offset + scale * rounding.noise()) * unit(rounding);
                let mut sum =
                    value + if is_signed || !rounding.is_negative() { noise } else { -noise };
                if is_cut {
                    let size = (sum * value.signum()).max(f64::MIN_POSITIVE);
                    let steps = magnitude::steps(rounding.target(), size);
                    sum = (size / steps * steps.floor()).copysign(value);
                }
                Some(rounding.with_right_flags(cast.round(sum, Word::ZERO)))
            }));
        }
    }
    all
}

/// The word is added to the value's code, some places up from its last bit, and a cast follows.
/// This takes in a word that is too wide for the dropped bits.
pub(super) fn sums_of_codes(rounder: &Rounder) -> Vec<Entry> {
    let (source, mut all) = (rounder.source, Vec::new());
    // An operation's result has no code before it is rounded.
    if source != rounder.spec().source() {
        return all;
    }
    for rule in [Rule::Rtz, Rule::Rne] {
        let Some(cast) = rounder.with(&[("rule", rule.name())]) else { continue };
        for places in
            (0..source.precision()).filter(|places| places + rounder.spec().bits() < source.width())
        {
            let word = if places == 0 { "R".to_owned() } else { format!("R << {places}") };
            let (text, cast) = (
                format!("has {word} added to its code, and then follows `rule: {rule}`"),
                cast.clone(),
            );
            all.push(entry(text, MECHANISM + KEY, move |rounding| {
                let sum = rounding.code().wrapping_add(rounding.word.low_u64() << places);
                Some(rounding.with_right_flags(cast.round(cast.read(sum), Word::ZERO)))
            }));
        }
    }
    all
}

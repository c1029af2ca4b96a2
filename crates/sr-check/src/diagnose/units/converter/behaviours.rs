//! What converters do within a region, besides the known faults and what any unit can do.

use sr_spec::{Class, Flags, Outcome, Rule, Spec, Specials, Word};

use super::{
    entry::{Entry, entry},
    lane::{Lane, Widened, altered},
    roundings::{noises, other_precisions, sums_of_codes},
    sound::Sound,
};
use crate::diagnose::behaviour::{
    Behaviour,
    cost::{KEY, PLAIN, UNUSUAL},
};

pub(super) fn all(spec: &Spec) -> Vec<Behaviour> {
    let Some(sound) = Sound::new(spec) else { return Vec::new() };
    let bare = sound.bare();
    let mut entries: Vec<_> =
        [neighbours(), nans(bare), other_precisions(bare), noises(bare), sums_of_codes(bare)]
            .into_iter()
            .flatten()
            .collect();
    entries.extend(exponents(bare));
    // A path for values out of the ordinary often has a simpler rounding of its own.
    for rule in [Rule::Rtz, Rule::Rne, Rule::Rna].into_iter().filter(|&rule| rule != spec.rule()) {
        let Some(other) = altered(bare, &[("rule", rule.name())]) else { continue };
        entries.extend(exponents(other.spec()).into_iter().map(|(text, cost, model)| {
            let reference = other.clone();
            entry(format!("{text}, under `rule: {rule}`"), cost + KEY, move |lane| {
                model(&Lane { reference: &reference, word: Word::ZERO, ..*lane })
            })
        }));
    }
    entries
        .into_iter()
        .map(|(text, cost, model)| sound.behaviour(&text, cost, model, true))
        .collect()
}

fn neighbours() -> Vec<Entry> {
    let is_inexact = |lane: &Lane| lane.right.flags.contains(Flags::INEXACT);
    vec![
        entry("rounds toward zero", PLAIN + 1, |lane| Some(lane.response().toward())),
        entry("rounds away from zero", PLAIN + 1, |lane| Some(lane.response().away())),
        entry("rounds to the other neighbour", UNUSUAL, |lane| {
            Some(lane.rounded(!lane.response().rounds_away(lane.word))).filter(|_| lane.is_finite())
        }),
        entry("rounds to the even neighbour", UNUSUAL, move |lane| {
            is_inexact(lane).then(|| lane.rounded(lane.response().toward().y.bit(0)))
        }),
        entry("rounds to the odd neighbour", UNUSUAL, move |lane| {
            is_inexact(lane).then(|| lane.rounded(!lane.response().toward().y.bit(0)))
        }),
        entry("sets its last bit where it should add one", UNUSUAL + KEY, |lane| {
            let (toward, is_away) =
                (lane.response().toward(), lane.response().rounds_away(lane.word));
            is_away.then(|| Outcome { y: toward.y | Word::ONE, ..toward })
        }),
    ]
}

fn nans(spec: &Spec) -> Vec<Entry> {
    if spec.target().specials() != Specials::Ieee {
        return Vec::new();
    }
    let with = |text: &str, payload: fn(&Lane) -> u32| {
        entry(text, UNUSUAL - 1, move |lane| {
            let (infinity, mask) =
                (lane.target().max_code() + 1, lane.target().min_normal_code() - 1);
            (lane.class() == Class::Nan).then(|| lane.signed(infinity | payload(lane) & mask))
        })
    };
    fn top(lane: &Lane) -> u32 {
        lane.fraction() >> lane.dropped_bits()
    }
    vec![
        with("keeps its low payload bits, so some come out as infinity", |lane| lane.fraction()),
        with("keeps its top payload bits unquieted, so some come out as infinity", top),
        with("keeps its top payload bits unquieted, or gets a payload of 1", |lane| {
            top(lane).max(1)
        }),
        with("keeps its top payload bits unquieted, with the last one set", |lane| top(lane) | 1),
    ]
}

/// Mistakes in the exponent, or in the hidden bit that goes with it.
fn exponents(spec: &Spec) -> Vec<Entry> {
    let (source, target) = (spec.source(), spec.target());
    let (mask, one) = (target.magnitude_mask(), target.min_normal_code());
    let wrapped = move |lane: &Lane| lane.signed(lane.rebiased() as u32 & mask);
    let mut entries = vec![
        entry("has an exponent that wraps", UNUSUAL - 1, move |lane| Some(wrapped(lane))),
        entry("has an exponent with no bound, which carries into the sign", UNUSUAL + 1, |lane| {
            Some(lane.signed(lane.rebiased() as u32))
        }),
        entry(
            "has an exponent with no bound, which is ORed into the sign",
            UNUSUAL + 1,
            move |lane| {
                let spilt = Word::from(lane.rebiased() as u32 & target.sign_mask());
                Some(Outcome { y: wrapped(lane).y | spilt, ..lane.right })
            },
        ),
        entry("has an exponent with no bound, up to the last code", UNUSUAL + 1, move |lane| {
            Some(lane.signed(lane.rebiased().clamp(0, mask.into()) as u32))
        }),
    ];
    let mut fields = vec![0, 1, target.max_code() / one, mask / one];
    fields.dedup();
    entries.extend(fields.into_iter().map(|field| {
        let text = format!("keeps its fraction under an exponent field of {field}");
        entry(text, UNUSUAL + 2, move |lane| {
            Some(lane.signed(field * one + (lane.rebiased() as u32 & (one - 1))))
        })
    }));
    let Some(widened) = Widened::new(spec) else { return entries };
    let mut read_as = |text: String, cost, value: Box<dyn Fn(&Lane) -> f64 + Send + Sync>| {
        let widened = widened.clone();
        entries.push(entry(text, cost, move |lane| {
            lane.is_finite().then(|| widened.convert(value(lane), lane.word))
        }));
    };
    let places = (1..=target.precision().max(8) as i32).chain([16, 32]).flat_map(|it| [it, -it]);
    for places in places {
        let cost = UNUSUAL + 2 * places.unsigned_abs().ilog2();
        read_as(
            format!("is first scaled by 2^{places}"),
            cost,
            Box::new(move |it| it.value() * 2f64.powi(places)),
        );
    }
    let hidden_bit = move |lane: &Lane| {
        let exponent = source.magnitude(lane.x).1 + source.fraction_bits() as i32;
        2f64.powi(exponent).copysign(lane.value())
    };
    let without = move |it: &Lane| (it.value() - hidden_bit(it)).copysign(it.value());
    let without =
        move |it: &Lane| if it.class() == Class::Normal { without(it) } else { it.value() };
    read_as("loses its hidden bit".to_owned(), UNUSUAL + 2, Box::new(without));
    for (scale, text) in [(0.5, "is read as a normal number"), (1.0, "is given a hidden bit")] {
        let with = move |it: &Lane| match it.class() {
            Class::Normal => it.value(),
            _ => (it.value() + hidden_bit(it)) * scale,
        };
        read_as(text.to_owned(), UNUSUAL + 2, Box::new(with));
    }
    entries
}

//! Probes: operands, fixed in advance, whose results tell what an unknown unit does.
//!
//! They are made for the plainest spec that has the unit's ports, and so depend on no key that is
//! to be found. Most have a result at a known place ν between two of the target's values.

use sr_lists::distinct;
use sr_ref::Dyadic;
use sr_spec::{Role, Row, Spec, Word};

use super::{
    candidates::{candidates, filler},
    model::rows,
    pool::Pool,
    unit::{Stimulus, Unit},
};
use crate::plan::{DEEPEST_HIDDEN_BIT, List, MAX_PROBES, Noise, with_same_ports};

/// The probes for a unit with the ports of `spec`, the most informative first.
pub(super) fn probe(spec: &Spec) -> List {
    let unit = Unit::new(&plainest(spec));
    let mut probes = wiring(&unit);
    probes.truncate(MAX_PROBES / 2);
    let mut others = candidates(&unit);
    others.extend(filler(&unit, 0, MAX_PROBES / 8));
    Noise::new(0).shuffle(&mut others);
    others.truncate(MAX_PROBES);
    let mut others: Vec<_> =
        rows(&unit, &others).into_iter().map(|(row, purpose)| (row, purpose.to_owned())).collect();
    // Neighbouring words tell one rule from the next. The extreme words tell most about the rest.
    if let Some(r) = spec.signature().with_role(Role::Random) {
        for (number, (row, _)) in others.iter_mut().enumerate().filter(|(number, _)| number % 8 < 4)
        {
            row.set_parts(
                r,
                &vec![
                    if number % 2 == 0 { 0 } else { u32::MAX };
                    spec.r_bits().div_ceil(32) as usize
                ],
            );
        }
    }
    probes.extend(others);
    listed(spec, probes)
}

/// Operands to give again and again, to a unit whose random word is hidden.
///
/// Under `sr`, the place 2^−k rounds up only if r ≥ k, and 1.5·2^−k more often only if r > k.
pub(super) fn repeated(spec: &Spec) -> List {
    let unit = Unit::new(&plainest(spec));
    let (mut pool, half) = (Pool::new(&unit, 0, ""), Dyadic::power(-1));
    let mut wanted = Vec::new();
    for k in 1..=DEEPEST_HIDDEN_BIT {
        for place in [Dyadic::power(-k), Dyadic { units: 3, last: -k - 1 }] {
            wanted.push((at_place(&pool, place), format!("whether r reaches {k}")));
        }
    }
    let (target, quarter) = (spec.target(), Dyadic::power(-2));
    let ulp = Dyadic::power(target.least_exponent());
    let max = Dyadic::of_code(target, target.max_magnitude()).unwrap_or_default();
    let past_max = max + Dyadic::power(max.last - 1);
    let corners = [
        (at_place(&pool, Dyadic::default()), "an exact result"),
        (-at_place(&pool, half), "a negative result"),
        (-at_place(&pool, quarter), "a negative result"),
        (-at_place(&pool, Dyadic::power(-6)), "a negative result"),
        (ulp * quarter, "below the least positive value"),
        (-ulp * quarter, "above the greatest negative value"),
        (past_max, "just above the largest value"),
        (-past_max, "just below its negative"),
    ];
    wanted.extend(corners.map(|(value, purpose)| (value, purpose.to_owned())));

    let mut probes = Vec::new();
    for (value, purpose) in wanted {
        probes.extend(exactly(&mut pool, value).map(|row| (row, purpose)));
    }
    if probes.is_empty() {
        probes.push((Row::new(&spec.signature()), "an exact result".to_owned()));
    }
    listed(spec, probes)
}

/// The spec with the same ports, and with each other key at its default.
fn plainest(spec: &Spec) -> Spec {
    let mut ports = vec![
        "op",
        "to",
        "from",
        "a",
        "b",
        "c",
        "terms",
        "bits",
        "operand-bits",
        "lane-bits",
        "lanes",
    ];
    if spec.word_count() > 1 {
        ports.extend(["group", "product"]);
    }
    // Without its window, a dot product of very wide formats cannot be built.
    with_same_ports(spec, &ports, "").unwrap_or_else(|_| spec.clone())
}

/// The value at `place` above a value of the target. That is one at which the operands can reach
/// far below the last place: the least that is normal, or else the greatest that they can give.
fn at_place(pool: &Pool, place: Dyadic) -> Dyadic {
    let (spec, target) = (&pool.unit().spec, pool.unit().spec.target());
    let [top, _] = spec.exact_range();
    let lead = match target.is_fixed() {
        true => target.least_exponent() + 1,
        false if spec.has_only_fixed_operands() => top - 2,
        false => 0,
    };
    let lead = lead.clamp(target.min_exponent(), target.max_exponent());
    Dyadic::power(lead) + place * Dyadic::power(target.last_place(lead))
}

/// A vector whose exact result is `value` in every lane, if the solver finds one.
fn exactly(pool: &mut Pool, value: Dyadic) -> Option<Row> {
    (0..8).for_each(|_| pool.aim(value));
    let unit = pool.unit();
    let mut stimuli = pool
        .found
        .drain(..)
        .map(|candidate| Stimulus { codes: candidate.codes, words: Vec::new() });
    let stimulus = stimuli.find(|stimulus| unit.evaluate(stimulus).value == Some(value))?;
    let everywhere = vec![&stimulus.codes; unit.spec.lane_count()];
    Some(unit.row(&stimulus, 0, &everywhere, &mut pool.solver.noise))
}

/// Each place 2^−k in every lane, under the extreme words with each bit of the last one changed.
fn wiring(unit: &Unit) -> Vec<(Row, String)> {
    let (spec, mut probes) = (&unit.spec, Vec::new());
    let Some(r) = spec.signature().with_role(Role::Random) else { return probes };
    let (mut pool, bits) = (Pool::new(unit, 0, ""), spec.operand_bits());
    for k in 1..=bits as i32 + 1 {
        let value = at_place(&pool, Dyadic::power(-k));
        let Some(mut row) = exactly(&mut pool, value) else { continue };
        for (bit, extreme) in (0..=bits).flat_map(|bit| [(bit, Word::ZERO), (bit, !Word::ZERO)]) {
            row.set_lane(r, spec.word_count() - 1, extreme ^ Word::ONE << bit);
            let purpose = if bit < bits {
                format!("the weight of r[{bit}]")
            } else {
                format!("whether r reaches {k}")
            };
            probes.push((row.clone(), purpose));
        }
    }
    probes
}

fn listed(spec: &Spec, probes: Vec<(Row, String)>) -> List {
    List::new(&spec.signature(), distinct(probes, |(row, _)| row.clone()).take(MAX_PROBES))
}

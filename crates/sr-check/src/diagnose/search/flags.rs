//! What an exception says of the flags, once its region is known.

use sr_spec::Flags;

use crate::diagnose::{
    behaviour::Behaviour,
    cases::Cases,
    vectors::{FLAGS, Outputs, RESULT, flags, flags_mut},
};

/// `behaviour` with the flags that it predicts for all the cases `within` its region: the right
/// ones, its own, or a constant. Failing those, it speaks of results alone.
pub(super) fn with_flags(behaviour: Behaviour, within: &Cases) -> (Behaviour, Outputs) {
    let fits = |misses: Vec<Outputs>| misses.iter().all(|miss| miss & FLAGS == 0);
    if fits(within.misses(&behaviour.predict(within))) {
        return (behaviour, RESULT | FLAGS);
    }
    let got = flags(&within.got.batch);
    let common = got.iter().fold(FLAGS.into(), |all, it| all & it);
    let (inner, text) = (behaviour.clone(), &behaviour.text);
    let raised = Flags::from_bits_retain(common as u8);
    let text = match raised.is_empty() {
        true => format!("{text}, and raises no flag"),
        false => format!("{text}, and raises just {raised}"),
    };
    let constant = behaviour.with_model(text, move |cases| {
        let mut prediction = inner.predict(cases);
        flags_mut(&mut prediction.batch).fill(common);
        prediction
    });
    let has_right_flags = fits(within.misses(&within.right.clone().into()));
    if !has_right_flags && fits(within.misses(&constant.predict(within))) {
        return (constant, RESULT | FLAGS);
    }
    (behaviour, RESULT)
}

/// A `behaviour` about some flags, joined by each other flag that is `wrong` within its region and
/// is always or never raised there.
pub(super) fn with_other_flags(behaviour: Behaviour, within: &Cases, wrong: Outputs) -> Behaviour {
    let always = |high: bool| {
        let holds = |flag: &Flags| {
            let (bit, raised) = (flag.bits(), if high { flag.bits() } else { 0 });
            let constant = Behaviour::of_flags("", 0, bit, raised).predict(within);
            wrong & bit != 0 && within.misses(&constant).iter().all(|miss| miss & bit == 0)
        };
        Flags::all().iter().filter(holds).collect::<Flags>()
    };
    let (raised, lowered) = (always(true), always(false));
    let mask = (raised | lowered).bits();
    if mask == behaviour.claims || behaviour.claims & !mask != 0 || raised.intersects(lowered) {
        return behaviour;
    }
    let names = |flags: Flags, joint: &str| flags.to_string().replace(' ', joint);
    let text = match (raised.is_empty(), lowered.is_empty()) {
        (_, true) => format!("raises {}", names(raised, " and ")),
        (true, _) => format!("does not raise {}", names(lowered, " or ")),
        _ => format!("raises {}, and not {}", names(raised, " and "), names(lowered, " or ")),
    };
    Behaviour::of_flags(text, behaviour.cost + 1, mask, raised.bits())
}

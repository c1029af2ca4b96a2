//! The signals that a unit and a timing call for, each with the place that the settings give it.

use sr_spec::{Field, Role, Signature};

use crate::{
    Error, Options,
    design::{Design, FLAGS, Place, Signal, Timing},
    error::{quoted, refuse},
};

/// A signal of ours, and where the design has it.
#[derive(Debug, Clone)]
pub(super) struct Placed {
    pub(super) signal: Signal,
    pub(super) place: Place,
    pub(super) width: u32,
    /// Whether it goes into the design.
    pub(super) is_input: bool,
    pub(super) is_random: bool,
    /// Whether the user named the place.
    pub(super) is_named: bool,
}

pub(super) fn places(
    signature: &Signature,
    design: &Design,
    options: &Options,
) -> Result<Vec<Placed>, Error> {
    design.places.keys().try_for_each(|signal| check_known(signal, signature))?;
    let single_flags = design.places.keys().filter(|signal| matches!(signal, Signal::Flag(_)));
    let single_flags: Vec<_> = single_flags.cloned().collect();
    if !single_flags.is_empty() && design.places.contains_key(&Signal::Field(FLAGS.to_owned())) {
        refuse!("--port names both flags and {}; keep the whole or its bits", single_flags[0]);
    }

    let is_named = |signal: &Signal| design.places.contains_key(signal);
    let is_needed = |signal: &Signal| match (signal, design.timing) {
        (Signal::Clock, timing) => timing != Timing::Combinational,
        (Signal::Reset, _) | (Signal::InReady, Timing::StartDone) => is_named(signal),
        (Signal::Start | Signal::Done, timing) => timing == Timing::StartDone,
        (_, timing) => timing == Timing::Handshake,
    };
    let mut signals: Vec<_> = Signal::CONTROLS.into_iter().filter(is_needed).collect();
    for field in signature.fields() {
        let signal = Signal::Field(field.name().to_owned());
        match field.role() {
            Role::Flags if options.no_flags => {}
            Role::Flags if !single_flags.is_empty() => signals.extend_from_slice(&single_flags),
            Role::Random if options.statistical && !is_named(&signal) => {}
            _ => signals.push(signal),
        }
    }
    let placed = |signal: Signal| {
        let field = match &signal {
            Signal::Field(name) => signature.named(name).map(|field| &signature[field]),
            _ => None,
        };
        let is_random = field.is_some_and(|field| field.role() == Role::Random);
        Some(Placed {
            place: design
                .places
                .get(&signal)
                .cloned()
                .unwrap_or(Some(Place::port(signal.name())))?,
            width: field.map_or(1, Field::bits),
            // A word that is left alone is watched, not driven.
            is_input: field.map_or(signal.is_control_input(), Field::is_input)
                && !(is_random && options.statistical),
            is_random,
            is_named: is_named(&signal),
            signal,
        })
    };
    Ok(signals.into_iter().filter_map(placed).collect())
}

fn check_known(signal: &Signal, signature: &Signature) -> Result<(), Error> {
    let name = signal.name();
    if !signal.is_data() || signature.named(name).is_some() {
        return Ok(());
    }
    if name == "r" {
        refuse!("this spec's rule has no random word; use --tie instead of --port r=…");
    }
    let fields = signature.fields().iter().map(|field| field.name());
    refuse!(
        "{} is not one of our ports; write OURS=YOURS, as in {}=data_i, where OURS is one of {}",
        quoted(name),
        signature[0].name(),
        fields.chain(Signal::CONTROLS.iter().map(Signal::name)).collect::<Vec<_>>().join(", ")
    )
}

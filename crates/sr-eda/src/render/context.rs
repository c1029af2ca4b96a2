//! What the templates know of a unit and a design.

use minijinja::{Value, context};
use sr_spec::{Field, Flags, Role};

use crate::{
    Options,
    binding::{Binding, BoundMode, MODE},
    design::{Design, Selection, Signal, Timing},
};

/// What it takes to name the design and set its parameters.
pub(crate) fn instance_context(design: &Design) -> Value {
    let parameters = design.parameters.iter().map(|(name, value)| {
        context! { name, verilog => value.verilog(), vhdl => value.vhdl() }
    });
    context! { top => design.top, parameters => parameters.collect::<Value>() }
}

/// All that the adapter depends on.
pub(crate) fn adapter_context(design: &Design, options: &Options, binding: &Binding) -> Value {
    let start_done = design.timing == Timing::StartDone;
    // The adapter turns start and done into valid and ready.
    let has = |signal: &Signal| match signal {
        Signal::InValid | Signal::InReady | Signal::OutValid if start_done => true,
        Signal::Start | Signal::Done => false,
        _ => binding.has(signal),
    };
    let has_may_start = start_done && binding.has(&Signal::InReady);
    let forced = binding.inner.is_some() && !options.statistical;
    let random = binding.random_field();
    let watched = random.filter(|field| options.statistical && binding.modes[0].has(field.name()));

    let bit = |name: &str, is_input| context! { name, width => 1, is_input, is_vector => false };
    let vector =
        |name: &str, width, is_input| context! { name, width, is_input, is_vector => true };
    let controls = Signal::CONTROLS.into_iter().filter(has);
    let mut signals: Vec<_> =
        controls.map(|signal| bit(signal.name(), signal.is_control_input())).collect();
    if has_may_start {
        signals.extend([bit("may_start", false), bit("seen_ready", true)]);
    }
    signals.extend(binding.inputs.iter().map(|input| vector(&input.name, input.bits, true)));
    signals.extend(watched.map(|field| vector(field.name(), field.bits(), false)));
    for mode in &binding.modes {
        let output = |field| vector(&port(field, mode), field.bits(), false);
        signals.extend(wired_outputs(mode).map(output));
    }

    // A forced word is not a part of a transaction.
    let carried = binding.inputs.iter().filter(|input| !(forced && input.is_random));
    let carried: Vec<_> = carried.collect();
    context! {
        version => env!("CARGO_PKG_VERSION"),
        signals,
        members => members(binding),
        carried,
        scrambled => carried.iter().filter(|input| input.name != MODE).collect::<Vec<_>>(),
        mode_count => binding.modes.len(),
        mode_bits => binding.inputs.iter().find(|input| input.name == MODE).map(|input| input.bits),
        random => random.map(|field| context! { name => field.name(), bits => field.bits() }),
        connections => binding.connections,
        constants => binding.constants,
        inner => inner(binding),
        forced,
        statistical => options.statistical,
        watched => watched.is_some(),
        has_clock => has(&Signal::Clock),
        has_reset => has(&Signal::Reset),
        has_in_ready => has(&Signal::InReady),
        has_out_ready => has(&Signal::OutReady),
        has_may_start,
        reset_active => u8::from(!design.reset_low),
        handshake => has(&Signal::InValid),
        start_done,
        latency => design.latency().unwrap_or(0),
        ..instance_context(design)
    }
}

/// The fields of one mode, as a testbench reads, drives, logs and compares them.
pub(crate) fn mode_context(mode: &BoundMode, options: &Options, binding: &Binding) -> Value {
    let fields = |fields: &mut dyn Iterator<Item = &Field>| -> Vec<Value> {
        fields.map(|each| field(each, mode, options)).collect()
    };
    let inputs = || mode.signature.inputs().iter();
    let is_word_apart = options.statistical || binding.inner.is_some();
    let is_driven = |field: &&Field| !(is_word_apart && field.role() == Role::Random);
    context! {
        suffix => mode.suffix,
        fields => fields(&mut mode.signature.fields().iter()),
        driven => fields(&mut inputs().filter(is_driven)),
        logged => fields(&mut inputs().filter(|field| mode.has(field.name()))),
        outputs => fields(&mut wired_outputs(mode)),
        has_word => mode.signature.with_role(Role::Random).is_some(),
    }
}

/// What a testbench keeps of a vector: all that any mode's file holds, with the mode and the noise.
fn members(binding: &Binding) -> Vec<Value> {
    let mut members: Vec<_> =
        binding.inputs.iter().map(|input| (input.name.clone(), input.bits)).collect();
    for mode in &binding.modes {
        for field in mode.signature.fields() {
            let name = port(field, mode);
            if members.iter().all(|(known, _)| *known != name) {
                members.push((name, field.bits()));
            }
        }
    }
    members.into_iter().map(|(name, bits)| context! { name, bits }).collect()
}

/// The adapter's port for a field. The modes share the inputs, and each has outputs of its own.
fn port(field: &Field, mode: &BoundMode) -> String {
    format!("{}{}", field.name(), if field.is_input() { "" } else { &mode.suffix })
}

fn wired_outputs(mode: &BoundMode) -> impl Iterator<Item = &Field> {
    mode.signature.outputs().iter().filter(|field| mode.has(field.name()))
}

fn field(field: &Field, mode: &BoundMode, options: &Options) -> Value {
    let signature = &mode.signature;
    let nan_of = |field: &Field| nan(field).filter(|_| options.any_nan && !field.is_input());
    let scale = signature.with_role(Role::Scale).map(|index| &signature[index]);
    let scale = scale.filter(|scale| field.role() == Role::Result && nan_of(scale).is_some());
    let has_two_zeros = |format: &sr_spec::Format| options.any_zero && format.has_negative_zero();
    let negative_zero = field.format().filter(has_two_zeros).map(|format| format.sign_mask());
    let mask = mode.flag_mask();
    let later = signature.fields().iter().rev().take_while(|other| other.name() != field.name());
    context! {
        name => field.name(),
        port => port(field, mode),
        bits => field.bits(),
        digits => field.digits(),
        // Its lowest bit in a line of the vector file, read as one number.
        low => later.map(|other| 4 * other.digits()).sum::<usize>(),
        lanes => field.lanes(),
        lane_bits => field.lane_bits(),
        nan => nan_of(field),
        negative_zero => negative_zero.map(|code| format!("{code:x}")),
        // The field whose NaN stands for all of this one.
        scale => scale.map(Field::name),
        mask => (field.role() == Role::Flags && mask.count_ones() < Flags::WIDTH).then_some(mask),
    }
}

/// How to tell a NaN, in hex: its magnitude is beyond the last number, or it is one other code.
fn nan(field: &Field) -> Option<Value> {
    let (code_bits, mask, last, other) = match field.format() {
        Some(format) => {
            let last = format.last_number_code();
            (
                format.width(),
                format.magnitude_mask(),
                last,
                format.has_nan_for_negative_zero().then(|| format.sign_mask()),
            )
        }
        // An E8M0 scale, whose NaN is all ones.
        None if field.role() == Role::Scale => {
            let ones = u32::MAX >> u32::BITS.checked_sub(field.lane_bits())?;
            (field.lane_bits(), ones, ones - 1, None)
        }
        None => return None,
    };
    let hex = |code: u32| format!("{code:x}");
    Some(
        context! { code_bits, magnitude_mask => hex(mask), last_number => hex(last), other => other.map(hex) },
    )
}

/// The pieces of an inner word, highest first. Only the simulator knows how wide each is.
fn inner(binding: &Binding) -> Vec<Value> {
    let Some(place) = &binding.inner else { return Vec::new() };
    let widths: Vec<_> =
        place.selections().map(|selection| format!("$bits(sr_instance.{selection})")).collect();
    let piece = |(index, (selection, is_inverted)): (usize, (&Selection, bool))| {
        context! {
            path => selection.to_string(),
            is_inverted,
            width_from_here => widths[index..].join(" + "),
        }
    };
    place.wires().enumerate().map(piece).collect()
}

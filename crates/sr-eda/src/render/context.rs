//! What the templates know of a unit and a design.

use minijinja::{Value, context};
use sr_spec::{Field, Flags, Role, Signature};

use crate::{
    Options,
    binding::Binding,
    design::{Design, Piece, Signal, Timing},
};

/// What it takes to name the design and set its parameters.
pub(crate) fn instance_context(design: &Design) -> Value {
    let parameters = design.parameters.iter().map(|(name, value)| {
        context! { name, verilog => value.verilog(), vhdl => value.vhdl() }
    });
    context! { top => design.top, parameters => parameters.collect::<Value>() }
}

/// All that the adapter and the modules around it depend on.
pub(crate) fn adapter_context(
    signature: &Signature,
    design: &Design,
    options: &Options,
    binding: &Binding,
) -> Value {
    let start_done = design.timing == Timing::StartDone;
    let has = |signal: &Signal| match signal {
        Signal::InValid | Signal::InReady | Signal::OutValid if start_done => true,
        Signal::Start | Signal::Done => false,
        _ => binding.has(signal),
    };
    let is_wired = |field: &Field| binding.has(&Signal::Field(field.name().to_owned()));
    let is_random = |field: &Field| field.role() == Role::Random;
    let is_driven = |field: &Field| field.is_input() && !(options.statistical && is_random(field));
    let forced = binding.inner.is_some() && !options.statistical;

    let controls = Signal::CONTROLS.into_iter().filter(has).map(|it| {
        context! { name => it.name(), width => 1, is_input => it.is_input(signature), is_vector => false }
    });
    let data = signature.fields().iter().filter(|it| is_wired(it)).map(|it| {
        context! { name => it.name(), width => it.bits(), is_input => is_driven(it), is_vector => true }
    });
    let fields = |keep: &dyn Fn(&Field) -> bool| -> Vec<Value> {
        let kept = signature.fields().iter().filter(|it| keep(it));
        kept.map(|it| field(it, signature, options, binding)).collect()
    };
    context! {
        version => env!("CARGO_PKG_VERSION"),
        signals => controls.chain(data).collect::<Value>(),
        fields => fields(&|_| true),
        driven => fields(&is_driven),
        scrambled => fields(&|it| is_driven(it) && !(forced && is_random(it))),
        logged => fields(&|it| it.is_input() && is_wired(it)),
        outputs => fields(&|it| !it.is_input() && is_wired(it)),
        random => fields(&is_random).first(),
        connections => binding.connections,
        constants => binding.constants,
        inner => inner(binding),
        forced,
        statistical => options.statistical,
        watched => signature.inputs().iter().any(|it| is_wired(it) && !is_driven(it)),
        has_clock => has(&Signal::Clock),
        has_reset => has(&Signal::Reset),
        has_in_ready => has(&Signal::InReady),
        has_out_ready => has(&Signal::OutReady),
        has_may_start => binding.has(&Signal::InReady),
        reset_active => u8::from(!design.reset_low),
        handshake => has(&Signal::InValid),
        start_done,
        latency => design.latency().unwrap_or(0),
        ..instance_context(design)
    }
}

fn field(field: &Field, signature: &Signature, options: &Options, binding: &Binding) -> Value {
    let nan_of = |it: &Field| nan(it).filter(|_| options.any_nan && !it.is_input());
    let scale = signature.with_role(Role::Scale).map(|index| &signature[index]);
    let scale = scale.filter(|it| field.role() == Role::Result && nan_of(it).is_some());
    let mask = binding.flag_mask();
    context! {
        name => field.name(),
        bits => field.bits(),
        digits => field.digits(),
        lanes => field.lanes(),
        lane_bits => field.lane_bits(),
        nan => nan_of(field),
        // The field whose NaN stands for all of this one.
        scale => scale.map(Field::name),
        mask => (field.role() == Role::Flags && mask.count_ones() < Flags::WIDTH).then_some(mask),
    }
}

/// How to tell a NaN, in hex: its magnitude is beyond the last number, or it is one other code.
fn nan(field: &Field) -> Option<Value> {
    let (code_bits, mask, last, other) = match field.format() {
        Some(it) => {
            let other = (it.is_signed() && !it.has_negative_zero()).then(|| it.sign_mask());
            (it.width(), it.magnitude_mask(), it.infinity_code().unwrap_or(it.max_code()), other)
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
    let widths: Vec<_> = place.selections().map(|it| format!("$bits(sr_instance.{it})")).collect();
    let piece = |(index, piece): (usize, &Piece)| match piece {
        Piece::Wires { selection, is_inverted } => Some(context! {
            path => selection.to_string(),
            is_inverted,
            width_from_here => widths[index..].join(" + "),
        }),
        Piece::Constant { .. } => None,
    };
    place.pieces.iter().enumerate().filter_map(piece).collect()
}

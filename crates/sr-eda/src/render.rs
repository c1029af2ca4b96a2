//! Fills in the built-in templates.

use std::{path::Path, sync::LazyLock};

use minijinja::{Environment, UndefinedBehavior, Value, context};
use sr_spec::Spec;

use crate::{
    Design, Error, Options,
    binding::Binding,
    design::{Role, Timing},
};

macro_rules! templates {
    ($($name:literal),*) => {
        [$(($name, include_str!(concat!("../templates/", $name, ".j2")))),*]
    };
}

static TEMPLATES: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.add_filter("json", |value: Value| serde_json::json!(value).to_string());
    let templates = templates![
        "adapter.sv",
        "adapter.vhd",
        "instance.sv",
        "lemma.sv",
        "matches.sv",
        "miter.sv",
        "probe.sv",
        "run.sh",
        "sr_testbench.sv",
        "sr_testbench.vhd",
        "test_sr.py"
    ];
    for (name, text) in templates {
        environment.add_template(name, text).expect("the tests render every template");
    }
    environment
});

/// Writes `folder/name` from the template of that name.
pub(crate) fn template(folder: &Path, name: &str, context: &Value) -> Result<(), Error> {
    let text = TEMPLATES.get_template(name).and_then(|template| template.render(context));
    write(&folder.join(name), &text.expect("the tests render every template"))
}

pub(crate) fn write(path: &Path, text: &str) -> Result<(), Error> {
    sr_vectors::Output::write_file(path, text.as_bytes()).map_err(Error::io(path))
}

/// The widths of the fields, and how to tell a NaN.
pub(crate) fn spec_context(spec: &Spec) -> Value {
    let target = spec.target();
    context! {
        spec => spec.to_string(),
        version => env!("CARGO_PKG_VERSION"),
        x_bits => spec.x_bits(),
        r_bits => spec.r_bits(),
        y_bits => spec.y_bits(),
        lanes => spec.lane_count(),
        lane_bits => spec.lane_bits(),
        code_bits => target.width(),
        magnitude_mask => target.magnitude_mask(),
        last_number => target.infinity_code().unwrap_or(target.max_code()),
        nan_for_negative_zero => (target.is_signed() && !target.has_negative_zero())
            .then_some(target.sign_mask()),
    }
}

/// What it takes to name the design and set its parameters.
pub(crate) fn instance_context(design: &Design) -> Value {
    let parameters = design.parameters.iter().map(|(name, value)| {
        context! { name, verilog => value.verilog(), vhdl => value.vhdl() }
    });
    context! { top => design.top, parameters => parameters.collect::<Value>() }
}

/// All that the adapter and the modules around it depend on.
pub(crate) fn adapter_context(
    spec: &Spec,
    design: &Design,
    options: &Options,
    binding: &Binding,
) -> Value {
    let signals = binding.roles.iter().map(|role| {
        context! {
            name => role.name(),
            width => role.width(spec),
            is_input => role.is_input(),
            is_vector => role.is_data(),
        }
    });
    context! {
        signals => signals.collect::<Value>(),
        connections => binding.connections,
        has_clock => binding.has(Role::Clock),
        has_reset => binding.has(Role::Reset),
        has_flags => binding.has(Role::Flags),
        has_in_ready => binding.has(Role::InReady),
        has_out_ready => binding.has(Role::OutReady),
        reset_active => u8::from(!design.reset_low),
        handshake => design.timing == Timing::Handshake,
        latency => design.latency().unwrap_or(0),
        any_nan => options.any_nan,
        ..minijinja::value::merge_maps([spec_context(spec), instance_context(design)])
    }
}

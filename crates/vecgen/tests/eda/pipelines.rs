//! Pipelines of random depth and protocol, each sound or with one planted control bug.
//!
//! The arithmetic is the model's own RTL, so only the control is on trial. `SR_PIPELINES=N` builds
//! more of them than CI has time for.

use std::fmt::Write;

use rand_chacha::{
    ChaCha8Rng,
    rand_core::{RngCore, SeedableRng},
};
use sr_spec::{Role, Spec};

use crate::bench::Bench;

/// A unit of each kind, at the narrowest formats, where a wrong result is likeliest to be right.
const UNITS: [&str; 4] = [
    "{from: fp16, to: e4m3, bits: 4}",
    "{op: add, to: e2m1, bits: 2}",
    "{op: mul, to: e3m2, bits: 3}",
    "{from: e5m2, to: e2m1, block: 2, bits: 2}",
];

#[derive(Debug, Clone, Copy, PartialEq)]
enum Protocol {
    Latency,
    ValidOnly,
    Handshake,
    StartDone,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Bug {
    /// The first operand comes from the stage before.
    Operand,
    Mode,
    /// A word on a port comes from the stage before. An inner one is read in two stages.
    Word,
    Lost,
    Repeated,
    /// One transaction leaves a stage's data as they were.
    Stale,
}

const BUGS: [Bug; 6] = [Bug::Operand, Bug::Mode, Bug::Word, Bug::Lost, Bug::Repeated, Bug::Stale];

#[derive(Debug, Clone)]
struct Pipeline {
    unit: &'static str,
    protocol: Protocol,
    depth: u32,
    /// The stage whose registers feed the arithmetic.
    core: u32,
    /// The stage, and the count of inputs modulo 8, at which a transaction goes astray.
    astray: (u32, u32),
    has_modes: bool,
    has_inner_word: bool,
    bug: Option<Bug>,
}

impl Pipeline {
    /// One in which `bug` can be planted.
    fn draw(seed: u64, bug: Bug) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        let mut below = |limit: u32| generator.next_u32() % limit;
        // Start and done hold the inputs, and a fixed latency has no transactions to lose.
        let protocols: &[_] = match bug {
            Bug::Operand | Bug::Mode | Bug::Word => {
                &[Protocol::Latency, Protocol::ValidOnly, Protocol::Handshake]
            }
            Bug::Lost | Bug::Repeated => {
                &[Protocol::ValidOnly, Protocol::Handshake, Protocol::StartDone]
            }
            Bug::Stale => {
                &[Protocol::Latency, Protocol::ValidOnly, Protocol::Handshake, Protocol::StartDone]
            }
        };
        let depth = 2 + below(4);
        Self {
            unit: UNITS[below(UNITS.len() as u32) as usize],
            protocol: protocols[below(protocols.len() as u32) as usize],
            depth,
            core: 1 + below(depth - 1),
            astray: (1 + below(depth), below(8)),
            has_modes: bug == Bug::Mode || below(2) == 0,
            has_inner_word: below(2) == 0,
            bug: Some(bug),
        }
    }

    fn has(&self, bug: Bug) -> bool {
        self.bug == Some(bug)
    }

    /// Stage 0 is the ports. Stage i has `v_i`, a copy of each input, and the result once known.
    fn verilog(&self, spec: &Spec) -> String {
        let signature = spec.signature();
        let range = |bits: u32| format!("[{}:0]", bits - 1);
        let results = signature.outputs().iter().filter(|field| field.role() != Role::Flags);
        let results: Vec<_> = results.map(|field| (field.name(), field.bits())).collect();
        let result_bits: u32 = results.iter().map(|(_, bits)| bits).sum();
        let word_bits = signature[signature.with_role(Role::Random).unwrap()].bits();
        let mut carried: Vec<_> =
            signature.inputs().iter().map(|field| (field.name(), field.bits())).collect();
        carried.retain(|(name, _)| !(self.has_inner_word && *name == "r"));
        carried.push(("rm", 1));

        let mut ports = vec!["input clk, rst".to_owned()];
        ports.extend(carried.iter().map(|(name, bits)| format!("input {} {name}", range(*bits))));
        ports.extend(results.iter().map(|(name, bits)| format!("output {} {name}", range(*bits))));
        let (last, depth) = (format!("v_{}", self.depth), self.depth);
        let busy = (1..depth).map(|stage| format!("v_{stage}")).collect::<Vec<_>>().join(" || ");
        let (control, ends) = match self.protocol {
            Protocol::Latency => ("", "assign v_0 = 1, take = 1;".to_owned()),
            Protocol::ValidOnly => (
                "input in_valid, output out_valid",
                format!("assign v_0 = in_valid, take = 1, out_valid = {last};"),
            ),
            Protocol::Handshake => (
                "input in_valid, out_ready, output in_ready, out_valid",
                format!(
                    "assign v_0 = in_valid, take = out_ready, in_ready = load_1, out_valid = {last};"
                ),
            ),
            Protocol::StartDone => (
                "input start, output in_ready, done",
                format!(
                    "assign in_ready = !({busy}), v_0 = start && in_ready, take = 1, done = {last};"
                ),
            ),
        };
        ports.extend((!control.is_empty()).then(|| control.to_owned()));

        let mut text = format!("module top({});\nwire v_0, take;\n", ports.join(", "));
        let mut line = |line: String| writeln!(text, "{line}").unwrap();
        line(format!(
            "reg {} noise; always @(posedge clk) noise <= rst ? 0 : noise + 1;",
            range(word_bits)
        ));
        line(format!(
            "wire load_{} = take; wire {} q_0, early, late; assign q_0 = 0;",
            depth + 1,
            range(result_bits)
        ));
        for (name, bits) in &carried {
            line(format!("wire {} {name}_0 = {name};", range(*bits)));
        }
        for stage in (1..=depth).rev() {
            line(format!("reg v_{stage}; wire load_{stage} = !v_{stage} || load_{};", stage + 1));
            line(format!("reg {} q_{stage};", range(result_bits)));
            for (name, bits) in &carried {
                line(format!("reg {} {name}_{stage};", range(*bits)));
            }
        }
        line(ends);

        let (astray_stage, astray_count) = self.astray;
        let enters = format!("load_{astray_stage} && v_{}", astray_stage - 1);
        line(format!("reg [2:0] count; wire astray = {enters} && count == {astray_count};"));
        line(format!("always @(posedge clk) count <= rst ? 0 : count + ({enters});"));
        line(
            "reg again; wire repeats = again && !v_0;"
                .replace("v_0", &format!("v_{}", astray_stage - 1)),
        );
        line(format!(
            "always @(posedge clk) again <= !rst && (load_{astray_stage} ? astray : again);"
        ));
        for stage in 1..=depth {
            let (before, is_astray) = (stage - 1, |bug| self.has(bug) && stage == astray_stage);
            let valid = match () {
                () if is_astray(Bug::Lost) => format!("v_{before} && !astray"),
                () if is_astray(Bug::Repeated) => format!("v_{before} || repeats"),
                () => format!("v_{before}"),
            };
            line(format!(
                "always @(posedge clk) if (rst) v_{stage} <= 0; else if (load_{stage}) v_{stage} <= {valid};"
            ));
            let stale = if is_astray(Bug::Stale) { " && !astray" } else { "" };
            line(format!(
                "always @(posedge clk) if (rst || load_{stage} && v_{before}{stale}) begin"
            ));
            for (name, _) in &carried {
                line(format!("  {name}_{stage} <= {name}_{before};"));
            }
            let result =
                if before == self.core { "early".to_owned() } else { format!("q_{before}") };
            line(format!("  q_{stage} <= {result};\nend"));
        }

        // The arithmetic stands after the stage `core`, and once more after the last.
        for (output, stage) in [("early", self.core), ("late", depth)] {
            let from =
                |name: &str, is_wrong: bool| format!("{name}_{}", stage - u32::from(is_wrong));
            let operands = signature.inputs().iter().filter(|field| field.role() != Role::Random);
            let operands = operands.enumerate().map(|(index, field)| {
                format!(
                    ".{}({})",
                    field.name(),
                    from(field.name(), index == 0 && self.has(Bug::Operand))
                )
            });
            let operands = operands.collect::<Vec<_>>().join(", ");
            let word = if self.has_inner_word {
                "noise".to_owned()
            } else {
                from("r", self.has(Bug::Word))
            };
            for (module, word) in
                [("stochastic", format!(".r({word}), ")), ("truncating", String::new())]
            {
                let (wire, mut low) = (format!("{output}_{module}"), result_bits);
                let outputs = results.iter().map(|(name, bits)| {
                    low -= bits;
                    format!(".{name}({wire}[{}:{low}])", low + bits - 1)
                });
                let outputs = outputs.collect::<Vec<_>>().join(", ");
                line(format!("wire {} {wire};", range(result_bits)));
                line(format!("{module} u_{wire}({operands}, {word}{outputs}, .flags());"));
            }
            let mode = from("rm", self.has(Bug::Mode));
            line(format!("assign {output} = {mode} ? {output}_truncating : {output}_stochastic;"));
        }
        // The result's lowest bit is the top one of those after `y`.
        let low_bit = result_bits - results[0].1;
        let mask = if self.has(Bug::Word) && self.has_inner_word { 1u64 << low_bit } else { 0 };
        let names: Vec<_> = results.iter().map(|(name, _)| *name).collect();
        line(format!("assign {{{}}} = q_{depth} & ~{mask} | late & {mask};", names.join(", ")));
        text + "endmodule\n"
    }

    fn design_file(&self) -> String {
        let timing = match self.protocol {
            Protocol::Latency => format!("latency: {}", self.depth),
            Protocol::ValidOnly | Protocol::Handshake => "handshake: true".to_owned(),
            Protocol::StartDone => "start-done: true".to_owned(),
        };
        let mut ports = Vec::new();
        ports.extend((self.protocol == Protocol::StartDone).then_some("in_ready: in_ready"));
        ports.extend(self.has_inner_word.then_some("r: noise"));
        let modes = match self.has_modes {
            true => "modes: [{tie: {rm: 0}}, {tie: {rm: 1}, spec: {rule: rtz}}]",
            false => "tie: {rm: 0}",
        };
        format!(
            "files: [top.sv, stochastic.sv, truncating.sv]\ntop: top\nreset: rst\n{timing}\n\
             port: {{{}}}\n{modes}\n",
            ports.join(", ")
        )
    }

    /// The exit codes of `sim` and `prove`, and what they printed.
    fn judge(&self) -> ([i32; 2], String) {
        let (bench, spec) = (Bench::new(), self.unit.parse().unwrap());
        bench.write("spec.yaml", self.unit);
        bench.write("top.sv", self.verilog(&spec));
        bench.write("top.yaml", self.design_file());
        for (module, rule) in [("stochastic", "sr"), ("truncating", "rtz")] {
            let line = format!(
                "vecgen rtl --spec spec.yaml --rule {rule} --module {module} -o {module}.sv"
            );
            bench.run(&line).gives(0, "");
        }
        let subject = "--spec spec.yaml --design top.yaml";
        // A word that is read twice shows only where the rounding carries.
        let count = if self.has(Bug::Word) && self.has_inner_word { 3000 } else { 300 };
        let sim = bench.run(&format!("vecgen sim {subject} --suite random --count {count}"));
        let prove = bench.with_only("yosys", &format!("prove {subject}"));
        ([sim.code, prove.code], format!("{self:?}\n{sim:?}\n{prove:?}\n{}", bench.read("top.sv")))
    }
}

#[test]
#[ignore = "needs iverilog and yosys"]
fn long_run_every_planted_control_bug_is_caught_and_every_sound_pipeline_passes() {
    let count = std::env::var("SR_PIPELINES").map_or(12, |count| count.parse().unwrap());
    for (seed, bug) in (0..count).zip(BUGS.into_iter().cycle()) {
        let faulty = Pipeline::draw(seed, bug);
        let (codes, story) = faulty.judge();
        assert_eq!(codes, [1, 1], "seed {seed}: {story}");
        let (codes, story) = Pipeline { bug: None, ..faulty }.judge();
        assert_eq!(codes, [0, 0], "seed {seed}: {story}");
    }
}

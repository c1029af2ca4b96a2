//! The flags that describe a design, for `sim`, `testbench` and `prove`.

use std::path::PathBuf;

use anyhow::Context;
use sr_check::scope::Assumptions;
use sr_eda::{Design, Settings};
use sr_spec::{Draft, Spec};

use super::assume::Assume;

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Design", about = None, long_about = None)]
pub struct SourceArgs {
    /// The design's Verilog, SystemVerilog or VHDL files
    pub files: Vec<String>,
    /// The top module or entity [default: the one that nothing instantiates]
    #[arg(long, value_name = "NAME")]
    top: Option<String>,
    /// A list of files, with +incdir+, +define+, -f, -F, -v and -y
    #[arg(short, long, value_name = "FILE")]
    file_list: Vec<String>,
    /// A folder to search for included files
    #[arg(short = 'I', long, value_name = "DIR")]
    include: Vec<String>,
    /// Define a macro
    #[arg(short = 'D', long, value_name = "NAME[=VALUE]")]
    define: Vec<String>,
    /// Set a parameter or generic of the top
    #[arg(short = 'P', long, alias = "parameter", value_name = "NAME=VALUE")]
    param: Vec<String>,
}

impl SourceArgs {
    /// Each key with its values. The files follow the lists, which tend to hold their packages.
    pub fn values(&self) -> [(&'static str, &[String]); 6] {
        [
            ("file-list", &self.file_list),
            ("include", &self.include),
            ("define", &self.define),
            ("top", self.top.as_slice()),
            ("param", &self.param),
            ("files", &self.files),
        ]
    }

    pub fn apply(&self, settings: &mut Settings) -> anyhow::Result<()> {
        apply(settings, &self.values())
    }
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Design", about = None, long_about = None)]
pub struct DesignArgs {
    #[command(flatten)]
    pub sources: SourceArgs,
    /// A YAML file with `files` and any of these settings; flags override it
    #[arg(long, value_name = "FILE")]
    design: Option<PathBuf>,
    /// Say where a field, a flag or a handshake signal is, as in x=data_i, 'y=result_o[15:0]',
    /// 'x={sign,exp,man}', flags.overflow=ovf, 'in_ready=!stall' or, inside the design, r=u_rng.q
    #[arg(long, value_name = "OURS=YOURS")]
    port: Vec<String>,
    /// Hold an input at a constant, as in mode=2 or "mode=3'b010"
    #[arg(long, value_name = "PORT=VALUE")]
    tie: Vec<String>,
    /// The clock of a design with --latency or --handshake [default: clk]
    #[arg(long, value_name = "PORT")]
    clock: Option<String>,
    /// A reset that is active high
    #[arg(long, value_name = "PORT", conflicts_with = "reset_low")]
    reset: Option<String>,
    /// A reset that is active low
    #[arg(long, alias = "reset-n", value_name = "PORT")]
    reset_low: Option<String>,
    /// The rising edges from an input to its result
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    latency: Option<String>,
    /// The design has valid and ready signals; both sides stall at random
    #[arg(long)]
    handshake: bool,
    /// The design starts on a pulse of `start`, and has its result when `done` is high
    #[arg(long)]
    start_done: bool,
    /// Fail a design whose outputs change while they are stalled, or whose out_valid waits for
    /// out_ready [default: report it]
    #[arg(long)]
    strict_handshake: bool,
}

impl DesignArgs {
    /// The design, for a command that has no spec to lay under its modes.
    pub fn resolve(&self) -> anyhow::Result<Design> {
        let mut keys = Draft::default();
        // Any target will do, for a mode to get as far as being refused.
        keys.set("to", "e4m3")?;
        let design = self.resolve_under(keys)?;
        anyhow::ensure!(
            design.modes().is_empty(),
            "this command takes one mode at a time; tie the mode, and leave `modes` out"
        );
        Ok(design)
    }

    /// The design. Each of its modes overrides `spec_keys`.
    pub fn resolve_under(&self, spec_keys: Draft) -> anyhow::Result<Design> {
        let mut settings = Settings::default();
        settings.set_spec_keys(spec_keys);
        if let Some(path) = &self.design {
            settings.read_file(path)?;
        }
        self.sources.apply(&mut settings)?;
        apply(&mut settings, &self.values())?;
        for (key, is_on) in self.switches() {
            if is_on {
                settings.set(key, "true")?;
            }
        }
        Ok(settings.finish()?)
    }

    fn switches(&self) -> [(&'static str, bool); 3] {
        [
            ("handshake", self.handshake),
            ("start-done", self.start_done),
            ("strict-handshake", self.strict_handshake),
        ]
    }

    fn values(&self) -> [(&'static str, &[String]); 6] {
        [
            ("port", &self.port[..]),
            ("tie", &self.tie),
            ("clock", self.clock.as_slice()),
            ("reset", self.reset.as_slice()),
            ("reset-low", self.reset_low.as_slice()),
            ("latency", self.latency.as_slice()),
        ]
    }
}

/// The assumptions of each of the design's modes, or for a design with none, those under `spec`.
pub fn assumptions_by_mode(
    design: &Design,
    spec: &Spec,
    assume: &Assume,
) -> anyhow::Result<Vec<Assumptions>> {
    if design.modes().is_empty() {
        return Ok(vec![assume.resolve(spec, design.assumptions())?]);
    }
    // A clause such as `c:finite` is for the modes that have that operand. If none has it, it stays,
    // to be refused.
    let lacks_operand = |spec: &Spec, clause: &str| {
        let operand = clause.split_once(':').map(|(operand, _)| operand.trim().to_lowercase());
        operand.is_some_and(|operand| spec.signature().named(&operand).is_none())
    };
    let is_for_none =
        |clause: &str| design.modes().iter().all(|mode| lacks_operand(mode.spec(), clause));
    let mut assumptions = Vec::new();
    for mode in design.modes() {
        let lists = assume.with(design.in_mode(mode).assumptions());
        let clauses = lists.iter().flat_map(|list| list.split(','));
        let clauses =
            clauses.filter(|clause| !lacks_operand(mode.spec(), clause) || is_for_none(clause));
        assumptions.push(Assumptions::new(mode.spec(), clauses).with_context(|| mode.to_string())?);
    }
    Ok(assumptions)
}

fn apply(settings: &mut Settings, flags: &[(&str, &[String])]) -> anyhow::Result<()> {
    for &(key, values) in flags {
        for value in values {
            let set = settings.set(key, value);
            if key == "files" { set? } else { set.with_context(|| format!("--{key}"))? }
        }
    }
    Ok(())
}

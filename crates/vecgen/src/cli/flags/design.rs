//! The flags that describe a design, for `sim`, `testbench` and `prove`.

use std::path::PathBuf;

use anyhow::Context;
use sr_eda::{Design, Settings};

#[derive(clap::Args)]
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

#[derive(clap::Args)]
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
}

impl DesignArgs {
    pub fn resolve(&self) -> anyhow::Result<Design> {
        let mut settings = Settings::default();
        if let Some(path) = &self.design {
            settings.read_file(path)?;
        }
        self.sources.apply(&mut settings)?;
        apply(&mut settings, &self.values())?;
        for (key, is_on) in [("handshake", self.handshake), ("start-done", self.start_done)] {
            if is_on {
                settings.set(key, "true")?;
            }
        }
        Ok(settings.finish()?)
    }

    /// Whether none of these flags was given.
    pub fn is_empty(&self) -> bool {
        let mut all = self.sources.values().into_iter().chain(self.values());
        all.all(|(_, values)| values.is_empty())
            && self.design.is_none()
            && !self.handshake
            && !self.start_done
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

fn apply(settings: &mut Settings, flags: &[(&str, &[String])]) -> anyhow::Result<()> {
    for &(key, values) in flags {
        for value in values {
            let set = settings.set(key, value);
            if key == "files" { set? } else { set.with_context(|| format!("--{key}"))? }
        }
    }
    Ok(())
}

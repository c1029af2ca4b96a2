//! Writes a self-checking testbench that needs only a simulator.

use std::{fs, path::Path, str::FromStr};

use minijinja::{Value, context};
use sr_hw::Converter;
use sr_spec::Spec;

use crate::{
    Design, Error, Options, Simulator,
    binding::Binding,
    design::Role,
    error::{quoted, refuse},
    process::Step,
    render,
};

/// Where the model's RTL goes: in a folder of its own, so that `*.sv` leaves it out.
const MODEL: &str = "model/sr_convert.sv";

/// The language of a testbench.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// SystemVerilog.
    Sv,
    /// VHDL-2008.
    Vhdl,
    /// Python, for cocotb 2 and Icarus Verilog.
    Cocotb,
}

impl Language {
    /// The simulator that will run a testbench in this language.
    pub fn simulator(self) -> Simulator {
        match self {
            Self::Sv => Simulator::for_verilog().unwrap_or(Simulator::Icarus),
            Self::Vhdl => Simulator::Ghdl,
            Self::Cocotb => Simulator::Icarus,
        }
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.to_lowercase().as_str() {
            "sv" | "systemverilog" => Ok(Self::Sv),
            "vhdl" => Ok(Self::Vhdl),
            "cocotb" => Ok(Self::Cocotb),
            _ => refuse!("unknown language {}; choose from sv, vhdl, cocotb", quoted(text)),
        }
    }
}

/// A testbench for one design under one spec.
#[derive(Debug, Clone)]
pub struct Testbench {
    pub(crate) spec: Spec,
    pub(crate) design: Design,
    pub(crate) options: Options,
    binding: Binding,
}

impl Testbench {
    /// The `memh` file that a testbench reads from its folder. The caller writes it.
    pub const VECTORS: &'static str = "vectors.memh";

    /// A testbench that takes the design to have just the ports that its settings mention.
    pub fn new(spec: &Spec, design: &Design, options: &Options) -> Result<Self, Error> {
        let binding = Binding::new(spec, design, options, None)?;
        Ok(Self { spec: spec.clone(), design: design.clone(), options: options.clone(), binding })
    }

    /// A testbench that has been fitted to the ports that `simulator` finds in the design's files.
    pub fn fitted(
        spec: &Spec,
        design: &Design,
        options: &Options,
        simulator: Simulator,
    ) -> Result<Self, Error> {
        design.require_files()?;
        simulator.check_language(design)?;
        if design.is_model() {
            return Self::new(spec, design, options);
        }
        let ports = simulator.ports(design, options.time_allowed())?;
        let binding = Binding::new(spec, design, options, Some(ports))?;
        Ok(Self { spec: spec.clone(), design: design.clone(), options: options.clone(), binding })
    }

    /// Whether the design's flags are compared.
    pub fn has_flags(&self) -> bool {
        self.binding.has(Role::Flags)
    }

    /// Fails unless a testbench can run `count` vectors: at least one, and what an HDL integer holds.
    pub fn check_count(count: u64) -> Result<(), Error> {
        match count {
            0 => refuse!("there are no vectors, so nothing would be checked"),
            0x8000_0000.. => refuse!("{count} vectors are too many for one run; use --shard I/N"),
            _ => Ok(()),
        }
    }

    /// Writes the testbench and its `run.sh` into `folder`. It will insist on `count` vectors.
    pub fn write(&self, language: Language, folder: &Path, count: u64) -> Result<(), Error> {
        let simulator =
            if language == Language::Vhdl { Simulator::Ghdl } else { Simulator::Icarus };
        self.write_for(language, simulator, folder, count)
    }

    pub(crate) fn write_for(
        &self,
        language: Language,
        simulator: Simulator,
        folder: &Path,
        count: u64,
    ) -> Result<(), Error> {
        if self.design.has_files() {
            simulator.check_language(&self.design)?;
        }
        Self::check_count(count)?;
        fs::create_dir_all(folder).map_err(Error::io(folder))?;
        let script = folder.join("run.sh");
        if fs::read(&script).is_ok_and(|old| !old.starts_with(b"#!/bin/sh\n# Written by vecgen")) {
            refuse!(
                "{} is not a script of ours to replace; choose another folder",
                script.display()
            );
        }
        if self.files(language) == [MODEL] {
            let model = folder.join(MODEL);
            fs::create_dir_all(model.with_file_name("")).map_err(Error::io(&model))?;
            render::write(&model, &Converter::new(&self.spec).rtl())?;
        }
        let context = self.context(language, simulator, count);
        let names: &[_] = match language {
            Language::Sv => &["sr_testbench.sv", "run.sh"],
            Language::Vhdl => &["sr_testbench.vhd", "run.sh"],
            Language::Cocotb => &["test_sr.py", "adapter.sv", "run.sh"],
        };
        names.iter().try_for_each(|name| render::template(folder, name, &context))?;
        // Where the file system has no modes, `sh run.sh` still works.
        #[cfg(unix)]
        let _ = fs::set_permissions(script, std::os::unix::fs::PermissionsExt::from_mode(0o755));
        Ok(())
    }

    /// The design's files. The model has no VHDL.
    pub(crate) fn files(&self, language: Language) -> Vec<String> {
        if self.design.is_model() && language != Language::Vhdl {
            vec![MODEL.to_owned()]
        } else {
            self.design.sources.files.clone()
        }
    }

    fn context(&self, language: Language, simulator: Simulator, count: u64) -> Value {
        let simulators = match simulator {
            Simulator::Ghdl => vec![Simulator::Ghdl],
            _ => vec![Simulator::Icarus, Simulator::Verilator],
        };
        let recipes = simulators.into_iter().map(|simulator| {
            let build = simulator.build(self, &[SCRIPT_ARGUMENTS.to_owned()], count);
            context! {
                name => simulator.to_string(),
                build => build.iter().map(shell_line).collect::<Value>(),
                run => shell_line(&simulator.run(".", self.options.waves)),
            }
        });
        let files = self.files(language);
        let seed = self.options.seed;
        context! {
            count,
            // The stalls come from a xorshift generator, which must not start at zero.
            seed => ((seed ^ (seed >> 32)) as u32 ^ 0x2545_f491).max(1),
            cocotb => language == Language::Cocotb,
            simulator => simulator.to_string(),
            recipes => recipes.collect::<Value>(),
            shell_files => shell_words(&files),
            files,
            compiler_options => self.design.sources.icarus_options().collect::<Value>(),
            // Headers come from the include folders first, and only then from beside a file.
            adds_folders => language == Language::Sv && !self.design.sources.search.is_relative,
            ..render::adapter_context(&self.spec, &self.design, &self.options, &self.binding)
        }
    }
}

/// Stands for the design's files in `run.sh`. No path has a quote in it.
const SCRIPT_ARGUMENTS: &str = "\"$@\"";

fn shell_line(step: &Step) -> String {
    format!("{} {}", step.program, shell_words(&step.args))
}

fn shell_words(words: &[String]) -> String {
    let quoted = words.iter().map(|word| match word.as_str() {
        SCRIPT_ARGUMENTS => word.into(),
        _ => shlex::try_quote(word).expect("settings hold no control characters"),
    });
    quoted.collect::<Vec<_>>().join(" ")
}

//! Writes a testbench's files.

use std::{fs, path::Path};

use minijinja::{Value, context};
use sr_hw::Datapath;
use sr_spec::Field;

use super::{bench::Testbench, folder::Folder, language::Language, line, script};
use crate::{Error, Mode, Simulator, binding::breach, error::refuse, render};

/// Where the model's RTL goes: in a folder of its own, so that `*.sv` leaves it out.
const MODEL: &str = "model/sr_convert.sv";

/// The lengths of the long waits, in cycles. A counter that is wrong at one value tends to be so
/// near a power of two.
const WAITS: [u16; 19] =
    [700, 513, 512, 511, 257, 256, 255, 129, 128, 127, 65, 64, 63, 33, 32, 31, 17, 16, 15];

impl Testbench {
    /// Fails if the testbench or its vectors would replace a file in `folder` that no testbench
    /// wrote, or that has been edited since, unless [`force`](crate::Options::force) allows it.
    pub fn check_folder(&self, language: Language, folder: &Path) -> Result<(), Error> {
        self.check_names(folder, &[self.names(language), self.vector_files()].concat())
    }

    /// Writes the testbench and its `run.sh` into `folder`. It will insist on `count` vectors.
    pub fn write(&self, language: Language, folder: &Path, count: u64) -> Result<(), Error> {
        let simulator = match language {
            Language::Sv => self.reader.unwrap_or(Simulator::Icarus),
            Language::Vhdl => Simulator::Ghdl,
            Language::Cocotb => Simulator::Icarus,
        };
        if language == Language::Vhdl && self.binding.inner.is_some() {
            refuse!(
                "GHDL reaches an inner signal only in a copy of the design, which would go stale \
                 beside a testbench; use `vecgen sim`, or bring the word out as a port"
            );
        }
        self.write_for(language, simulator, &self.files(language), folder, count)
    }

    pub(crate) fn write_for(
        &self,
        language: Language,
        simulator: Simulator,
        files: &[String],
        folder: &Path,
        count: u64,
    ) -> Result<(), Error> {
        if self.design.has_files() {
            simulator.check_language(&self.design)?;
        }
        if language == Language::Cocotb && self.options.statistical {
            refuse!("the cocotb testbench keeps no log, so it cannot judge by statistics");
        }
        Self::check_count(count)?;
        let names = self.names(language);
        self.check_names(folder, &names)?;
        fs::create_dir_all(folder).map_err(Error::io(folder))?;
        if let (true, Some(spec)) = (self.has_model(language), &self.spec) {
            spec.check_is_hardware().map_err(|error| Error::Settings(error.to_string()))?;
            let model = folder.join(MODEL);
            fs::create_dir_all(model.with_file_name("")).map_err(Error::io(&model))?;
            render::write(
                &model,
                &Datapath::new(spec)
                    .rtl_named(self.design.top())
                    .map_err(|error| Error::Settings(error.to_string()))?,
            )?;
        }
        let context = self.context(language, simulator, files, count);
        for name in language.templates() {
            render::template(folder, name, &context)?;
        }
        // Where the file system has no modes, `sh run.sh` still works.
        #[cfg(unix)]
        let _ = fs::set_permissions(
            folder.join("run.sh"),
            std::os::unix::fs::PermissionsExt::from_mode(0o755),
        );
        Folder::open(folder).record(&[names, self.vector_files()].concat())
    }

    fn check_names(&self, folder: &Path, names: &[String]) -> Result<(), Error> {
        if self.options.force { Ok(()) } else { Folder::open(folder).check(names) }
    }

    /// What [`write`](Self::write) writes.
    fn names(&self, language: Language) -> Vec<String> {
        let model = self.has_model(language).then_some(MODEL);
        language.templates().iter().copied().chain(model).map(str::to_owned).collect()
    }

    /// Whether the design is the model's own RTL. The model has no VHDL.
    fn has_model(&self, language: Language) -> bool {
        self.design.is_model() && self.spec.is_some() && language != Language::Vhdl
    }

    /// The design's files.
    pub(crate) fn files(&self, language: Language) -> Vec<String> {
        if self.has_model(language) {
            vec![MODEL.to_owned()]
        } else {
            self.design.sources.files.clone()
        }
    }

    fn context(
        &self,
        language: Language,
        simulator: Simulator,
        files: &[String],
        count: u64,
    ) -> Value {
        let Self { design, options, binding, .. } = self;
        context! {
            modes => (0..binding.modes.len()).map(|index| self.mode_context(index)).collect::<Value>(),
            count,
            scope => self.scope.iter().map(|line| quotable(line)).collect::<Value>(),
            assumed => options.has_assumptions(),
            changing => self.protocol().is_word_changing,
            strict => design.strict_handshake,
            waits => WAITS,
            breaches => context! { changes => breach::CHANGES, falls => breach::FALLS, waits => breach::WAITS },
            stalled => Self::stalled(count),
            // The stalls come from a xorshift generator, which must not start at zero.
            seed => ((options.seed ^ (options.seed >> 32)) as u32 ^ 0x2545_f491).max(1),
            allow_errors => options.allow_errors,
            cocotb => language == Language::Cocotb,
            compiler_options => design.sources.icarus_options().collect::<Value>(),
            // Headers come from the include folders first, and only then from beside a file.
            adds_folders => language == Language::Sv && !design.sources.search.is_relative,
            files,
            ..minijinja::value::merge_maps([
                script::context(self, simulator, files, count),
                render::adapter_context(design, options, binding),
            ])
        }
    }

    fn mode_context(&self, index: usize) -> Value {
        let (bound, mode) = (&self.binding.modes[index], self.design.modes.get(index));
        let spec = match mode.map(Mode::spec).or(self.spec.as_ref()) {
            Some(spec) => spec.to_string(),
            None => bound.signature.fields().iter().map(Field::name).collect::<Vec<_>>().join(" "),
        };
        context! {
            index,
            spec,
            label => mode.map(|mode| quotable(&mode.to_string()).replace('%', "_")),
            pieces => line::pieces(&bound.signature),
            ..render::mode_context(bound, &self.options, &self.binding)
        }
    }
}

/// Text that can stand between double quotes in each of our languages.
fn quotable(text: &str) -> String {
    let plain = |character| match character {
        '"' | '`' => '\'',
        '−' => '-',
        ' '..='~' if character != '\\' => character,
        _ => '?',
    };
    text.chars().map(plain).collect()
}

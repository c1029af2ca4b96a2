//! Builds a testbench, and runs it as often as its simulator needs.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use sr_spec::Role;

use super::{
    ending::{self, DesignErrors, Ending},
    floating, tap,
};
use crate::{
    Error, Language, Simulator, Testbench, design::Signal, error::refuse, render, simulator::Launch,
};

/// How long a simulation may go without a result, unless the user sets a time-out.
const PATIENCE: Duration = Duration::from_secs(30);

/// Icarus is too slow to repeat a longer run of Verilator's.
const MOST_RUN_AGAIN: u64 = 100_000;
const NO_PROGRESS: fn(u64) = |_| ();

/// What a simulation left in its folder.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub ending: Ending,
    /// The design's results, a line of hex fields for each vector, unless it gave none.
    pub log: Option<PathBuf>,
    /// The waveform, if one was asked for.
    pub waves: Option<PathBuf>,
    /// The errors that the design reported itself.
    pub errors: Option<DesignErrors>,
    /// Whether it had gone well in Verilator with other values in the place of X.
    pub hangs_on_unknowns: bool,
}

impl Testbench {
    /// Writes the testbench into `folder`, builds it, and runs the `count` vectors that the caller
    /// has put there as [`VECTORS`](Self::VECTORS). `progress` hears how many are done.
    pub fn simulate(
        &self,
        simulator: Simulator,
        folder: &Path,
        count: u64,
        progress: impl Fn(u64),
    ) -> Result<Run, Error> {
        let language = if simulator == Simulator::Ghdl { Language::Vhdl } else { Language::Sv };
        let folder = std::path::absolute(folder).map_err(Error::io(folder))?;
        let Some(folder_name) = folder.to_str() else {
            refuse!("{}: the simulators need a UTF-8 path; set TMPDIR", folder.display());
        };
        let mut files = self.files(language);
        if let (Some(place), Language::Vhdl) = (&self.binding.inner, language) {
            let width;
            (files, width) = tap::files(&self.design, &self.options, place, &folder)?;
            let word = self.signature.with_role(Role::Random).map(|it| self.signature[it].bits());
            if word != Some(width) {
                let ending = Ending::WordWidth(width);
                return Ok(Run {
                    ending,
                    log: None,
                    waves: None,
                    errors: None,
                    hangs_on_unknowns: false,
                });
            }
        }
        self.write_for(language, simulator, &files, &folder, count)?;
        for step in simulator.build(&self.design, &self.options, &files, count) {
            step.run(&folder, self.options.time_allowed()).map_err(|error| self.blame(error))?;
        }

        let log = folder.join("results.log");
        let launches = simulator.runs(folder_name, &self.options, count);
        let (mut last, mut first_log) = (None, None);
        for (index, launch) in launches.iter().enumerate() {
            render::write(&log, "")?;
            let overall = |done| progress((index as u64 * count + done) / launches.len() as u64);
            let (mut ending, errors) = self.watch(launch, &folder, &log, overall)?;
            if ending == Ending::Logged && launches.len() > 1 {
                let logged = fs::read(&log).map_err(Error::io(&log))?;
                if *first_log.get_or_insert_with(|| logged.clone()) != logged {
                    ending = Ending::Unknown("the results change with the value of an X".into());
                }
            }
            let is_fine = |ending: &Ending| matches!(ending, Ending::Passed | Ending::Logged);
            if is_fine(&ending) && errors.is_some() && !self.options.allow_errors {
                ending = Ending::Reported;
            }
            let has_failed = !is_fine(&ending);
            last = Some((ending, errors, has_failed && index > 0));
            if has_failed {
                break;
            }
        }
        let (ending, errors, hangs_on_unknowns) = last.expect("every simulator runs once");
        if (simulator, &ending) == (Simulator::Verilator, &Ending::Passed)
            && count <= MOST_RUN_AGAIN
            && let Some(second) = floating::second_folder(&self.design, &folder)?
            // Where Icarus is missing or cannot read the design, Verilator's word stands.
            && let Ok(run) = self.simulate(Simulator::Icarus, &second, count, NO_PROGRESS)
            && matches!(run.ending, Ending::Mismatched | Ending::BrokeHandshake(_))
        {
            return Ok(Run { hangs_on_unknowns: true, ..run });
        }
        let if_written = |path: PathBuf| (size(&path) > 0).then_some(path);
        let waves = if_written(folder.join("waves.vcd"));
        Ok(Run { ending, log: if_written(log), waves, errors, hangs_on_unknowns })
    }

    /// Only the compiler can tell that an inner signal does not exist.
    fn blame(&self, error: Error) -> Error {
        let (Error::Tool { output, .. }, Some(inner)) = (&error, &self.binding.inner) else {
            return error;
        };
        let words = ["Unable to bind", "Could not find", "Can't find definition"];
        if !(output.contains("sr_instance") && words.iter().any(|it| output.contains(it))) {
            return error;
        }
        let names: Vec<_> = inner.selections().map(|it| format!("`{it}`")).collect();
        Error::Settings(format!(
            "`{}` has no port {}, and no such inner signal; one within an instance is written \
             u_rng.q. Its ports are: {}",
            self.design.top,
            names.join(" or "),
            self.binding.port_names
        ))
    }

    fn watch(
        &self,
        launch: &Launch,
        folder: &Path,
        log: &Path,
        progress: impl Fn(u64),
    ) -> Result<(Ending, Option<DesignErrors>), Error> {
        let (start, mut last_result, mut done) = (Instant::now(), Instant::now(), 0);
        let line_bytes = self.log_line_bytes();
        let may_go_on = || {
            let logged = size(log) / line_bytes;
            if logged > done {
                (done, last_result) = (logged, Instant::now());
                progress(done);
            }
            match self.options.timeout {
                Some(limit) => start.elapsed() < limit,
                None => last_result.elapsed() < PATIENCE,
            }
        };
        // A design may load a table by a relative path, so it runs where the user stands. GHDL's
        // compiling back ends need the folder that they built in.
        let place = if self.design.sources.is_vhdl() { folder } else { Path::new(".") };
        let output = folder.join("simulation.log");
        match launch.step.watch(place, &output, may_go_on)? {
            Some(succeeded) => ending::read(&output, launch, succeeded),
            None => {
                let why = format!(
                    "the simulation timed out after {:.0} s and {done} results; look for a loop \
                     that never settles, or allow more with --timeout SECONDS",
                    start.elapsed().as_secs_f64()
                );
                Ok((Ending::Unfinished(why), None))
            }
        }
    }

    /// Each field of the log has a fixed number of digits, and a space or a newline after it.
    fn log_line_bytes(&self) -> u64 {
        let fields = self.signature.fields().iter();
        let logged = fields.filter(|it| self.binding.has(&Signal::Field(it.name().to_owned())));
        let label = |name: &str| if self.options.statistical { name.len() + 1 } else { 0 };
        logged.map(|it| (label(it.name()) + it.digits() + 1) as u64).sum()
    }
}

fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}

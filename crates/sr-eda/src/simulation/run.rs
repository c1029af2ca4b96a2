//! Builds a testbench, and runs it as often as its simulator needs.

use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use sr_spec::Field;

use super::{
    ending::{self, Ending, Run, size},
    floating, tap,
};
use crate::{Error, Language, Simulator, Testbench, error::refuse, render, simulator::Launch};

/// How long a simulation may go without a result, unless the user sets a time-out.
const PATIENCE: Duration = Duration::from_secs(30);

/// Icarus is too slow to repeat a longer run of Verilator's.
const MAX_RUN_AGAIN: u64 = 100_000;
const NO_PROGRESS: fn(u64) = |_| ();

impl Testbench {
    /// Writes the testbench into `folder`, builds it, and runs the `count` vectors that the caller
    /// has put in its [`vector_files`](Self::vector_files). `progress` hears how many are done.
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
        let suffixes = self.binding.suffixes();
        let log = |suffix| folder.join(format!("results{suffix}.log"));
        let logs: Vec<_> = suffixes.iter().map(log).collect();
        let mut files = self.files(language);
        if let (Some(place), Language::Vhdl) = (&self.binding.inner, language) {
            let width;
            (files, width) = tap::files(&self.design, &self.options, place, &folder)?;
            if self.binding.random_field().map(Field::bits) != Some(width) {
                return Ok(Run::new(Ending::WordWidth(width), &logs, &folder));
            }
        }
        self.write_for(language, simulator, &files, &folder, count)?;
        for step in simulator.build(&self.design, &self.options, &files, count) {
            step.run(&folder, self.options.time_allowed()).map_err(|error| self.blame(error))?;
        }

        let launches = simulator.runs(folder_name, &suffixes, &self.options, count);
        let run = self
            .launch_all(&launches, &folder, &logs, |done| progress(done / launches.len() as u64))?;
        if (simulator, &run.ending) == (Simulator::Verilator, &Ending::Passed)
            && count <= MAX_RUN_AGAIN
            && let Some(second) = floating::second_folder(self, &folder)?
            // Where Icarus is missing or cannot read the design, Verilator's word stands.
            && let Ok(run) = self.simulate(Simulator::Icarus, &second, count, NO_PROGRESS)
            && matches!(run.ending, Ending::Mismatched | Ending::BrokeHandshake(_))
        {
            return Ok(Run { hangs_on_unknowns: true, ..run });
        }
        Ok(run)
    }

    /// The first run that fails, or else the last. `progress` hears the results of all together.
    fn launch_all(
        &self,
        launches: &[Launch],
        folder: &Path,
        logs: &[PathBuf],
        progress: impl Fn(u64),
    ) -> Result<Run, Error> {
        let (mut last, mut first_log, mut done_before) = (None, None, 0);
        for (index, launch) in launches.iter().enumerate() {
            logs.iter().try_for_each(|log| render::write(log, ""))?;
            let mut run = self.watch(launch, folder, logs, |done| progress(done_before + done))?;
            done_before += self.results_in(logs);
            if run.ending == Ending::Logged && launches.len() > 1 {
                let logged = fs::read(&logs[0]).map_err(Error::io(&logs[0]))?;
                if *first_log.get_or_insert_with(|| logged.clone()) != logged {
                    run.ending =
                        Ending::Unknown("the results change with the value of an X".into());
                }
            }
            if !run.has_failed() && run.errors.is_some() && !self.options.allow_errors {
                run.ending = Ending::Reported;
            }
            if run.has_failed() {
                return Ok(Run { hangs_on_unknowns: index > 0, ..run });
            }
            last = Some(run);
        }
        Ok(last.expect("every simulator runs once"))
    }

    /// Only the compiler can tell that an inner signal does not exist.
    fn blame(&self, error: Error) -> Error {
        let (Error::Tool { output, .. }, Some(inner)) = (&error, &self.binding.inner) else {
            return error;
        };
        let words = ["Unable to bind", "Could not find", "Can't find definition"];
        if !(output.contains("sr_instance") && words.iter().any(|words| output.contains(words))) {
            return error;
        }
        let names: Vec<_> = inner.selections().map(|selection| format!("`{selection}`")).collect();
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
        logs: &[PathBuf],
        progress: impl Fn(u64),
    ) -> Result<Run, Error> {
        let (start, mut last_result, mut done) = (Instant::now(), Instant::now(), 0);
        let may_go_on = || {
            let logged = self.results_in(logs);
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
            Some(succeeded) => ending::read(&output, launch, succeeded, logs, folder),
            None => {
                let mut why = format!(
                    "the simulation timed out after {:.0} s and {done} results; look for a loop \
                     that never settles, or allow more with --timeout SECONDS",
                    start.elapsed().as_secs_f64()
                );
                if launch.step.program == "vvp" {
                    why += ". Icarus also hangs on some sound designs, and is slow on large ones: \
                            try --simulator verilator";
                }
                Ok(Run::new(Ending::Unfinished(why), logs, folder))
            }
        }
    }

    /// How many results the modes' logs hold. Each field of a log has a fixed number of digits, and
    /// a space or a newline after it.
    fn results_in(&self, logs: &[PathBuf]) -> u64 {
        let label = |name: &str| if self.options.statistical { name.len() + 1 } else { 0 };
        let results = self.binding.modes.iter().zip(logs).map(|(mode, log)| {
            let fields = mode.signature.fields().iter();
            let logged = fields.filter(|field| mode.has(field.name()));
            let line: usize = logged.map(|field| label(field.name()) + field.digits() + 1).sum();
            size(log) / line as u64
        });
        results.sum()
    }
}

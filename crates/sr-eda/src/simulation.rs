//! Builds and runs a testbench, and reads how it ended.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use crate::{Error, Language, Simulator, Testbench, error::refuse, process};

/// How long a simulation may go without a result, unless the user sets a time-out.
const PATIENCE: Duration = Duration::from_secs(30);

/// How a simulation ended.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The testbench saw a result for every vector, and each was the one in the vector file.
    Passed,
    /// The testbench saw a result for every vector, and some differed.
    Mismatched,
    /// The design broke the handshake, in the way described.
    BrokeHandshake(String),
    /// The run did not reach its end, for the reason given.
    Unfinished(String),
}

/// What a simulation left in its folder.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Run {
    /// How it ended.
    pub ending: Ending,
    /// The design's results, as lines of `x r y flags`, unless it gave none.
    pub log: Option<PathBuf>,
    /// The waveform, if one was asked for.
    pub waves: Option<PathBuf>,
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
        self.write_for(language, simulator, &folder, count)?;
        for step in simulator.build(self, &self.files(language), count) {
            step.run(&folder, self.options.time_allowed())?;
        }
        let log = folder.join("results.log");
        crate::render::write(&log, "")?;
        let ending = self.watch(simulator, &folder, &log, progress)?;
        let if_written = |path: PathBuf| (size(&path) > 0).then_some(path);
        Ok(Run { ending, log: if_written(log), waves: if_written(folder.join("waves.vcd")) })
    }

    fn watch(
        &self,
        simulator: Simulator,
        folder: &Path,
        log: &Path,
        progress: impl Fn(u64),
    ) -> Result<Ending, Error> {
        let Some(folder_name) = folder.to_str() else {
            refuse!("{}: the simulators need a UTF-8 path; set TMPDIR", folder.display());
        };
        let step = simulator.run(folder_name, self.options.waves);
        let (start, mut last_result, mut done) = (Instant::now(), Instant::now(), 0);
        let may_go_on = || {
            let logged = size(log) / self.log_line_bytes();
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
        let place = if simulator == Simulator::Ghdl { folder } else { Path::new(".") };
        let output = folder.join("simulation.log");
        match step.watch(place, &output, may_go_on)? {
            Some(succeeded) => read_ending(&output, succeeded),
            None => Ok(Ending::Unfinished(format!(
                "the simulation timed out after {:.0} s and {done} results; look for a loop that \
                 never settles, or allow more with --timeout SECONDS",
                start.elapsed().as_secs_f64()
            ))),
        }
    }

    /// Each field of the log has a fixed number of digits, and a space or a newline after it.
    fn log_line_bytes(&self) -> u64 {
        let flags = if self.has_flags() { 8 } else { 0 };
        let fields = [self.spec.x_bits(), self.spec.r_bits(), self.spec.y_bits(), flags];
        fields
            .into_iter()
            .filter(|&bits| bits > 0)
            .map(|bits| u64::from(bits.div_ceil(4)) + 1)
            .sum()
    }
}

fn size(path: &Path) -> u64 {
    path.metadata().map_or(0, |file| file.len())
}

/// An exit status proves nothing, since a design may call `$finish`. The testbench's word does.
fn read_ending(output: &Path, succeeded: bool) -> Result<Ending, Error> {
    let said = process::lines(output)?.find_map(|line| {
        let (kind, detail) = line.split_once("sr_testbench: ")?.1.split_once(": ")?;
        match kind {
            "PASS" if succeeded => Some(Ending::Passed),
            "FAIL (results)" => Some(Ending::Mismatched),
            "FAIL (handshake)" => Some(Ending::BrokeHandshake(detail.to_owned())),
            _ => None,
        }
    });
    match said {
        Some(ending) => Ok(ending),
        None => Ok(Ending::Unfinished(format!(
            "the simulation ended before the testbench did:\n{}",
            process::digest(output)?
        ))),
    }
}

//! Runs vectors through a design, in the first simulator that can read it.

use std::path::Path;

use serde_json::Value;
use sr_check::compare;
use sr_eda::{Design, Ending, Error, Options, Run, Simulator, Testbench};
use sr_spec::Spec;

use crate::cli::{console, flags::Vectors, session::Report, simulators::with_fallback};

/// What is to be simulated, and how.
#[derive(Clone, Copy)]
pub struct Simulation<'a> {
    pub spec: &'a Spec,
    pub design: &'a Design,
    pub options: &'a Options,
    /// The one that the user named.
    pub simulator: Option<Simulator>,
}

/// A simulation that has run.
pub struct Simulated {
    pub run: Run,
    pub simulator: Simulator,
    pub count: u64,
    pub has_inner_word: bool,
    /// What a comparison of its log must overlook.
    pub leniency: compare::Options,
    /// The simulator's first line of an error in the design, unless those are allowed.
    pub error: Option<String>,
}

impl Simulation<'_> {
    pub fn run(&self, vectors: Vectors, folder: &Path) -> anyhow::Result<Simulated> {
        let simulated = self.run_any_width(vectors, folder)?;
        if let Ending::WordWidth(bits) = simulated.run.ending {
            let needed = self.spec.r_bits();
            return Err(Error::Settings(format!(
                "the inner signal for r is {bits} bits wide, but r has {needed} under this spec; \
                 check the spec, or name the bits that the rounder reads, as in 'r=lfsr[7:0]'"
            ))
            .into());
        }
        Ok(simulated)
    }

    /// As [`run`](Self::run), but an inner word of another width is only one more way to end.
    pub fn run_any_width(&self, vectors: Vectors, folder: &Path) -> anyhow::Result<Simulated> {
        let Self { spec, design, .. } = *self;
        let mut options = self.options.clone();
        options.seed = vectors.seed();
        let (mut vectors, mut count) = (Some(vectors), 0);
        with_fallback(self.simulator, design, |simulator| {
            let testbench = Testbench::fitted(spec, design, &options, simulator)?;
            if let Some(vectors) = vectors.take() {
                count = vectors.write(spec, &options, folder)?;
            }
            self.announce(&testbench, simulator, count);
            let bar = console::progress("vectors", Some(count));
            let run =
                testbench.simulate(simulator, folder, count, |done| bar.set_position(done))?;
            drop(bar);
            if let Some(waves) = &run.waves {
                console::note(format_args!("note: the waveform is {}", waves.display()));
            }
            let mut error = run.errors.as_ref().map(|it| it.first.clone());
            if let Some(first) = error.take_if(|_| options.allow_errors) {
                console::note(format_args!("note: --allow-errors excuses the design's {first}"));
            }
            let mut leniency =
                compare::Options::default().any_nan(options.any_nan).no_flags(options.no_flags);
            if testbench.has_flags() {
                leniency = leniency.only_flags(testbench.compared_flags());
            }
            let has_inner_word = testbench.has_inner_word();
            Ok(Simulated { run, simulator, count, has_inner_word, leniency, error })
        })
    }

    fn announce(&self, testbench: &Testbench, simulator: Simulator, count: u64) {
        let subject =
            if self.design.is_model() { "the model's own RTL" } else { self.design.top() };
        console::note(format_args!("simulating {subject} with {simulator}, on {count} vectors"));
        if !testbench.has_flags() && !self.options.no_flags {
            console::note("note: the design has no port `flags`; --port flags=NAME names another");
        }
        if testbench.has_inner_word() && !self.options.statistical {
            console::note("note: the inner word is forced; --statistical judges its generator");
        }
    }

    /// The report of a run whose log has been judged as `passed`, `text` and `json` say. What the
    /// run itself has shown comes first, and fails it.
    pub fn report(
        &self,
        simulated: &Simulated,
        passed: bool,
        text: &str,
        mut json: Value,
    ) -> Report {
        let faults = simulated.faults();
        json["top"] = self.design.top().into();
        json["simulator"] = simulated.simulator.to_string().into();
        json["handshake"] = simulated.breach().into();
        json["unknown"] = simulated.unknown().into();
        json["simulator_error"] = simulated.error.clone().into();
        let text = if passed && !faults.is_empty() { "" } else { text };
        Report {
            passed: passed && faults.is_empty(),
            subject: self.design.top().to_owned(),
            text: faults + text,
            json,
            verdict: None,
            keep: self.options.waves,
        }
    }
}

impl Simulated {
    /// A line for each way in which the run failed, whatever its results.
    pub fn faults(&self) -> String {
        let errors = self.error.as_ref().zip(self.run.errors.as_ref()).map(|(first, all)| {
            let count = if all.count > 1 {
                format!("{} errors, the first", all.count)
            } else {
                "an error".into()
            };
            format!(
                "the design reported {count}:\n  {first}\n--allow-errors judges its results alone."
            )
        });
        let breach = self.breach().map(|fault| format!("handshake: {fault}"));
        let faults = [breach, errors, self.unknown().map(str::to_owned)];
        faults.iter().flatten().map(|fault| format!("FAIL: {fault}\n")).collect()
    }

    fn breach(&self) -> Option<&str> {
        if let Ending::BrokeHandshake(fault) = &self.run.ending { Some(fault) } else { None }
    }

    fn unknown(&self) -> Option<&str> {
        match &self.run.ending {
            Ending::Unknown(fault) => Some(fault),
            Ending::Mismatched | Ending::BrokeHandshake(_) if self.run.hangs_on_unknowns => Some(
                "the design depends on an X or Z, an undriven bit or a register with no reset: it \
                 is right with some values in their place, and wrong with others",
            ),
            _ => None,
        }
    }
}

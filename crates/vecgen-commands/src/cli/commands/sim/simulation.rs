//! Runs vectors through a design, in the first simulator that can read it.

use std::path::{Path, PathBuf};

use anyhow::Context;
use serde_json::Value;
use sr_check::scope::{self, Domain, Handshake, Scope, WhileStalled};
use sr_eda::{Design, DesignErrors, Ending, Error, Options, Protocol, Run, Simulator, Testbench};
use sr_spec::Spec;

use crate::cli::{
    console, design_scope, flags::Vectors, session::Report, simulators::with_fallback,
};

/// What is to be simulated, and how.
#[derive(Clone, Copy)]
pub struct Simulation<'a> {
    /// For a design with modes, that of the first.
    pub spec: &'a Spec,
    pub design: &'a Design,
    pub options: &'a Options,
    /// The one that the user named.
    pub simulator: Option<Simulator>,
}

/// Where a vector file is, and how many vectors it holds.
type VectorFile = (PathBuf, u64);

/// A simulation that has run.
pub struct Simulated {
    pub run: Run,
    pub simulator: Simulator,
    /// The vectors of all modes together.
    pub count: u64,
    /// Each mode's vector file.
    pub files: Vec<VectorFile>,
    /// The options as the testbench had them, with the seed and the assumptions.
    pub options: Options,
    pub protocol: Protocol,
    /// What a comparison of its log must overlook. With modes, what all their comparisons do.
    pub leniency: scope::Options,
    /// What its verdict will rest on.
    pub scope: Scope,
}

impl<'a> Simulation<'a> {
    /// The spec of each mode, or the one spec of a design that has no modes.
    pub fn specs(&self) -> Vec<&'a Spec> {
        self.design.specs(self.spec)
    }

    /// The options of a testbench that is to run `vectors`, which has an entry for each spec.
    pub fn options_for(&self, vectors: &[Vectors]) -> anyhow::Result<Options> {
        let mut options = self.options.clone();
        options.seed = vectors[0].seed();
        for (spec, vectors) in self.specs().into_iter().zip(vectors) {
            options.domains.push(design_scope::gates_of(spec, &vectors.assumptions(spec)?)?);
        }
        Ok(options)
    }

    /// Writes the vector files of `testbench`. Returns them, and their domains.
    pub fn write_vectors(
        &self,
        testbench: &Testbench,
        vectors: Vec<Vectors>,
        folder: &Path,
    ) -> anyhow::Result<(Vec<VectorFile>, Vec<Domain>)> {
        let (mut files, mut domains) = (Vec::new(), Vec::new());
        let names = testbench.vector_files();
        for (mode, (spec, vectors)) in self.specs().into_iter().zip(vectors).enumerate() {
            let path = folder.join(&names[mode]);
            let written = vectors.write(spec, self.options, &path);
            let (count, domain) = match self.design.modes().get(mode) {
                Some(mode) => written.with_context(|| mode.to_string())?,
                None => written?,
            };
            files.push((path, count));
            domains.push(domain);
        }
        Ok((files, domains))
    }

    /// Runs `vectors`, which has an entry for each of the [`specs`](Self::specs).
    pub fn run(&self, vectors: Vec<Vectors>, folder: &Path) -> anyhow::Result<Simulated> {
        let simulated = self.run_any_width(vectors, folder)?;
        if let Ending::WordWidth(bits) = simulated.run.ending {
            let needed = self.specs().iter().map(|spec| spec.operand_bits()).max().unwrap_or(0);
            return Err(Error::Settings(format!(
                "the inner signal for r is {bits} bits wide, but r has {needed} under this spec; \
                 check the spec, or name the bits that the rounder reads, as in 'r=lfsr[7:0]'"
            ))
            .into());
        }
        Ok(simulated)
    }

    /// As [`run`](Self::run), but an inner word of another width is only one more way to end.
    pub fn run_any_width(&self, vectors: Vec<Vectors>, folder: &Path) -> anyhow::Result<Simulated> {
        let Self { spec, design, .. } = *self;
        let options = self.options_for(&vectors)?;
        let (mut vectors, mut files, mut domains) = (Some(vectors), Vec::new(), Vec::new());
        with_fallback(self.simulator, design, |simulator| {
            let testbench = Testbench::fitted(spec, design, &options, simulator)?;
            if let Some(vectors) = vectors.take() {
                (files, domains) = self.write_vectors(&testbench, vectors, folder)?;
            }
            let count = files.iter().map(|(_, count)| count).sum();
            self.announce(&testbench, simulator, count);
            let bar = console::progress("vectors", Some(count));
            let run =
                testbench.simulate(simulator, folder, count, |done| bar.set_position(done))?;
            drop(bar);
            if let Some(waves) = &run.waves {
                console::note(format_args!("note: the waveform is {}", waves.display()));
            }
            let protocol = testbench.protocol();
            let mut scope = design_scope::of_testbench(design, &options, &protocol, &domains);
            add_stalls(&mut scope.protocol, &run);
            if let Some(DesignErrors { first, .. }) =
                run.errors.as_ref().filter(|_| options.allow_errors)
            {
                console::note(format_args!("note: --allow-errors excuses the design's {first}"));
                scope.protocol.excused_error = Some(first.clone());
            }
            Ok(Simulated {
                run,
                simulator,
                count,
                files: files.clone(),
                options: options.clone(),
                leniency: design_scope::leniency(&options, protocol.common_flags()),
                protocol,
                scope,
            })
        })
    }

    fn announce(&self, testbench: &Testbench, simulator: Simulator, count: u64) {
        let subject =
            if self.design.is_model() { "the model's own RTL" } else { self.design.top() };
        console::note(format_args!("simulating {subject} with {simulator}, on {count} vectors"));
        let has_no_flags = testbench.protocol().flags.iter().all(|flags| flags.is_empty());
        if has_no_flags && !self.options.no_flags && !self.design.lacks("flags") {
            console::note("note: the design has no port `flags`; --port flags=NAME names another");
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
        json["simulator_error"] = simulated.errors().map(|errors| errors.first.as_str()).into();
        json["changing_word"] = simulated.word_fault().into();
        if json.get("scope").is_none() {
            json["scope"] = serde_json::json!(simulated.scope);
        }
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

/// Adds what the run has shown of the design's handshake.
fn add_stalls(scope: &mut scope::Protocol, run: &Run) {
    scope.waits = run.waits;
    let has_held = scope.handshake == Some(Handshake::BackPressure) && run.waits.is_some();
    scope.while_stalled = run
        .stall_breach
        .clone()
        .map(WhileStalled::Breach)
        .or(has_held.then_some(WhileStalled::Hold));
}

impl Simulated {
    /// A line for each way in which the run failed, whatever its results.
    pub fn faults(&self) -> String {
        let errors = self.errors().map(|DesignErrors { first, count, .. }| {
            let count =
                if *count > 1 { format!("{count} errors, the first") } else { "an error".into() };
            format!(
                "the design reported {count}:\n  {first}\n--allow-errors judges its results alone."
            )
        });
        let breach = self.breach().map(|fault| format!("handshake: {fault}"));
        let word = self.word_fault().map(|fault| {
            format!(
                "a result is the model's for none of the random words seen while its input was in \
                 flight:\n  {fault}\nEvery result is right while the word is held."
            )
        });
        let faults = [breach, word, errors, self.unknown().map(str::to_owned)];
        faults.iter().flatten().map(|fault| format!("FAIL: {fault}\n")).collect()
    }

    /// The errors that the design reported itself, unless those are allowed.
    fn errors(&self) -> Option<&DesignErrors> {
        self.run.errors.as_ref().filter(|_| !self.options.allow_errors)
    }

    fn breach(&self) -> Option<&str> {
        if let Ending::BrokeHandshake(fault) = &self.run.ending { Some(fault) } else { None }
    }

    fn word_fault(&self) -> Option<&str> {
        if let Ending::WrongForEveryWord(fault) = &self.run.ending { Some(fault) } else { None }
    }

    fn unknown(&self) -> Option<&str> {
        match &self.run.ending {
            Ending::Unknown(fault) => Some(fault),
            Ending::Mismatched | Ending::BrokeHandshake(_) | Ending::WrongForEveryWord(_)
                if self.run.hangs_on_unknowns =>
            {
                Some(
                    "the design depends on an X or Z, an undriven bit or a register with no reset: it \
                 is right with some values in their place, and wrong with others",
                )
            }
            _ => None,
        }
    }
}

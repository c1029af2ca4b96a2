//! The verdict on a design and its own generator together.

use std::path::Path;

use anyhow::{bail, ensure};
use serde_json::json;
use sr_check::{
    capture::Capture,
    generator::{Harm, Survey, Watched},
    statistics,
};
use sr_eda::{Ending, Testbench};
use sr_spec::Word;
use sr_vectors::Reader;

use super::simulation::Simulation;
use crate::cli::{console, flags::Vectors, session::Report};

/// How often each probe is given to a design that draws its own word.
pub const REPEAT: u64 = 2000;

impl Simulation<'_> {
    /// Runs `vectors` with the design's own words, and judges how often each result comes. If the
    /// settings say where the word is, the words are judged too.
    pub fn judge_statistically(
        &self,
        vectors: Vec<Vectors>,
        false_alarm: f64,
        folder: &Path,
    ) -> anyhow::Result<Report> {
        let spec = self.spec;
        ensure!(
            spec.rule().is_stochastic(),
            "the rule {} takes no random word; drop --statistical",
            spec.rule()
        );
        let simulated = self.run(vectors, folder)?;
        let mut json = json!({"spec": spec, "lines": 0});
        let log = match (&simulated.run.ending, &simulated.run.log) {
            _ if !simulated.faults().is_empty() => {
                return Ok(self.report(&simulated, true, "", json));
            }
            (Ending::Logged, Some(log)) => log,
            (Ending::Unfinished(why), _) => bail!("{why}"),
            _ => bail!("the testbench and its log disagree; is the disk full?"),
        };
        let full_rate = Testbench::stalled(simulated.count)..simulated.count;
        let watched = Watched::read(log, spec, full_rate)?;
        let Watched { lanes, unknown, .. } = &watched;
        // A stage register has no value until it is first loaded, and that is no fault.
        if let Some(line) = unknown.first().filter(|_| unknown.len() > lanes[0].len()) {
            let text = format!(
                "FAIL: the random word is X or Z at vector {line}; is its generator reset?\n"
            );
            return Ok(self.report(&simulated, false, &text, json));
        }
        let lanes = if lanes[0].is_empty() { &[][..] } else { lanes };
        let survey = |words: &Vec<Word>| Survey::new(spec, words, false_alarm / lanes.len() as f64);
        let surveys: Vec<_> = lanes.iter().map(survey).collect();
        let harm = watched.harm(spec, false_alarm);
        let mut text = String::new();
        if harm.as_ref().is_some_and(Harm::is_harmful) {
            text += "FAIL: the generator's words harm a long sum\n";
        } else if !surveys.iter().all(Survey::passed) {
            text += "FAIL: the generator's words are not uniform\n";
        }
        let is_sound = text.is_empty();

        let results = Reader::new(watched.results, &log.display().to_string())?;
        let mut batches = Capture::batches(results, Some(spec));
        let mut log =
            Capture::read_batches(&mut batches, spec.target(), simulated.leniency, false)?;
        log.scope = simulated.scope.clone();
        ensure!(log.len() == simulated.count, "the log is cut short; is the disk full?");
        let passed = match statistics::check(&log, spec, false_alarm) {
            Ok(verdict) => {
                json = serde_json::to_value(&verdict)?;
                text += &match is_sound || !verdict.passed {
                    true => verdict.to_string(),
                    false => format!("spec: {spec}\n{}", verdict.scope),
                };
                is_sound && verdict.passed
            }
            Err(error) if is_sound => return Err(error.into()),
            Err(error) => {
                console::note(format_args!("note: {error}"));
                false
            }
        };
        if let Some(harm) = &harm {
            text += &format!("\nThe generator, at full rate: {}", harm.summary());
        }
        for (lane, survey) in surveys.iter().enumerate() {
            // A block has many lanes, and most are alike.
            if lane == 0 || !survey.passed() || spec.block().is_none() {
                let of_lane =
                    if surveys.len() > 1 { format!(" of lane {lane}") } else { String::new() };
                text += &format!("\nThe random word{of_lane}:\n{survey}");
            }
        }
        json["generator"] = serde_json::to_value(&surveys)?;
        json["rng"] = serde_json::to_value(&harm)?;
        Ok(self.report(&simulated, passed, &text, json))
    }
}

//! Which vectors are made.

use std::path::PathBuf;

use crate::suite::{Generator, Request, Suite};
use sr_check::scope::Assumptions;
use sr_cli::{TensorArgs, count, seed};
use sr_spec::Spec;
use sr_vectors::{Dtype, Shard};

use crate::cli::console;

/// The flags that choose vectors.
#[derive(clap::Args)]
#[command(next_help_heading = "Vectors", about = None, long_about = None)]
#[command(mut_group("TensorArgs", |group| group.requires("inputs")))]
pub struct SuiteArgs {
    /// How the inputs are chosen [default: directed]
    #[arg(long, ignore_case = true)]
    suite: Option<Suite>,
    /// Take the inputs from a tensor: .npy, .safetensors or raw little-endian values of --from
    #[arg(long, value_name = "TENSOR", conflicts_with = "suite")]
    inputs: Option<PathBuf>,
    #[command(flatten)]
    tensor: TensorArgs,
    /// Take the first N inputs, as in 5000 or 1e9 [default: all; 100000 of the random suite]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    count: Option<u64>,
    /// The seed of the random suite, and of the words for --inputs and --repeat
    #[arg(long, value_name = "S", default_value = "0", value_parser = seed, allow_negative_numbers = true)]
    seed: u64,
    /// Give each input N times in a row, with a fresh random word each time
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    repeat: Option<u64>,
    /// Make only part I of N, counting from 1; the parts concatenate to the whole
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
}

impl SuiteArgs {
    /// Makes the probe suite the default, with each input `times` times in a row.
    pub fn prefer_repeated_probes(&mut self, times: u64) {
        if self.inputs.is_none() && *self.suite.get_or_insert(Suite::Probe) == Suite::Probe {
            self.repeat.get_or_insert(times);
        }
    }

    /// The vectors that the flags ask for. Whatever may surprise goes to standard error.
    pub fn generator_under(
        &self,
        spec: &Spec,
        assumptions: &Assumptions,
    ) -> anyhow::Result<Generator> {
        let mut request = match &self.inputs {
            Some(path) => {
                let usual = Dtype::of(spec.source()).unwrap_or(Dtype::F32);
                Request::inputs(self.tensor.open(path, usual)?)
            }
            None => Request::new(self.suite.unwrap_or_default()),
        };
        if let Some(count) = self.count {
            request = request.count(count);
        }
        if let Some(times) = self.repeat {
            request = request.repeat(times);
        }
        let request = request.seed(self.seed).shard(self.shard.unwrap_or_default());
        let generator = Generator::new(spec, request.assume(assumptions.clone()))?;
        let header = generator.header();
        let inputs = header.total / header.repeat;
        if self.count.is_some_and(|count| count > inputs) {
            console::note(format_args!(
                "note: there are only {inputs} inputs; `--suite random` has any number"
            ));
        }
        if self.seed != 0 && header.seed.is_none() {
            console::note(format_args!(
                "note: the {} suite does not depend on --seed",
                header.suite
            ));
        }
        if generator.is_empty() {
            console::note(format_args!(
                "note: shard {} of {} vectors is empty",
                header.shard, header.total
            ));
        }
        Ok(generator)
    }
}

//! Which vectors are made.

use std::path::{Path, PathBuf};

use crate::suite::{Generator, Request, Suite};
use sr_spec::Spec;
use sr_vectors::{Dtype, Shard, Tensor};

use crate::cli::console;

/// The flags that choose vectors.
#[derive(clap::Args)]
#[command(next_help_heading = "Vectors", about = None, long_about = None)]
pub struct SuiteArgs {
    /// How the inputs are chosen [default: directed]
    #[arg(long, ignore_case = true)]
    suite: Option<Suite>,
    /// Take the inputs from a tensor: .npy, .safetensors or raw little-endian values
    #[arg(long, value_name = "TENSOR", conflicts_with = "suite")]
    inputs: Option<PathBuf>,
    /// The one tensor of a .safetensors file to take [default: all]
    #[arg(long, value_name = "NAME", requires = "inputs")]
    tensor: Option<String>,
    /// The type of a raw file's values: binary32, fp16, bf16 or binary64 [default: as --from]
    #[arg(long, value_name = "TYPE", requires = "inputs")]
    raw_type: Option<Dtype>,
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
    /// The vectors that the flags ask for. Whatever may surprise goes to standard error.
    pub fn generator(&self, spec: &Spec) -> anyhow::Result<Generator> {
        let mut request = match &self.inputs {
            Some(path) => Request::inputs(self.open_tensor(path, spec)?),
            None => Request::new(self.suite.unwrap_or_default()),
        };
        if let Some(count) = self.count {
            request = request.count(count);
        }
        if let Some(times) = self.repeat {
            request = request.repeat(times);
        }
        let request = request.seed(self.seed).shard(self.shard.unwrap_or_default());
        let generator = Generator::new(spec, request)?;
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

    fn open_tensor(&self, path: &Path, spec: &Spec) -> anyhow::Result<Tensor> {
        let raw = self.raw_type.or(Dtype::of(spec.source())).unwrap_or(Dtype::F32);
        let mut tensor = Tensor::open(path, raw)?;
        if let Some(name) = &self.tensor {
            tensor = tensor.select(name)?;
        }
        if let count @ 1.. = tensor.left_out() {
            console::note(format_args!(
                "note: tensors left out as not F16, BF16, F32 or F64: {count}"
            ));
        }
        Ok(tensor)
    }
}

fn count(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let (digits, zeros) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let number =
        || digits.parse::<u64>().ok()?.checked_mul(10_u64.checked_pow(zeros.parse().ok()?)?);
    number()
        .filter(|&count| count > 0)
        .ok_or("write a whole number from 1 to 2^64 - 1, as in 5000 or 1e9")
}

fn seed(text: &str) -> Result<u64, &'static str> {
    let number = match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16),
        None => text.parse(),
    };
    number.map_err(|_| "write a whole number from 0 to 2^64 - 1, as in 7 or 0xc0ffee")
}

//! The flags of `advise`.

use std::{path::PathBuf, sync::OnceLock};

use sr_spec::SpecArgs;
use sr_vectors::Tensor;

use crate::{Reduction, cli::flags::ScaledTensorArgs};

/// A user's terms are held in memory, where this many take 800 MB.
pub const MAX_TERMS: u64 = 100_000_000;

/// Recommend an r for a long sum or a matrix product, from its measured error and bias
#[derive(clap::Args)]
#[command(
    allow_negative_numbers = true,
    mut_args = without_spec_op,
    after_help = "Example:\n  sr-analysis advise --to fp16 --n 6000\n  \
                  sr-analysis advise --op dot --a e4m3 --to bf16 --terms 16 --inputs a.npy --inputs b.npy"
)]
pub struct Args {
    /// What is computed [default: sum; dot under a dot product's spec]
    #[arg(long = "op", value_name = "OP", value_enum)]
    pub reduction: Option<Reduction>,
    /// How many terms: uniform on [0, 1], or the first N of your own
    #[arg(long, short, value_parser = sr_cli::whole_number, required_unless_present = "inputs")]
    pub n: Option<u64>,
    /// Your own terms, as a .npy, .safetensors or raw file; give it twice for two vectors or two matrices
    #[arg(long, visible_alias = "data", value_name = "TENSOR")]
    pub inputs: Vec<PathBuf>,
    /// Transpose a matrix first: a for a weight gradient, b for a weight as PyTorch stores it
    #[arg(long, value_name = "FACTOR", value_enum, value_delimiter = ',')]
    pub transpose: Vec<Factor>,
    #[command(flatten)]
    pub tensor: ScaledTensorArgs,
    /// The share by which the mean error may exceed that of ideal SR; at 0.41, bias equals noise
    #[arg(long, default_value_t = 0.41, value_name = "SHARE")]
    pub tolerance: f64,
    /// The share of the result by which r may bias it
    #[arg(long, default_value_t = 0.01, value_name = "SHARE")]
    pub max_bias: f64,
    /// Also run on your generator's words of --bits bits: a line for each step, as `vecgen rng` reads
    #[arg(long, value_name = "FILE")]
    pub words: Option<PathBuf>,
    /// The probability with which a probabilistic bound may fail
    #[arg(long, default_value_t = 0.1, value_name = "L")]
    pub lambda: f64,
    /// How many runs to average [default: 500; fewer if n is over 40,000. Of a matrix product, 2,048 results]
    #[arg(long, value_parser = sr_cli::whole_number, value_name = "N")]
    pub runs: Option<u64>,
    /// The seed of terms and random words
    #[arg(long, default_value_t = 0, value_name = "S", value_parser = sr_cli::seed)]
    pub seed: u64,
    /// Do not ask Yosys for the adder's cell counts
    #[arg(long)]
    pub no_cells: bool,
    /// Also plot the error and the bias against r, as SVG
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub spec: SpecArgs,
    #[arg(skip)]
    opened: OnceLock<Vec<Tensor>>,
}

/// Here `--op` names the reduction, which settles the operations, so the spec's key stands aside.
fn without_spec_op(flag: clap::Arg) -> clap::Arg {
    if flag.get_id() == "op" { flag.long("spec-op").hide(true) } else { flag }
}

/// One of the two matrices of a product.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Factor {
    /// The first
    A,
    /// The second
    B,
}

impl Args {
    /// The files of `--inputs`. They are opened once, since one may be a pipe.
    pub fn tensors(&self) -> anyhow::Result<&[Tensor]> {
        if let Some(opened) = self.opened.get() {
            return Ok(opened);
        }
        let tensors = self.inputs.iter().map(|path| self.tensor.open(path));
        let tensors = tensors.collect::<anyhow::Result<_>>()?;
        Ok(self.opened.get_or_init(|| tensors))
    }
}

//! Values that several commands read from their flags.

use std::path::Path;

use anyhow::{Context, bail};
use sr_spec::{Draft, Format, Rule};
use sr_vectors::{Dtype, Tensor};

use crate::Rounding;

/// `rule` with the r that `bits` names: `ideal`, or what a spec from binary32 takes.
pub fn rounding(format: Format, rule: Rule, bits: &str) -> anyhow::Result<Rounding> {
    let bits = bits.trim().to_ascii_lowercase();
    match (bits.as_str(), bits.parse()) {
        ("ideal", _) => Ok(Rounding::IDEAL),
        ("exact" | "full", _) => {
            let keys = [("to", &format.to_string()), ("bits", &bits)];
            let spec =
                Draft::default().finish_with(&keys).with_context(|| format!("--bits {bits}"))?;
            Ok(Rounding::new(rule, spec.bits())?)
        }
        (_, Ok(bits)) => Rounding::new(rule, bits).context("--bits"),
        _ => bail!("--bits: {bits:?} is no r; choose 1 to 256, exact, full or ideal"),
    }
}

/// How to read a tensor file, and scale it.
#[derive(clap::Args)]
#[command(mut_arg("raw_type", |flag| flag.default_value("binary32")))]
pub struct ScaledTensorArgs {
    #[command(flatten)]
    file: sr_cli::TensorArgs,
    /// Multiply each element by this first
    #[arg(long, default_value_t = 1.0, value_name = "FACTOR", allow_hyphen_values = true)]
    scale: f64,
}

impl ScaledTensorArgs {
    pub fn open(&self, path: &Path) -> anyhow::Result<Tensor> {
        let scale = self.scale;
        anyhow::ensure!(
            scale.is_normal(),
            "--scale is {scale}; choose a finite factor other than 0"
        );
        self.file.open(path, Dtype::F32)
    }

    /// The elements, scaled.
    pub fn values(&self, tensor: &Tensor) -> impl Iterator<Item = Result<f64, sr_vectors::Error>> {
        tensor.values().map(|value| value.map(|value| value * self.scale))
    }
}

//! Values that several commands read from their flags.

use std::path::Path;

use anyhow::{Context, bail};
use sr_analysis::Rounding;
use sr_spec::{Draft, Format, Rule};
use sr_vectors::{Dtype, Tensor};

use crate::console;

/// A whole number, also as `64_000` or `1e9`.
pub fn count(text: &str) -> Result<u64, String> {
    let text = text.trim().replace('_', "");
    let scientific = || {
        let (digits, exponent) = text.split_once(['e', 'E'])?;
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let zeros = exponent.parse::<u32>().ok()?.checked_sub(fraction.len() as u32)?;
        format!("{whole}{fraction}").parse::<u64>().ok()?.checked_mul(10u64.checked_pow(zeros)?)
    };
    (text.parse().ok().or_else(scientific))
        .ok_or_else(|| "write a whole number that is not negative, such as 6000 or 1e9".to_owned())
}

/// `rule` with the r that `bits` names: `ideal`, or what a spec from binary32 takes.
pub fn rounding(format: Format, rule: Rule, bits: &str) -> anyhow::Result<Rounding> {
    let bits = bits.trim().to_ascii_lowercase();
    match (bits.as_str(), bits.parse()) {
        ("ideal", _) => Ok(Rounding::IDEAL),
        ("exact" | "full", _) => {
            let mut draft = Draft::default();
            draft.set("to", &format.to_string())?;
            draft.set("bits", &bits)?;
            let spec = draft.finish().with_context(|| format!("--bits {bits}"))?;
            Ok(Rounding::new(rule, spec.bits())?)
        }
        (_, Ok(bits)) => Rounding::new(rule, bits).context("--bits"),
        _ => bail!("--bits: {bits:?} is no r; choose 1 to 256, exact, full or ideal"),
    }
}

/// Keeps the first of each.
pub fn distinct(roundings: impl IntoIterator<Item = Rounding>) -> Vec<Rounding> {
    let mut seen = std::collections::HashSet::new();
    roundings.into_iter().filter(|&rounding| seen.insert(rounding)).collect()
}

/// How to read a tensor file.
#[derive(clap::Args)]
pub struct TensorArgs {
    /// The type of a raw file's values: binary32, fp16, bf16 or binary64
    #[arg(long, value_name = "TYPE", default_value = "binary32")]
    raw_type: Dtype,
    /// The one tensor to take from a .safetensors file [default: all]
    #[arg(long, value_name = "NAME")]
    tensor: Option<String>,
    /// Multiply each element by this first
    #[arg(long, default_value_t = 1.0, value_name = "FACTOR", allow_hyphen_values = true)]
    scale: f64,
}

impl TensorArgs {
    pub fn open(&self, path: &Path) -> anyhow::Result<Tensor> {
        let scale = self.scale;
        anyhow::ensure!(
            scale.is_normal(),
            "--scale is {scale}; choose a finite factor other than 0"
        );
        let mut tensor = Tensor::open(path, self.raw_type)?;
        if let Some(name) = &self.tensor {
            tensor = tensor.select(name)?;
        }
        if let left_out @ 1.. = tensor.left_out() {
            console::note(&format!("note: {left_out} tensors that hold no floats are left out"));
        }
        Ok(tensor)
    }

    /// The elements, scaled.
    pub fn values(&self, tensor: &Tensor) -> impl Iterator<Item = Result<f64, sr_vectors::Error>> {
        tensor.values().map(|value| value.map(|value| value * self.scale))
    }
}

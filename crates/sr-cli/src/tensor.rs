//! The flags that say how to read a tensor's file.

use std::path::Path;

use sr_vectors::{Dtype, Tensor};

use crate::console;

/// `--tensor` and `--raw-type`, to flatten into a command.
#[derive(Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct TensorArgs {
    /// The one tensor of a .safetensors file to take [default: all]
    #[arg(long, value_name = "NAME")]
    tensor: Option<String>,
    /// The type of a raw file's values, or of a .npy file's FP8, FP6 or FP4: binary32, bf16, e4m3 ...
    /// With any integer type, such as int64, a .npy file's integers are read as values
    #[arg(long, value_name = "TYPE")]
    raw_type: Option<Dtype>,
}

impl TensorArgs {
    /// Opens `path`. Without `--raw-type`, values whose file names no type have the type `usual`.
    pub fn open(&self, path: &Path, usual: Dtype) -> anyhow::Result<Tensor> {
        // Any bytes would pass for FP8, so a raw file holds that only if the user says so.
        let is_npy =
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("npy"));
        let usual = if usual.bits() > 8 || is_npy { usual } else { Dtype::F32 };
        let mut tensor = Tensor::open(path, self.raw_type.unwrap_or(usual))?;
        if let Some(name) = &self.tensor {
            tensor = tensor.select(name)?;
        }
        if let count @ 1.. = tensor.left_out() {
            console::note(format_args!(
                "note: tensors left out as integers, booleans or E8M0 scales: {count}"
            ));
        }
        Ok(tensor)
    }
}

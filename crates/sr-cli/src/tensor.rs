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
    /// The type of a raw file's values: binary32, fp16, bf16 or binary64
    #[arg(long, value_name = "TYPE")]
    raw_type: Option<Dtype>,
}

impl TensorArgs {
    /// Opens `path`. Without `--raw-type`, a raw file holds values of the type `usual`.
    pub fn open(&self, path: &Path, usual: Dtype) -> anyhow::Result<Tensor> {
        let mut tensor = Tensor::open(path, self.raw_type.unwrap_or(usual))?;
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

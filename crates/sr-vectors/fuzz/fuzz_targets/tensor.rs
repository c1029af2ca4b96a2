//! The tensor reader never panics, and a file that it opens has all its values.

#![no_main]

use std::io::Write;

use sr_spec::Format;
use sr_vectors::{Dtype, Tensor};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut file = tempfile::NamedTempFile::new().unwrap();
    file.write_all(data).unwrap();
    let Ok(tensor) = Tensor::open(file.path(), Dtype::F64) else { return };
    let values: Vec<f64> = tensor.values().map(Result::unwrap).collect();
    assert_eq!(values.len() as u64, tensor.len());
    for source in [Format::BINARY32, Format::FP16, Format::BF16] {
        let mut codes = vec![0; values.len()];
        if tensor.read_codes(source, 0, &mut codes).is_ok() {
            for (code, value) in codes.into_iter().zip(&values) {
                let read = source.decode(code);
                assert!(read.to_bits() == value.to_bits() || (read.is_nan() && value.is_nan()));
            }
        }
    }
});

//! The header of NumPy's `.npy` format, versions 1 to 3 (`numpy.lib.format`).
//!
//! ```text
//! \x93NUMPY  major minor  length  {'descr': '<f4', 'fortran_order': False, 'shape': (3, 4), }
//! ```

use std::io::Read;

use super::{
    Dtype,
    part::{Part, value_count},
};
use crate::{Error, error::quoted};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: u64 = 1 << 16;
/// NumPy's own limit.
const MAX_DIMENSIONS: usize = 64;

/// `raw` is the type of values of one byte, of which NumPy saves only the size. Integers are as often
/// bit patterns as values, so they are read only if `raw` is an integer type too.
pub(super) fn part(file: &mut impl Read, size: u64, raw: Dtype) -> Result<Part, Error> {
    let (header, offset) = read_header(file)?;
    let unusable =
        |key| Error::new(format!("the .npy header has no usable `{key}`: {}", quoted(&header)));
    let descr = value_of(&header, "descr").ok_or_else(|| unusable("descr"))?;
    let (dtype, is_big_endian) = element_type(descr, raw)?;
    let shape = value_of(&header, "shape").and_then(shape).ok_or_else(|| unusable("shape"))?;
    let is_fortran = match value_of(&header, "fortran_order") {
        Some(rest) if rest.starts_with("True") => true,
        Some(rest) if rest.starts_with("False") => false,
        _ => return Err(unusable("fortran_order")),
    };
    let bytes = value_count(&shape).ok_or_else(|| unusable("shape"))? * dtype.bytes();
    let present = size.saturating_sub(offset);
    if bytes != present {
        let fault = if present < bytes { "it is cut short" } else { "save one array to a file" };
        return Err(Error::new(format!(
            "the shape needs {bytes} bytes, but {present} follow the header; {fault}"
        )));
    }
    let row_length = shape.last().copied().unwrap_or(1);
    let fortran_shape = if is_fortran { shape } else { Vec::new() };
    Ok(Part {
        is_big_endian,
        row_length,
        fortran_shape,
        ..Part::new(dtype, offset, bytes / dtype.bytes())
    })
}

/// The header's text, and where the values begin.
fn read_header(file: &mut impl Read) -> Result<(String, u64), Error> {
    let mut read = |bytes: &mut [u8]| {
        file.read_exact(bytes).map_err(|_| Error::new("the .npy header is cut short"))
    };
    let mut start = [0; 8];
    read(&mut start)?;
    let length_bytes = match start.strip_prefix(MAGIC) {
        Some([1, 0]) => 2,
        Some([2 | 3, 0]) => 4,
        Some([major, minor]) => {
            return Err(Error::new(format!(
                ".npy version {major}.{minor} is unknown; save it as 1.0, 2.0 or 3.0"
            )));
        }
        _ => {
            return Err(Error::new(
                "it does not begin as a .npy file does; write it with numpy.save",
            ));
        }
    };
    let mut length = [0; 8];
    read(&mut length[..length_bytes])?;
    let length = u64::from_le_bytes(length);
    if length > MAX_HEADER_BYTES {
        return Err(Error::new("the .npy header is longer than the limit of 64 KiB"));
    }
    let mut header = vec![0; length as usize];
    read(&mut header)?;
    Ok((
        String::from_utf8_lossy(&header).replace('"', "'"),
        (start.len() + length_bytes) as u64 + length,
    ))
}

/// The header from the value of `key` on. The keys may come in any order.
fn value_of<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = header.split_once(&format!("'{key}'"))?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

/// The type, and whether it is big-endian.
fn element_type(value: &str, raw: Dtype) -> Result<(Dtype, bool), Error> {
    let descr = value.strip_prefix('\'').and_then(|rest| rest.split('\'').next()).unwrap_or(value);
    let dtype = match descr.trim_start_matches(['<', '>', '=', '|']) {
        "f2" | "float16" => Dtype::F16,
        "f4" | "float32" => Dtype::F32,
        "f8" | "float64" => Dtype::F64,
        // NumPy has no bfloat16 of its own, and saves that of ml_dtypes as two plain bytes.
        "V2" | "bfloat16" => Dtype::Bf16,
        "f1" => Dtype::E5m2,
        "V1" if raw.bytes() == 1 => raw,
        "V1" => {
            return Err(Error::new(
                "NumPy does not record which FP8, FP6 or FP4 type its values have; name it, as in \
                 --raw-type e4m3",
            ));
        }
        other if let Some(integer) = integer_type(other).filter(|_| raw.is_integer()) => integer,
        other => {
            // A view as floats of another width would merge or split the values.
            let view = match other {
                "i1" | "u1" => "ml_dtypes.float8_e4m3fn) or the like",
                "i2" | "u2" => "numpy.float16) or array.view(ml_dtypes.bfloat16)",
                "i4" | "u4" => "numpy.float32)",
                "i8" | "u8" => "numpy.float64)",
                _ => "",
            };
            let mut cause = format!("its values have the type {}; save floats", quoted(descr));
            if !view.is_empty() {
                cause += &format!(": if they are bit patterns, save array.view({view}");
                cause += "; if they are the values themselves, add --raw-type int64";
            }
            return Err(Error::new(cause));
        }
    };
    Ok((dtype, descr.starts_with('>')))
}

/// The type that NumPy calls `i2`, `u4` or the like.
fn integer_type(name: &str) -> Option<Dtype> {
    let (kind, bytes) = name.split_at_checked(1)?;
    let sign = [("i", ""), ("u", "u")].into_iter().find(|&(letter, _)| letter == kind)?.1;
    format!("{sign}int{}", 8 * u32::from(bytes.parse::<u8>().ok()?)).parse().ok()
}

fn shape(value: &str) -> Option<Vec<u64>> {
    let (extents, _) = value.strip_prefix('(')?.split_once(')')?;
    let extents = extents.trim_end().split_terminator(',');
    // Python 2 wrote `3L`.
    let shape: Option<Vec<_>> =
        extents.map(|extent| extent.trim().trim_end_matches('L').parse().ok()).collect();
    shape.filter(|shape| shape.len() <= MAX_DIMENSIONS)
}

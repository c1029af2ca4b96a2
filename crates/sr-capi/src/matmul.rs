//! A whole matrix product through a dot product's unit.

use std::{
    ffi::{c_char, c_void},
    num::NonZero,
};

use sr_arrays::{Input, Matmul, Output, Seed};

use crate::{
    Converter, Status,
    guard::guard,
    pointer::{self, Arrays},
    status::Failure,
};

/// A row-major matrix of bit patterns, with no gap between its rows. The caller owns its elements.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct Matrix {
    /// How many rows it has.
    pub rows: usize,
    /// How many columns it has.
    pub columns: usize,
    /// The elements. Those of an input are only read.
    pub data: *mut c_void,
    /// The bytes of an element: 1, 2, 4 or 8, and enough for a code.
    pub element_size: usize,
}

impl Matrix {
    fn bytes(&self) -> usize {
        self.rows.saturating_mul(self.columns).saturating_mul(self.element_size)
    }

    fn require_shape(&self, name: &str, rows: usize, columns: usize) -> Result<(), Failure> {
        if (self.rows, self.columns) == (rows, columns) {
            return Ok(());
        }
        Err(Failure::bad_argument(format_args!(
            "{name} is {} x {}, but this product needs {rows} x {columns}",
            self.rows, self.columns
        )))
    }
}

/// Computes y = c + a b under `op: dot` or `op: fma`. `c` may be null, for zeros.
///
/// Each result is a chain of instructions along a row of `a`, of which the last is padded with
/// zeros. The words are those of Python's `matmul` with this `seed` and `first_index`, which a
/// deterministic rule ignores. It uses up to `threads` threads, or every core if that is 0, and
/// their number changes no bit. `y` may not overlap another matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sr_matmul(
    converter: *const Converter,
    a: *const Matrix,
    b: *const Matrix,
    c: *const Matrix,
    y: *const Matrix,
    seed: u64,
    first_index: u64,
    threads: u32,
    message: *mut *mut c_char,
) -> Status {
    // SAFETY: the crate's contract. `loans` lends no output that overlaps another array.
    unsafe {
        guard(message, || {
            pointer::require_little_endian()?;
            let chain = pointer::borrow(converter, "converter")?.chain()?;
            let (a, b) = (*pointer::borrow(a, "a")?, *pointer::borrow(b, "b")?);
            let c = (!c.is_null()).then(|| pointer::borrow(c, "c").copied()).transpose()?;
            let y = *pointer::borrow(y, "y")?;
            b.require_shape("b", a.columns, b.columns)?;
            c.iter().try_for_each(|c| c.require_shape("c", a.rows, b.columns))?;
            y.require_shape("y", a.rows, b.columns)?;

            let mut loans = Arrays::default();
            let mut input = |name, matrix: Matrix| -> Result<_, Failure> {
                let bytes = loans.input(matrix.data.cast(), matrix.bytes(), name)?;
                Ok(Input::new(name, bytes, matrix.element_size))
            };
            let mut matmul =
                Matmul::new([a.rows, a.columns, b.columns], input("a", a)?, input("b", b)?);
            matmul.c = c.map(|c| input("c", c)).transpose()?;
            matmul.seed = Some(Seed::new(seed, first_index));
            matmul.threads = NonZero::new(threads as usize);
            let results = loans.output(y.data.cast(), y.bytes(), "y")?;
            Ok(matmul.run(chain, Output::new("y", results, y.element_size))?)
        })
    }
}

//! Matrix products through one spec's unit.

use std::num::NonZero;

use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use sr_arrays::{Matmul, Output};
use sr_hw::Datapath;

use crate::{
    error::value_error,
    unit::{Named, Seeding, Unit, input, seed},
};

#[pyclass(frozen, module = "sr_hw._native")]
pub(crate) struct Chain(sr_arrays::Chain<Datapath>);

#[pymethods]
impl Chain {
    #[new]
    fn new(unit: &Unit) -> PyResult<Self> {
        sr_arrays::Chain::new(unit.0.spec(), Datapath::new).map(Self).map_err(value_error)
    }

    /// How many random operands an inner product of `length` terms takes.
    fn draws(&self, length: usize) -> PyResult<usize> {
        self.0.draws(length).map_err(value_error)
    }

    /// `shape` is M, K and N, and `operands` are `a`, `b` and perhaps `c`.
    fn matmul(
        &self,
        shape: [usize; 3],
        operands: Vec<Named<PyReadonlyArray1<'_, u8>>>,
        seeding: Option<Seeding<'_>>,
        threads: Option<NonZero<usize>>,
        y: Named<PyReadwriteArray1<'_, u8>>,
    ) -> PyResult<()> {
        let [a, b, addend @ ..] = &operands[..] else { return Err(value_error("give a and b")) };
        let mut matmul = Matmul::new(shape, input(a)?, input(b)?);
        matmul.c = addend.first().map(input).transpose()?;
        (matmul.seed, matmul.threads) = (seed(seeding)?, threads);
        let (name, mut array, size) = y;
        let (py, y) = (array.py(), Output::new(&name, array.as_slice_mut()?, size));
        py.detach(|| matmul.run(&self.0, y)).map_err(value_error)
    }
}

//! A tensor of one shape under one block format.

use numpy::{PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use sr_arrays::{Randomness, TensorLayout};
use sr_hw::Datapath;

use crate::{
    error::value_error,
    unit::{Named, Seeding, Unit, input, seed},
};

type Bytes<'py> = PyReadonlyArray1<'py, u8>;

#[derive(FromPyObject)]
enum Values<'py> {
    F32(PyReadwriteArray1<'py, f32>),
    F64(PyReadwriteArray1<'py, f64>),
}

#[pyclass(frozen, module = "sr_hw._native")]
pub(crate) struct Tensor {
    unit: Datapath,
    rows: usize,
    columns: usize,
    packed: bool,
}

impl Tensor {
    fn layout(&self) -> PyResult<TensorLayout<'_>> {
        let layout = TensorLayout::new(self.unit.spec(), self.rows, self.columns);
        Ok(layout.map_err(value_error)?.packed(self.packed))
    }
}

#[pymethods]
impl Tensor {
    #[new]
    fn new(unit: &Unit, rows: usize, columns: usize, packed: bool) -> Self {
        Self { unit: unit.0.clone(), rows, columns, packed }
    }

    /// The bytes of a row's codes, and of its scales.
    #[getter]
    fn row_bytes(&self) -> PyResult<(usize, usize)> {
        self.layout().map(|layout| (layout.code_bytes_per_row(), layout.scales_per_row()))
    }

    /// Gives `amax` and the tensor's scale.
    fn quantize(
        &self,
        x: Named<Bytes<'_>>,
        amax: Option<f32>,
        r: Option<Named<Bytes<'_>>>,
        seeding: Option<Seeding<'_>>,
        mut codes: PyReadwriteArray1<'_, u8>,
        mut scales: PyReadwriteArray1<'_, u8>,
    ) -> PyResult<(Option<f32>, f32)> {
        let randomness = match (&r, seed(seeding)?) {
            (Some(r), _) => Randomness::Given(input(r)?),
            (None, Some(seed)) => Randomness::Seeded(seed),
            (None, None) => Randomness::None,
        };
        let (py, layout, x) = (codes.py(), self.layout()?, input(&x)?);
        let (codes, scales) = (codes.as_slice_mut()?, scales.as_slice_mut()?);
        let scaled = py.detach(|| layout.quantize(&self.unit, &x, amax, randomness, codes, scales));
        scaled.map(|scaled| (scaled.amax, scaled.tensor_scale)).map_err(value_error)
    }

    fn dequantize(
        &self,
        codes: Bytes<'_>,
        scales: Bytes<'_>,
        tensor_scale: f32,
        values: Values<'_>,
    ) -> PyResult<()> {
        let (py, layout) = (codes.py(), self.layout()?);
        let (codes, scales) = (codes.as_slice()?, scales.as_slice()?);
        let done = match values {
            Values::F32(mut values) => {
                let values = values.as_slice_mut()?;
                py.detach(|| layout.dequantize(codes, scales, tensor_scale, values, |x| x as f32))
            }
            Values::F64(mut values) => {
                let values = values.as_slice_mut()?;
                py.detach(|| layout.dequantize(codes, scales, tensor_scale, values, |x| x))
            }
        };
        done.map_err(value_error)
    }
}

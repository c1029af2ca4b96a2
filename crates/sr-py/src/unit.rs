//! Any unit, by its signature: its fields, arrays of them, and single vectors.

use numpy::{PyArray1, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;
use sr_arrays::{Input, Output, Seed};
use sr_hw::Datapath;
use sr_spec::{Field, Row, Unit as _};

use crate::{error::value_error, values, word};

/// A field's name, role, lanes, lane width and format.
type Described = (String, String, usize, u32, Option<String>);
/// A field's name, its array, and the bytes of an element.
pub(crate) type Named<Array> = (String, Array, usize);
pub(crate) type Seeding<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>);

pub(crate) fn input<'a>(
    (name, array, size): &'a Named<PyReadonlyArray1<'_, u8>>,
) -> PyResult<Input<'a>> {
    Ok(Input::new(name, array.as_slice()?, *size))
}

pub(crate) fn seed(seeding: Option<Seeding<'_>>) -> PyResult<Option<Seed>> {
    let read = seeding.map(|(seed, first_index)| word::read_seeding(&seed, &first_index));
    Ok(read.transpose()?.map(|(seed, first_index)| Seed::new(seed, first_index)))
}

#[pyclass(frozen, module = "sr_hw._native")]
pub(crate) struct Unit(pub Datapath);

impl Unit {
    /// Each of `inputs` fits its field.
    fn row(&self, inputs: &[Vec<u32>]) -> PyResult<Row> {
        if inputs.len() != self.0.signature().inputs().len() {
            return Err(value_error("give one value for each input"));
        }
        let mut row = Row::new(self.0.signature());
        inputs.iter().enumerate().for_each(|(field, parts)| row.set_parts(field, parts));
        Ok(row)
    }
}

#[pymethods]
impl Unit {
    #[getter]
    fn fields(&self) -> Vec<Described> {
        let describe = |field: &Field| {
            let role = format!("{:?}", field.role()).to_lowercase();
            let format = field.format().map(|format| format.to_string());
            (field.name().to_owned(), role, field.lanes(), field.lane_bits(), format)
        };
        self.0.signature().fields().iter().map(describe).collect()
    }

    fn evaluate(
        &self,
        py: Python<'_>,
        count: usize,
        inputs: Vec<Named<PyReadonlyArray1<'_, u8>>>,
        seeding: Option<Seeding<'_>>,
        mut outputs: Vec<Named<PyReadwriteArray1<'_, u8>>>,
    ) -> PyResult<()> {
        let seed = seed(seeding)?;
        let inputs: Vec<_> = inputs.iter().map(input).collect::<PyResult<_>>()?;
        let mut outputs: Vec<_> = (outputs.iter_mut())
            .map(|(name, array, size)| Ok(Output::new(name, array.as_slice_mut()?, *size)))
            .collect::<PyResult<_>>()?;
        py.detach(|| sr_arrays::evaluate(&self.0, count, &inputs, seed, &mut outputs))
            .map_err(value_error)
    }

    /// The outputs for one vector's inputs, each in 32-bit parts, lowest first.
    fn complete(&self, inputs: Vec<Vec<u32>>) -> PyResult<Vec<Vec<u32>>> {
        let row = self.0.complete(&self.row(&inputs)?);
        Ok((inputs.len()..row.signature().fields().len()).map(|field| row.parts(field)).collect())
    }

    fn trace(&self, inputs: Vec<Vec<u32>>) -> PyResult<String> {
        Ok(self.0.trace(&self.row(&inputs)?).to_string())
    }

    /// The codes of `values` in a field's format, or else the first value that it does not hold.
    fn exact_codes<'py>(
        &self,
        field: &str,
        values: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<(Bound<'py, PyArray1<u32>>, Option<f64>)> {
        let signature = self.0.signature();
        let field = &signature[sr_arrays::field_index(signature, field).map_err(value_error)?];
        let format = (field.format().filter(|format| format.width() <= u32::BITS))
            .ok_or_else(|| value_error("the field has no format of up to 32 bits"))?;
        let (py, values) = (values.py(), values.as_slice()?);
        let code = |&value: &f64| values::exact_code(format, value).ok_or(value);
        let codes: Result<Vec<u32>, f64> = py.detach(|| values.iter().map(code).collect());
        let unheld = codes.as_ref().err().copied();
        Ok((PyArray1::from_vec(py, codes.unwrap_or_default()), unheld))
    }
}

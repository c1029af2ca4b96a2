//! One spec's datapath and definition, as a Python object.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArrayDyn, PyReadwriteArray1};
use pyo3::prelude::*;
use sr_arrays::field_bits;
use sr_hw::{Converter, Datapath};
use sr_ref::Reference;
use sr_spec::{Draft, Profile, Row, Spec, Unit as _, Word};
use vecgen::suite::Assumptions;

use crate::{
    error::value_error,
    instructions,
    slices::{self, CodeArray, WordArray, Words},
    suite::{self, Vectors},
    unit::Unit,
    values, word,
};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

#[pyclass(frozen, module = "sr_hw._native")]
#[derive(Clone)]
pub(crate) struct Model {
    datapath: Datapath,
    /// For the methods that take `x` and `r`, if the spec has such vectors.
    converter: Option<Converter>,
    reference: Reference,
    /// What the vectors of its suites meet.
    assumptions: Assumptions,
}

impl Model {
    fn spec(&self) -> &Spec {
        self.datapath.spec()
    }

    fn converter(&self) -> PyResult<&Converter> {
        (self.converter.as_ref())
            .ok_or_else(|| value_error("this serves only a conversion from up to 32 bits"))
    }
}

fn resolve(
    profile: Option<&str>,
    file: Option<PathBuf>,
    keys: &[(String, String)],
) -> Result<Spec, sr_spec::Error> {
    let mut draft =
        profile.map(Profile::named).transpose()?.map(Profile::draft).unwrap_or_default();
    if let Some(path) = file {
        draft = draft.overridden_by(Draft::from_file(path)?);
    }
    draft.finish_with(keys)
}

#[pymethods]
impl Model {
    #[new]
    fn new(
        profile: Option<&str>,
        file: Option<PathBuf>,
        keys: Vec<(String, String)>,
    ) -> PyResult<Self> {
        let spec = resolve(profile, file, &keys).map_err(value_error)?;
        let is_narrow = spec.is_conversion() && spec.source().width() <= u32::BITS;
        Ok(Self {
            datapath: Datapath::new(&spec),
            converter: is_narrow.then(|| Converter::new(&spec)),
            reference: Reference::new(&spec),
            assumptions: Assumptions::default(),
        })
    }

    /// This model, with only those vectors in its suites that meet `clauses`.
    fn assuming(&self, clauses: Vec<String>) -> PyResult<Self> {
        let assumptions = Assumptions::new(self.spec(), clauses).map_err(value_error)?;
        Ok(Self { assumptions, ..self.clone() })
    }

    #[getter]
    fn unit(&self) -> Unit {
        Unit(self.datapath.clone())
    }

    #[getter]
    fn is_conversion(&self) -> bool {
        self.converter.is_some()
    }

    #[getter]
    fn yaml(&self) -> String {
        format!("{:#}", self.spec())
    }

    #[getter]
    fn entries(&self) -> Vec<(&'static str, String)> {
        self.spec().entries()
    }

    #[getter]
    fn source(&self) -> String {
        self.spec().source().to_string()
    }

    #[getter]
    fn source_bits(&self) -> u32 {
        self.spec().source().width()
    }

    #[getter]
    fn target(&self) -> String {
        self.spec().target().to_string()
    }

    #[getter]
    fn target_bits(&self) -> u32 {
        self.spec().target().width()
    }

    /// The exponents of the least and the largest positive value.
    #[getter]
    fn target_exponents(&self) -> (i32, i32) {
        (self.spec().target().least_exponent(), self.spec().target().max_exponent())
    }

    #[getter]
    fn bits(&self) -> u32 {
        self.spec().bits()
    }

    #[getter]
    fn lane_count(&self) -> usize {
        self.spec().lane_count()
    }

    #[getter]
    fn x_bits(&self) -> u32 {
        field_bits(self.datapath.signature(), "x")
    }

    #[getter]
    fn r_bits(&self) -> u32 {
        field_bits(self.datapath.signature(), "r")
    }

    #[getter]
    fn y_bits(&self) -> u32 {
        field_bits(self.datapath.signature(), "y")
    }

    #[getter]
    fn takes_slices(&self) -> bool {
        self.converter.as_ref().is_some_and(Converter::takes_slices)
    }

    fn convert<'py>(
        &self,
        x: &Bound<'py, PyAny>,
        r: &Bound<'py, PyAny>,
    ) -> PyResult<(Bound<'py, PyAny>, u8)> {
        let outcome = self.converter()?.convert(word::read(x, "x")?, word::read(r, "r")?);
        let outcome = outcome.map_err(value_error)?;
        Ok((word::write(x.py(), outcome.y)?, outcome.flags.bits()))
    }

    fn trace(&self, x: &Bound<'_, PyAny>, r: &Bound<'_, PyAny>) -> PyResult<String> {
        let trace = self.converter()?.trace(word::read(x, "x")?, word::read(r, "r")?);
        Ok(trace.map_err(value_error)?.to_string())
    }

    /// binary64 holds it exactly.
    fn probability(&self, x: u32) -> PyResult<f64> {
        self.converter()?;
        Ok(self.reference.response(x).probability())
    }

    fn threshold<'py>(&self, py: Python<'py>, x: u32) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.converter()?;
        self.reference.threshold(x).map(|found| word::write(py, found)).transpose()
    }

    /// For each lane of one vector's operands: the threshold, and whether the word 0 rounds away.
    fn respond<'py>(
        &self,
        py: Python<'py>,
        operands: Vec<Vec<u64>>,
    ) -> PyResult<Vec<(Option<Bound<'py, PyAny>>, bool)>> {
        let mut row = Row::new(self.datapath.signature());
        for (field, codes) in (0..row.signature().inputs().len()).zip(operands) {
            for (lane, code) in (0..row.signature()[field].lanes()).zip(codes) {
                row.set_lane(field, lane, code.into());
            }
        }
        let answer = |lane| {
            let response = sr_arrays::respond(&self.reference, &row, lane);
            let threshold = response.threshold().map(|found| word::write(py, found)).transpose()?;
            Ok((threshold, response.rounds_away(Word::ZERO)))
        };
        (0..self.spec().lane_count()).map(answer).collect()
    }

    fn rtl(&self) -> String {
        self.datapath.rtl()
    }

    fn suite(
        &self,
        name: &str,
        count: Option<&Bound<'_, PyAny>>,
        seed: &Bound<'_, PyAny>,
    ) -> PyResult<Vectors> {
        let request = suite::request(name, count, seed)?.assume(self.assumptions.clone());
        seed.py().detach(|| Vectors::new(self.spec(), request))
    }

    fn convert_slice(
        &self,
        x: PyReadonlyArray1<'_, u32>,
        r: Option<WordArray<'_>>,
        y: CodeArray<'_>,
        flags: Option<PyReadwriteArray1<'_, u8>>,
    ) -> PyResult<()> {
        let words = r.as_ref().map_or(Ok(Words::U32(&[])), WordArray::words)?;
        slices::convert(self.converter()?, &x, words, y, flags)
    }

    fn convert_seeded(
        &self,
        x: PyReadonlyArray1<'_, u32>,
        seed: &Bound<'_, PyAny>,
        first_index: &Bound<'_, PyAny>,
        y: CodeArray<'_>,
        flags: Option<PyReadwriteArray1<'_, u8>>,
    ) -> PyResult<()> {
        let (seed, first_index) = word::read_seeding(seed, first_index)?;
        slices::convert(self.converter()?, &x, Words::Seeded { seed, first_index }, y, flags)
    }

    /// As `convert_seeded`, to a new array of the same shape. It is one call, for
    /// tensors so small that the calls would cost more than the conversion.
    fn encode_seeded<'py>(
        &self,
        x: PyReadonlyArrayDyn<'py, u32>,
        seed: u64,
        first_index: u64,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (datapath, words) = (self.converter()?, Words::Seeded { seed, first_index });
        match self.target_bits() {
            ..=8 => slices::convert_to_new::<u8>(datapath, &x, words),
            9..=16 => slices::convert_to_new::<u16>(datapath, &x, words),
            _ => slices::convert_to_new::<u32>(datapath, &x, words),
        }
    }

    fn convert_instructions<'py>(
        &self,
        x: PyReadonlyArray1<'py, u32>,
        limbs: PyReadonlyArray1<'py, u64>,
    ) -> PyResult<(Array<'py, u32>, Array<'py, u8>)> {
        let (py, x, limbs) = (x.py(), x.as_slice()?, limbs.as_slice()?);
        let (y, flags) = py.detach(|| instructions::convert(&self.datapath, x, limbs))?;
        Ok((PyArray1::from_vec(py, y), PyArray1::from_vec(py, flags)))
    }

    fn seeded_limbs<'py>(
        &self,
        seed: &Bound<'py, PyAny>,
        first_index: &Bound<'py, PyAny>,
        count: usize,
    ) -> PyResult<Array<'py, u64>> {
        let (py, (seed, first_index)) = (seed.py(), word::read_seeding(seed, first_index)?);
        let converter = self.converter()?;
        let limbs = py.detach(|| instructions::seeded_limbs(converter, seed, first_index, count));
        Ok(PyArray1::from_vec(py, limbs))
    }

    fn decode<'py>(&self, y: PyReadonlyArray1<'py, u32>) -> PyResult<Array<'py, f64>> {
        let (py, y) = (y.py(), y.as_slice()?);
        Ok(PyArray1::from_vec(py, py.detach(|| values::decode(self.spec().target(), y))?))
    }
}

//! The vectors that a user's function is given, and the log of what it gave back.

use std::{
    fs::File,
    io::{BufWriter, Write},
    path::PathBuf,
};

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use sr_check::scope::Domain;
use sr_ref::Reference;
use sr_spec::{Batch, Spec, Unit as _};
use vecgen::suite::{Assumptions, Generator};

use crate::{error::value_error, suite, unit::Unit, word};

/// The 32-bit cells that the vectors may fill: 256 MiB, and some times that for their copies.
const MAX_CELLS: u64 = 1 << 26;

#[pyclass(module = "sr_hw._native")]
pub(crate) struct Trial {
    pub spec: Spec,
    pub vectors: Batch,
    /// The assumptions that the vectors meet, and how many those have left out.
    pub domain: Domain,
    assumptions: Assumptions,
}

impl Trial {
    pub(crate) fn field(&self, name: &str) -> PyResult<usize> {
        sr_arrays::field_index(self.vectors.signature(), name).map_err(value_error)
    }

    /// One line of the log. An output is X unless each of its lanes has a code that fits.
    fn line(&self, index: usize, inputs: &[usize], outputs: &[(usize, &[i64])]) -> String {
        let (mut row, signature) = (self.vectors.row(index), self.vectors.signature());
        let mut cells: Vec<_> = inputs.iter().map(|&field| (field, row.hex(field))).collect();
        for &(at, codes) in outputs {
            let field = &signature[at];
            let codes = &codes[index * field.lanes()..][..field.lanes()];
            if codes.iter().all(|code| code >> field.lane_bits() == 0) {
                for (lane, code) in codes.iter().enumerate() {
                    row.set_lane(at, lane, code.cast_unsigned().into());
                }
                cells.push((at, row.hex(at)));
            } else {
                cells.push((at, "x".repeat(field.digits())));
            }
        }
        let cells = cells.iter().map(|(at, digits)| format!("{}={digits}", signature[*at].name()));
        cells.collect::<Vec<_>>().join(" ")
    }
}

#[pymethods]
impl Trial {
    #[new]
    fn new(unit: &Unit) -> Self {
        let vectors = Batch::new(unit.0.signature(), 0);
        let spec = unit.0.spec().clone();
        Self { spec, vectors, domain: Domain::default(), assumptions: Assumptions::default() }
    }

    /// From now on, only vectors that meet `clauses` are added.
    fn assume(&mut self, clauses: Vec<String>) -> PyResult<()> {
        self.assumptions = Assumptions::new(&self.spec, clauses).map_err(value_error)?;
        Ok(())
    }

    /// The vectors at these indices.
    fn select(&self, rows: PyReadonlyArray1<'_, usize>) -> PyResult<Self> {
        let rows = rows.as_slice()?;
        if rows.iter().any(|&row| row >= self.vectors.len()) {
            return Err(value_error("there is no such vector"));
        }
        Ok(Self {
            spec: self.spec.clone(),
            vectors: self.vectors.select(rows),
            domain: self.domain.clone(),
            assumptions: self.assumptions.clone(),
        })
    }

    /// For each block, what an element of 1 stands for under the scale with this code and rule.
    fn units<'py>(
        &self,
        scaling: &str,
        scales: PyReadonlyArray1<'py, u32>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let reference = Reference::new(&self.spec.with("scaling", scaling).map_err(value_error)?);
        let amax =
            self.vectors.signature().named("amax").map(|field| &self.vectors.field(field)[0]);
        let blocks = scales.as_slice()?.iter().zip(0..self.vectors.len());
        let unit = |(&code, row): (&u32, usize)| {
            reference.scale_of(code, amax.map_or(0, |column| column[row])).unit()
        };
        Ok(PyArray1::from_iter(scales.py(), blocks.map(unit)))
    }

    fn __len__(&self) -> usize {
        self.vectors.len()
    }

    /// Adds the vectors of `vecgen gen --suite`.
    fn add(
        &mut self,
        suite: &str,
        count: Option<&Bound<'_, PyAny>>,
        seed: &Bound<'_, PyAny>,
        repeat: Option<&Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let mut request = suite::request(suite, count, seed)?.assume(self.assumptions.clone());
        let is_repeated = repeat.is_some();
        if let Some(times) = repeat {
            request = request.repeat(word::read_u64(times, "repeat")?);
        }
        seed.py().detach(|| {
            let generator = Generator::new(&self.spec, request).map_err(value_error)?;
            // The statistics take their odds from the definition itself.
            let generator = if is_repeated { generator.unconfirmed() } else { generator };
            let most = MAX_CELLS / self.vectors.signature().column_count() as u64;
            if generator.len() > most {
                return Err(value_error(format_args!(
                    "that is {} vectors, and one call takes at most {most}; ask for fewer, or \
                     stream them from `vecgen gen` to `vecgen check`",
                    generator.len()
                )));
            }
            let left_out = self.domain.left_out;
            self.domain = generator.domain();
            self.domain.left_out += left_out;
            for batch in generator.batches() {
                let batch = batch.map_err(value_error)?;
                self.vectors.extend_from(&batch, 0..batch.len());
            }
            Ok(())
        })
    }

    /// A copy of one field: for each vector, each lane in 32-bit parts, lowest first.
    fn input<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyArray1<u32>>> {
        let columns = self.vectors.field(self.field(name)?);
        let cells =
            (0..self.vectors.len()).flat_map(|at| columns.iter().map(move |column| column[at]));
        Ok(PyArray1::from_iter(py, cells))
    }

    /// Writes a line for each vector. An output has a code for each lane of each vector.
    fn write_log(
        &self,
        py: Python<'_>,
        path: PathBuf,
        inputs: Vec<String>,
        outputs: Vec<(String, PyReadonlyArray1<'_, i64>)>,
    ) -> PyResult<()> {
        let inputs: Vec<_> = inputs.iter().map(|name| self.field(name)).collect::<PyResult<_>>()?;
        let mut results = Vec::new();
        for (name, codes) in &outputs {
            let (field, codes) = (self.field(name)?, codes.as_slice()?);
            if codes.len() != self.vectors.len() * self.vectors.signature()[field].lanes() {
                return Err(value_error(format_args!("{name} needs a code for each lane")));
            }
            results.push((field, codes));
        }
        py.detach(|| {
            let mut log = BufWriter::new(File::create(path)?);
            for index in 0..self.vectors.len() {
                writeln!(log, "{}", self.line(index, &inputs, &results))?;
            }
            Ok(log.flush()?)
        })
    }
}

//! vecgen's suites, as a Python iterator.

use std::collections::VecDeque;

use pyo3::prelude::*;
use sr_spec::{Role, Row, Spec, Word};
use vecgen::suite::{Generator, Request};

use crate::{error::value_error, word};

/// Vectors made at a time, without the GIL.
const BATCH: u64 = 2048;

/// `x`, `r` and `y`, and the flags.
type Fields<T> = (T, T, T, u8);

#[pyclass(module = "sr_hw._native")]
pub(crate) struct Vectors {
    generator: Generator,
    made: u64,
    ready: VecDeque<Row>,
}

pub(crate) fn request(
    suite: &str,
    count: Option<&Bound<'_, PyAny>>,
    seed: &Bound<'_, PyAny>,
) -> PyResult<Request> {
    let request = Request::new(suite.parse().map_err(value_error)?);
    let request = request.seed(word::read_u64(seed, "seed")?);
    Ok(match count {
        Some(count) => request.count(word::read_u64(count, "count")?),
        None => request,
    })
}

impl Vectors {
    pub(crate) fn new(spec: &Spec, request: Request) -> PyResult<Self> {
        let generator = Generator::new(spec, request).map_err(value_error)?;
        Ok(Self { generator, made: 0, ready: VecDeque::new() })
    }

    fn next(&mut self, py: Python<'_>) -> PyResult<Option<Row>> {
        if self.ready.is_empty() {
            let range = self.made..self.made.saturating_add(BATCH);
            let rows = py.detach(|| self.generator.rows_in(range).collect::<Result<_, _>>());
            self.ready = rows.map_err(value_error)?;
            self.made += self.ready.len() as u64;
        }
        Ok(self.ready.pop_front())
    }
}

#[pymethods]
impl Vectors {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    /// For a conversion.
    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Fields<Bound<'py, PyAny>>>> {
        let Some(row) = self.next(py)? else { return Ok(None) };
        let field =
            |role| row.signature().with_role(role).map_or(Word::ZERO, |index| row.word(index));
        let [x, r, y] =
            [Role::Operand, Role::Random, Role::Result].map(|role| word::write(py, field(role)));
        Ok(Some((x?, r?, y?, field(Role::Flags).low_u32() as u8)))
    }

    /// For any unit: each field in 32-bit parts, lowest first.
    fn next_row(&mut self, py: Python<'_>) -> PyResult<Option<Vec<Vec<u32>>>> {
        let fields = 0..self.generator.signature().fields().len();
        Ok(self.next(py)?.map(|row| fields.map(|field| row.parts(field)).collect()))
    }
}

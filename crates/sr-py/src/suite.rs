//! vecgen's suites, as a Python iterator.

use std::collections::VecDeque;

use pyo3::prelude::*;
use sr_spec::{Spec, Word};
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
    ready: VecDeque<Fields<Word>>,
}

impl Vectors {
    pub(crate) fn new(spec: &Spec, suite: &str, count: Option<u64>, seed: u64) -> PyResult<Self> {
        let mut request = Request::new(suite.parse().map_err(value_error)?).seed(seed);
        if let Some(count) = count {
            request = request.count(count);
        }
        let generator = Generator::new(spec, request).map_err(value_error)?;
        Ok(Self { generator, made: 0, ready: VecDeque::new() })
    }

    fn make_batch(&mut self) -> PyResult<()> {
        for vector in self.generator.vectors_in(self.made..self.made.saturating_add(BATCH)) {
            let vector = vector.map_err(value_error)?;
            self.ready.push_back((vector.x, vector.r, vector.y, vector.flags.bits()));
            self.made += 1;
        }
        Ok(())
    }
}

#[pymethods]
impl Vectors {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Fields<Bound<'py, PyAny>>>> {
        if self.ready.is_empty() {
            py.detach(|| self.make_batch())?;
        }
        let Some((x, r, y, flags)) = self.ready.pop_front() else { return Ok(None) };
        Ok(Some((word::write(py, x)?, word::write(py, r)?, word::write(py, y)?, flags)))
    }
}

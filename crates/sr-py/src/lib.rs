//! `sr_hw._native`, the half of the Python package that calls the model.
//!
//! It takes integers and flat arrays. Shapes, dtypes and advice on them belong to the other half,
//! in `python/sr_hw`, whose `_native.pyi` gives the signatures here their Python types.

mod commands;
mod error;
mod hidden;
mod instructions;
mod matmul;
mod model;
mod slices;
mod suite;
mod tensor;
mod trial;
mod unit;
mod values;
mod word;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;
    use sr_spec::Profile;

    #[pymodule_export]
    use crate::{
        commands::{judge, run_sr_analysis, run_vecgen},
        hidden::{Results, judge_words},
        matmul::Chain,
        model::Model,
        suite::Vectors,
        tensor::Tensor,
        trial::Trial,
        unit::Unit,
        values::recode,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn profiles_of_every_unit() -> Vec<(&'static str, &'static str)> {
        Profile::of_every_unit()
            .iter()
            .map(|profile| (profile.name(), profile.description()))
            .collect()
    }

    #[pyfunction]
    fn profiles() -> Vec<(&'static str, &'static str)> {
        Profile::all().iter().map(|profile| (profile.name(), profile.description())).collect()
    }
}

//! The directed suite against faulty converters, and `vecgen coverage`.

mod arithmetic;
mod command;
mod datapath;
mod lanes;
mod ports;
mod probes;
mod shipped;
mod simulators;
mod suite;
mod sums_of_terms;
#[path = "../support/mod.rs"]
mod support;

use sr_spec::{Outcome, Spec};
use sr_vectors::Vector;
use vecgen::suite::{Generator, Request, Suite};

const TARGETS: [&str; 7] = ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1"];

fn spec(yaml: impl AsRef<str>) -> Spec {
    format!("{{{}}}", yaml.as_ref()).parse().unwrap()
}

fn vectors(spec: &Spec, request: Request) -> Vec<Vector> {
    Generator::new(spec, request).unwrap().vectors().map(Result::unwrap).collect()
}

fn directed(spec: &Spec) -> Vec<Vector> {
    vectors(spec, Request::new(Suite::Directed))
}

/// Whether `converter` gets any of `vectors` wrong.
fn exposes(vectors: &[Vector], converter: impl Fn(&Vector) -> Outcome) -> bool {
    vectors.iter().any(|vector| converter(vector) != vector.outcome())
}

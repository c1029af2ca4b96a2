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

use sr_spec::{Batch, Outcome, Spec};
use sr_vectors::Vector;
use vecgen::suite::{Generator, Request, Suite};

const TARGETS: [&str; 7] = ["fp16", "bf16", "e5m2", "e4m3", "e3m2", "e2m3", "e2m1"];

fn spec(yaml: impl AsRef<str>) -> Spec {
    format!("{{{}}}", yaml.as_ref()).parse().unwrap()
}

fn vectors(spec: &Spec, request: Request) -> Vec<Vector> {
    Generator::new(spec, request).unwrap().vectors().map(Result::unwrap).collect()
}

/// All that `generator` makes, for any unit.
fn whole(generator: &Generator) -> Batch {
    let mut all = Batch::new(generator.signature(), 0);
    for batch in generator.batches().map(Result::unwrap) {
        all.extend_from(&batch, 0..batch.len());
    }
    all
}

fn batch(spec: &Spec, request: Request) -> Batch {
    whole(&Generator::new(spec, request).unwrap())
}

fn directed(spec: &Spec) -> Vec<Vector> {
    vectors(spec, Request::new(Suite::Directed))
}

/// Whether `converter` gets any of `vectors` wrong.
fn exposes(vectors: &[Vector], converter: impl Fn(&Vector) -> Outcome) -> bool {
    vectors.iter().any(|vector| converter(vector) != vector.outcome())
}

//! What happens if the model that judges is itself wrong.

use sr_check::compare::{Comparer, Error, Options};
use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Batch, Spec, Unit};
use sr_vectors::Logged;

#[test]
fn a_design_is_not_blamed_for_a_fault_of_the_datapath() {
    let spec: Spec = "{to: e4m3, rule: rne}".parse().unwrap();
    let faulty = Datapath::new(&spec.with("rule", "rtz").unwrap());
    let mut comparer = Comparer::with_datapath(&spec, faulty, Options::default());
    let mut batch = Batch::new(&spec.signature(), 1);
    batch.columns_mut()[0][0] = 1.1_f32.to_bits();
    Reference::new(&spec).fill(&mut batch);
    comparer.take(&Logged::new(batch, 1)).unwrap();
    assert!(matches!(comparer.finish(), Err(Error::Disagreement { .. })));
}

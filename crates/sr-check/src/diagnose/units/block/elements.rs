//! A block's elements as cases of their last cast, so that whatever is known of a rounder is tried
//! on them.

use std::sync::Arc;

use sr_hw::Datapath;
use sr_ref::Reference;
use sr_spec::{Batch, Spec, Unit};

use super::view::{Block, Decoded};
use crate::diagnose::{
    rounder::{injector::Injector, rounding::Rounder},
    types::{
        behaviour::Behaviour,
        cases::{Cases, Elements},
        vectors::{Vectors, results_mut},
    },
};

/// The rounder's known faults, in the last cast of every element.
pub(super) fn faults(reference: &Arc<Reference>) -> Vec<Behaviour> {
    let Some(cast) = last_cast(reference.spec()) else { return Vec::new() };
    let lifted = |fault: Behaviour| {
        let (reference, inner) = (reference.clone(), fault.clone());
        fault.with_model(fault.text.clone(), move |blocks| {
            let elements = of(&reference, blocks).expect("there is a last cast");
            elements.gather(blocks, &inner.predict(&elements.cases))
        })
    };
    Injector::new(&cast, None).faults().into_iter().map(lifted).collect()
}

/// A conversion from binary32, in which kernels hold a scaled element; or from binary64, if that
/// is too short.
pub(super) fn last_cast(spec: &Spec) -> Option<Spec> {
    let flush = if spec.flush().outputs() { "outputs" } else { "none" };
    let lane = Rounder::new(&spec.lane());
    let from =
        |source| lane.with(&[("from", source), ("flush", flush)]).map(|cast| cast.spec().clone());
    from("binary32")
        .filter(|cast| spec.source().precision() <= cast.source().precision())
        .or_else(|| from("binary64"))
}

/// The elements of those `blocks` that have any.
pub(super) fn of<'a>(reference: &Reference, blocks: &'a Cases) -> Option<&'a Elements> {
    Decoded::of(reference, blocks).elements.get_or_init(|| split(reference, blocks)).as_ref()
}

fn split(reference: &Reference, blocks: &Cases) -> Option<Elements> {
    let (spec, size) = (last_cast(reference.spec())?, reference.spec().lane_count());
    let (cast, injector) = (Datapath::new(&spec), Injector::new(&spec, None));
    let mut right = Batch::new(cast.signature(), blocks.len() * size);
    let (mut values, mut indices) = (Vec::new(), Vec::new());
    let (mut right_codes, mut got_codes) = (Vec::new(), Vec::new());
    for case in blocks.iter() {
        let block = Block::of(reference, case);
        let scaled = block.x.iter().map(|&x| reference.scaled_value(x, &block.scale));
        let Some(scaled) = scaled.collect::<Option<Vec<_>>>() else { continue };
        for (lane, value) in scaled.into_iter().enumerate() {
            let word = block.word(lane);
            let code = injector.rounding(value, word, Some(Default::default())).code();
            right.set_lane(values.len(), 0, 0, code.into());
            if spec.bits() > 0 {
                right.set_lane(values.len(), 1, 0, word);
            }
            values.push(value);
        }
        right_codes.extend(block.right().codes);
        got_codes.extend(block.in_batch(&blocks.got.batch).codes);
        indices.push(case.index);
    }
    right.resize(values.len());
    // The cast gives each element's flags. Its input may have been cut, so the codes are the block's.
    cast.fill(&mut right);
    let mut got = right.clone();
    results_mut(&mut right).copy_from_slice(&right_codes);
    results_mut(&mut got).copy_from_slice(&got_codes);
    let options = blocks.got.options.no_flags(true);
    let got = Vectors { batch: got, unknown: vec![false; values.len()], options };
    Some(Elements { spec, cases: Cases::new(got, right, values, 1), blocks: indices })
}

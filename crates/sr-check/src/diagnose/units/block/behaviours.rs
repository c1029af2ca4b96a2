//! What a design may do with a block's maximum, and with its elements.

use std::sync::Arc;

use sr_ref::Reference;

use super::view::{Block, Given, behaviour};
use crate::diagnose::types::behaviour::{
    Behaviour,
    cost::{MECHANISM, PLAIN, UNUSUAL},
};

/// A lane's code, from the block and its right codes.
type Code = Box<dyn Fn(&Block, &[u32], usize) -> u32 + Send + Sync>;

pub(super) fn of_the_maximum(reference: &Arc<Reference>) -> Vec<Behaviour> {
    let (spec, sign) = (reference.spec(), reference.spec().source().sign_bit());
    let places = spec.source().fraction_bits();
    let text = "gets its scale from the positive elements only";
    let mut all = vec![behaviour(reference, text, UNUSUAL, move |block, _| {
        block.scaled_by(&Vec::from_iter(block.x.iter().copied().filter(|x| x & sign == 0)))
    })];
    for (end, is_last) in [("first", false), ("last", true)] {
        let text = format!("gets its scale from the {end} element with the greatest exponent");
        all.push(behaviour(reference, text, UNUSUAL + 2, move |block, _| {
            let exponent = |x: &&u64| (**x & !sign) >> places;
            let found = if is_last {
                block.x.iter().max_by_key(exponent)
            } else {
                block.x.iter().rev().max_by_key(exponent)
            };
            block.scaled_by(&[*found?])
        }));
    }
    let (size, half) = (spec.lane_count(), spec.lane_count() / 2);
    for lane in [0, size - 1] {
        let text = format!("gets its scale from element {lane} alone");
        all.push(behaviour(reference, text, UNUSUAL, move |block, _| {
            block.scaled_by(&[block.x[lane]])
        }));
    }
    let singles = (0..size).map(|lane| (lane..lane + 1, format!("element {lane}")));
    let halves = [0..half, half..size]
        .map(|lanes| (lanes.clone(), format!("elements {} to {}", lanes.start, lanes.end - 1)));
    for (lanes, name) in singles.chain(halves.into_iter().filter(|_| half > 1)) {
        all.push(behaviour(
            reference,
            format!("gets a scale that leaves {name} out"),
            UNUSUAL + 1,
            move |block, _| {
                let counts = lanes.contains(&block.maximum_lane);
                counts.then(|| {
                    block.scaled_by(&[&block.x[..lanes.start], &block.x[lanes.end..]].concat())
                })?
            },
        ));
    }
    all
}

pub(super) fn of_elements(reference: &Arc<Reference>) -> Vec<Behaviour> {
    let (spec, last) = (reference.spec(), reference.spec().lane_count() - 1);
    let (sign, mask) = (spec.target().sign_mask(), spec.target().magnitude_mask());
    let mut all = Vec::new();
    let mut add = |text: &str, cost, code: Code| {
        all.push(behaviour(reference, text, cost, move |block, _| {
            let right = block.right().codes;
            Some(block.with_codes(|lane| code(block, &right, lane)))
        }));
    };
    let with_word = |block: &Block, lane: usize, other| {
        block.code(block.x[lane], &block.scale, block.word(other))
    };
    add("gets the right scale, and zero codes", PLAIN + 1, Box::new(|_, _, _| 0));
    add(
        "gets the right scale, and +0 for each -0",
        PLAIN + 2,
        Box::new(move |_, y, at| if y[at] & mask == 0 { 0 } else { y[at] }),
    );
    add(
        "gets the right scale, and elements without their signs",
        UNUSUAL,
        Box::new(move |_, y, at| y[at] & !sign),
    );
    add(
        "gets the right scale, and its elements in reverse order",
        UNUSUAL,
        Box::new(move |_, y, at| y[last - at]),
    );
    add(
        "gets the right scale, and each pair of elements swapped",
        UNUSUAL,
        Box::new(move |_, y, at| y[last.min(at ^ 1)]),
    );
    if spec.rule().is_stochastic() {
        add(
            "gets the right scale, and element 0's random word in every element",
            UNUSUAL,
            Box::new(move |block, _, at| with_word(block, at, 0)),
        );
        add(
            "gets the right scale, and its random words in reverse order",
            UNUSUAL,
            Box::new(move |block, _, at| with_word(block, at, last - at)),
        );
        let shared = (0..=last).take_while(|&lane| spec.operand_of(lane) == 0).count();
        if (2..=last).contains(&shared) {
            add(
                "gets the right scale, and the first random operand throughout",
                UNUSUAL,
                Box::new(move |block, _, at| with_word(block, at, at % shared)),
            );
        }
    }
    for lane in (0..=last).filter(|_| last > 0) {
        let text = format!("gets the right scale, and a wrong code in element {lane} alone");
        let model = move |block: &Block, got: Given| {
            let mut given = block.right();
            given.codes[lane] = got.codes[lane];
            Some(given)
        };
        all.push(behaviour(reference, text, MECHANISM + UNUSUAL, model).locating());
    }
    all
}

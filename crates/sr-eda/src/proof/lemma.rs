//! The lemma that carries a sweep over a few random words to all of them.

use std::env;

use sr_spec::{Role, Row, Signature, Spec};

use super::{
    logic::{Bit, Graph, Lit, Solver, words},
    miter::{Comparison, evaluate},
    read,
};
use crate::{Error, Options};

/// The answer on the lemma.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[must_use]
pub struct Lemma {
    /// The three vectors that refute it. `None` means that it is proved.
    pub refutation: Option<[Row; 3]>,
    /// The program that was asked, if the question was too hard for our own solver.
    pub outside_solver: Option<String>,
}

/// Proves of the model's RTL that, for any operands and R1 ≤ R2 ≤ R3, equal outputs at R1 and R3
/// are also those at R2.
///
/// For a packed instruction, it is proved of the lane.
pub fn decide_lemma(spec: &Spec, options: &Options) -> Result<Lemma, Error> {
    if spec.scaling().is_some() {
        return Err(Error::Unprovable(
            "the lemma serves a sweep of every input, and a block has too many for one; to prove a \
             design, name its files"
                .to_owned(),
        ));
    }
    if spec.word_count() > 1 {
        return Err(Error::Unprovable(format!(
            "the lemma is about one random word, and this unit has {}; to prove a design, name its \
             files",
            spec.word_count()
        )));
    }
    let lane = spec.lane();
    let signature = lane.signature();
    if signature.with_role(Role::Random).is_none() {
        return Err(Error::Unprovable(format!(
            "the lemma is about random words, and the rule {} has none; to prove a design, name \
             its files",
            spec.rule()
        )));
    }
    decide(&signature, &read::model_rtl(&lane), options)
}

/// The refutation that [`decide_lemma`] finds, if it finds one.
pub fn refute_lemma(spec: &Spec, options: &Options) -> Result<Option<[Row; 3]>, Error> {
    Ok(decide_lemma(spec, options)?.refutation)
}

fn decide(signature: &Signature, rtl: &str, options: &Options) -> Result<Lemma, Error> {
    let folder = tempfile::tempdir().map_err(Error::io(env::temp_dir()))?;
    let mut model = read::model(rtl, folder.path(), options.time_allowed())?;
    let (mut graph, mut solver) = (Graph::default(), Solver::new(options));

    // The three copies share their operands, and so all the gates that do not depend on the word.
    let (mut vectors, mut premise) = (<[Vec<Lit>; 3]>::default(), Lit::TRUE);
    for field in signature.inputs() {
        for _ in 0..field.lanes() {
            let mut lanes =
                [(); 3].map(|()| (0..field.lane_bits()).map(|_| graph.input()).collect::<Vec<_>>());
            if field.role() == Role::Random {
                let falls = [1, 2].map(|at| words::is_less(&mut graph, &lanes[at], &lanes[at - 1]));
                premise = graph.all([premise, !falls[0], !falls[1]]);
            } else {
                lanes = [(); 3].map(|()| lanes[0].clone());
            }
            vectors.iter_mut().zip(lanes).for_each(|(vector, lane)| vector.extend(lane));
        }
    }
    let known = |lits: &[Lit]| lits.iter().copied().map(Bit::known).collect::<Vec<_>>();
    let mut outputs = Vec::new();
    for vector in &mut vectors {
        let output = evaluate(&mut model, signature, &known(vector), &mut graph, &mut solver)?;
        vector.extend(&output);
        outputs.push(output);
    }
    let ends_agree = words::is_equal(&mut graph, &outputs[0], &outputs[2]);
    let middle_agrees = words::is_equal(&mut graph, &outputs[0], &outputs[1]);
    let refutes = graph.all([premise, ends_agree, !middle_agrees]);
    let layout =
        Comparison { signature: signature.clone(), any_nan: false, any_zero: false, flag_mask: 0 };
    let values = solver.find(&graph, [refutes])?;
    Ok(Lemma {
        refutation: values.map(|values| vectors.map(|vector| layout.row(&known(&vector), &values))),
        outside_solver: solver.outside_solver(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs yosys"]
    fn the_lemma_catches_a_fault_at_one_pair() {
        let spec: Spec = "{to: e4m3, bits: 16}".parse().unwrap();
        for (y_fault, flags_fault) in [("hit", "1'b0"), ("1'b0", "hit")] {
            let rtl = sr_hw::Converter::new(&spec).rtl()
                + &format!(
                    "module sr_golden_model(input [31:0] x, input [15:0] r, output [7:0] y, \
                                            output [4:0] flags);
                       wire [7:0] right_y;
                       wire [4:0] right_flags;
                       sr_convert right(x, r, right_y, right_flags);
                       wire hit = x == 32'h3f880000 && r == 16'h1234;
                       assign y = right_y ^ {{{y_fault}, 7'b0}};
                       assign flags = right_flags ^ {flags_fault};
                     endmodule"
                );
            let found =
                decide(&spec.signature(), &rtl, &Options::default()).unwrap().refutation.unwrap();
            assert_eq!((found[1].hex(0), found[1].hex(1)), ("3f880000".into(), "1234".into()));
        }
    }
}

//! The lemma that carries a sweep over a few random words to all of them.

use std::{env, time::Duration};

use sr_spec::{Spec, Word};

use super::{model_rtl, solver, write_model};
use crate::{Error, Options, render};

/// An input and three rising words, of which only the middle one gives a different outcome.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Triple {
    /// The lane's input.
    pub x: Word,
    /// R1, R2 and R3.
    pub words: [Word; 3],
}

/// Proves of the model's RTL that, for every x and R1 ≤ R2 ≤ R3, equal results and flags at R1 and
/// R3 are also those at R2. It returns what refutes that, if anything does.
///
/// For a packed instruction, it is proved of the lane.
pub fn prove_lemma(spec: &Spec, options: &Options) -> Result<Option<Triple>, Error> {
    if spec.bits() == 0 {
        return Err(Error::Unprovable(format!(
            "the lemma is about random words, and the rule {} has none; to prove a design, name \
             its files",
            spec.rule()
        )));
    }
    let lane = spec.lane();
    refute(&lane, &model_rtl(&lane), options.time_allowed())
}

fn refute(lane: &Spec, rtl: &str, limit: Duration) -> Result<Option<Triple>, Error> {
    let folder = tempfile::tempdir().map_err(Error::io(env::temp_dir()))?;
    write_model(folder.path(), rtl)?;
    let (x_bits, r_bits, y_bits) = (lane.x_bits(), lane.r_bits(), lane.y_bits());
    render::template(folder.path(), "lemma.sv", &minijinja::context! { x_bits, r_bits, y_bits })?;
    // The three copies share x, so `opt` merges all that does not depend on the word.
    let setup = "read_verilog -sv model.sv lemma.sv\n\
                 hierarchy -simcheck -top sr_lemma\n\
                 proc; flatten; check -assert; opt -fast";
    let Some(witness) = solver::refute(folder.path(), setup, "", limit)? else { return Ok(None) };
    let words = [witness.input("r1")?, witness.input("r2")?, witness.input("r3")?];
    Ok(Some(Triple { x: witness.input("x")?, words }))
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
            let triple = refute(&spec, &rtl, Duration::from_secs(600)).unwrap().unwrap();
            assert_eq!((triple.x, triple.words[1]), (0x3f88_0000u32.into(), 0x1234u32.into()));
        }
    }
}

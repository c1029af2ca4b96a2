//! Finds the inner wires that a random word is to drive.

use super::netlist::{Net, Netlist};
use crate::{
    Design, Error,
    design::{Place, Select, Selection},
    error::refuse,
};

/// One bit of an inner wire, which a bit of an input drives in place of the design's own logic.
pub(crate) struct Cut {
    pub(super) wire: Net,
    pub(super) input: Net,
    pub(super) is_inverted: bool,
}

impl Netlist {
    /// The cuts that put the input `word` at `place`. The design's `ports` are for a message.
    pub(crate) fn cuts(
        &self,
        place: &Place,
        word: &str,
        design: &Design,
        ports: &str,
    ) -> Result<Vec<Cut>, Error> {
        let mut wires = Vec::new();
        for (selection, is_inverted) in place.wires().rev() {
            let Some(nets) = self.select(selection, design.sources.is_vhdl()) else {
                refuse!(
                    "`{}` has no port or inner signal `{selection}`; check --port {word}=. Its \
                     ports are: {ports}",
                    design.top
                );
            };
            wires.extend(nets.into_iter().map(|net| (net, is_inverted)));
        }
        let inputs = self.ports.get(word).map_or(&[][..], |port| &port.bits);
        if wires.len() != inputs.len() {
            refuse!(
                "`{}` is {} bits wide, but {word} has {} under this spec",
                place.names(),
                wires.len(),
                inputs.len()
            );
        }
        let cuts = wires.into_iter().zip(inputs);
        Ok(cuts.map(|((wire, is_inverted), &input)| Cut { wire, input, is_inverted }).collect())
    }

    /// Lowest first. An index may be a part of a wire's name, as in `lane[1].q`, or select from it.
    fn select(&self, selection: &Selection, ignores_case: bool) -> Option<Vec<Net>> {
        let wire = |selection: &Selection| {
            let name = format!("sr_instance.{selection}");
            self.netnames.get(&if ignores_case { name.to_lowercase() } else { name })
        };
        if let Some(whole) = wire(selection) {
            return Some(whole.bits.clone());
        }
        let mut whole = selection.clone();
        let (from, to) = match whole.steps.pop()? {
            Select::Index(index) => (index, index),
            Select::Range(left, right) => (left, right),
            Select::Member(_) => return None,
        };
        let whole = wire(&whole)?;
        let (left, right) = whole.range();
        let offset = |index: i32| {
            usize::try_from(if left < right { right - index } else { index - right }).ok()
        };
        whole.bits.get(offset(to)?..=offset(from)?).map(<[Net]>::to_vec)
    }
}

//! Every wire of one vector, laid out for a person.

use std::fmt;

use sr_spec::Outcome;

/// A named wire of the datapath and the value that it carried. The RTL uses the same name.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Wire {
    pub(crate) stage: &'static str,
    pub(crate) name: String,
    /// The lowest bit is first.
    pub(crate) bits: Vec<bool>,
    /// For a significand, how many bits lie below the target's last place.
    pub(crate) point: Option<u32>,
}

impl Wire {
    /// The stage that drives it, or `inputs`.
    pub fn stage(&self) -> &str {
        self.stage
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its value, a digit for each bit, top bit first.
    pub fn binary(&self) -> String {
        self.bits.iter().rev().map(|&bit| if bit { '1' } else { '0' }).collect()
    }

    fn hex(&self) -> String {
        let value = |bits: &[bool]| bits.iter().rfold(0, |above, &bit| 2 * above + u8::from(bit));
        self.bits.chunks(4).rev().map(|digit| format!("{:x}", value(digit))).collect()
    }

    /// How many bits lie above the target's last place.
    fn kept_bits(&self) -> Option<usize> {
        self.point.map(|point| self.bits.len() - point as usize)
    }
}

/// The wires of one vector, lane by lane and stage by stage.
///
/// It prints in binary. Significands line up on a `|` just after the target's last place, and
/// the terms of a dot product on one at the end of their adder.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Trace {
    pub(crate) module: &'static str,
    pub(crate) scaler: Vec<Wire>,
    pub(crate) lanes: Vec<Vec<Wire>>,
    pub(crate) outcome: Outcome,
}

impl Trace {
    /// The result and flags of the whole instruction. Of a block's `y`, it has the low 256 bits.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The wires from a block's greatest magnitude to its scale; none if the unit finds no scale.
    pub fn scaler(&self) -> &[Wire] {
        &self.scaler
    }

    /// Each lane's wires, lane 0 first.
    pub fn lanes(&self) -> impl ExactSizeIterator<Item = &[Wire]> {
        self.lanes.iter().map(Vec::as_slice)
    }

    /// The trace of one lane alone, if there is such a lane. Its outcome is still the instruction's.
    pub fn lane(&self, lane: usize) -> Option<Self> {
        Some(Self {
            scaler: self.scaler.clone(),
            lanes: vec![self.lanes.get(lane)?.clone()],
            ..*self
        })
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.scaler.is_empty() {
            write_lane(f, &self.scaler)?;
            writeln!(f)?;
        }
        for (lane, wires) in self.lanes().enumerate() {
            if self.lanes.len() > 1 {
                writeln!(f, "{}lane {lane}", if lane > 0 { "\n" } else { "" })?;
            }
            write_lane(f, wires)?;
        }
        Ok(())
    }
}

fn write_lane(f: &mut fmt::Formatter<'_>, wires: &[Wire]) -> fmt::Result {
    let kept_column = wires.iter().filter_map(Wire::kept_bits).max().unwrap_or(0);
    let name_column = wires.iter().map(|wire| wire.name.len()).fold(15, usize::max);
    let mut last_stage = "";
    for (index, wire) in wires.iter().enumerate() {
        let stage = if wire.stage == last_stage { "" } else { wire.stage };
        last_stage = wire.stage;
        write!(f, "{stage:<12} {:<name_column$} ", wire.name)?;
        let binary = wire.binary();
        match wire.kept_bits() {
            Some(kept) => writeln!(f, "{:>kept_column$}|{}", &binary[..kept], &binary[kept..])?,
            None if binary.len() > 1 => writeln!(f, "{binary}  0x{}", wire.hex())?,
            None => writeln!(f, "{binary}")?,
        }
        let ends_stage = wires.get(index + 1).is_none_or(|next| next.stage != wire.stage);
        if wire.stage == "window" && ends_stage {
            writeln!(f, "{:12} {:name_column$} {:kept_column$}^ the window's edge", "", "", "")?;
        }
    }
    Ok(())
}

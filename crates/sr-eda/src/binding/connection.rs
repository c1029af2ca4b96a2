//! What the bits of one port are connected to.

use serde::Serialize;
use sr_spec::{Spec, Word};

use super::{Port, Shape};
use crate::{
    Error,
    design::{Constant, Place, Role},
    error::refuse,
};

/// One port of the design, as the adapter's templates see it.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Connection {
    port: String,
    width: u32,
    shape: Shape,
    is_input: bool,
    /// Lowest first. Those of an input cover all its bits, unless it has a `constant`.
    parts: Vec<Part>,
    /// Whether one part is the whole port.
    is_whole: bool,
    /// A tie that is not a pattern of bits, such as an enumeration's value.
    constant: Option<String>,
}

/// A run of bits that carries a role's signal, or else constant `bits`.
#[derive(Debug, Clone, Serialize)]
struct Part {
    high: u32,
    low: u32,
    signal: Option<&'static str>,
    is_vector: bool,
    bits: Option<String>,
}

impl Connection {
    pub(super) fn new(
        spec: &Spec,
        port: &Port,
        roles: &[&(Role, Place)],
        tie: Option<&Constant>,
    ) -> Result<Self, Error> {
        let name = &port.name;
        let parts = roles.iter().map(|(role, place)| Part::of_role(spec, port, *role, place));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        parts.sort_by_key(|part| part.low);
        if parts.windows(2).any(|pair| pair[0].high >= pair[1].low) {
            refuse!("the same bits of port `{name}` are given two roles; check --port");
        }
        let constant = match tie {
            Some(_) if !port.is_input() => refuse!("port `{name}` is no input, so cannot be tied"),
            Some(tie) if port.shape == Shape::Other => Some(tie.vhdl()),
            Some(Constant::Scoped(constant)) if parts.is_empty() => Some(constant.clone()),
            _ => None,
        };
        if port.is_input() && constant.is_none() {
            parts = fill(port, parts, tie)?;
        }
        Ok(Self {
            port: name.clone(),
            width: port.width,
            shape: port.shape,
            is_input: port.is_input(),
            is_whole: matches!(&parts[..], [part] if part.high - part.low + 1 == port.width),
            parts,
            constant,
        })
    }
}

impl Part {
    fn of_role(spec: &Spec, port: &Port, role: Role, place: &Place) -> Result<Self, Error> {
        let (name, signal, needed) = (&port.name, role.name(), role.width(spec));
        if port.is_input() != role.is_input() {
            let direction = if role.is_input() { "an input" } else { "an output" };
            refuse!("port `{name}` must be {direction} to serve as {signal}");
        }
        if port.shape == Shape::Other {
            refuse!("port `{name}` must be std_logic, std_logic_vector, unsigned or signed");
        }
        let (high, low) = place.slice.unwrap_or((port.width.max(1) - 1, 0));
        let has = format!("port `{name}` is {} bits wide", port.width);
        if high >= port.width {
            refuse!("{has}, so it has no bit {high}");
        }
        match high - low + 1 {
            width if width == needed => {}
            width if place.slice.is_some() => {
                refuse!("`{name}[{high}:{low}]` is {width} bits wide, but {signal} has {needed}")
            }
            width if width > needed => refuse!(
                "{has}, but {signal} has {needed} under this spec; check the spec, or use a part \
                 of the port: --port '{signal}={name}[{}:0]'",
                needed - 1
            ),
            _ if role == Role::Flags => refuse!("{has}, but flags has {needed}; see --no-flags"),
            _ => refuse!("{has}, but {signal} has {needed} under this spec"),
        }
        Ok(Self { high, low, signal: Some(signal), is_vector: role.is_data(), bits: None })
    }

    fn of_tie(high: u32, low: u32, value: Word) -> Self {
        let digit = |bit| if bit < Word::BITS && value.bit(bit) { '1' } else { '0' };
        let bits = (low..=high).rev().map(digit).collect();
        Self { high, low, signal: None, is_vector: true, bits: Some(bits) }
    }
}

/// Gives the bits of an input that no role drives their value from `tie`.
fn fill(port: &Port, mut parts: Vec<Part>, tie: Option<&Constant>) -> Result<Vec<Part>, Error> {
    let name = &port.name;
    let starts = [0].into_iter().chain(parts.iter().map(|part| part.high + 1));
    let ends = parts.iter().map(|part| part.low).chain([port.width]);
    let gaps: Vec<_> = starts.zip(ends).filter(|(start, end)| start < end).collect();
    let value = match (tie.map(Constant::bits), gaps.is_empty()) {
        (None, true) => return Ok(parts),
        (None, false) => refuse!("nothing drives the rest of input `{name}`; add --tie {name}=0"),
        (Some(_), true) => refuse!("input `{name}` has a role, so it cannot be tied as well"),
        (Some(None), _) => refuse!("input `{name}` must be tied to an unsigned number"),
        (Some(Some(value)), _) if value.bit_len() > port.width => {
            refuse!("port `{name}` is {} bits wide, so it cannot hold {value}", port.width)
        }
        (Some(Some(value)), _) => value,
    };
    parts.extend(gaps.into_iter().map(|(start, end)| Part::of_tie(end - 1, start, value)));
    parts.sort_by_key(|part| part.low);
    Ok(parts)
}

//! The roles that a design's ports play, and where each is found.

use std::str::FromStr;

use sr_spec::{Flags, Spec};

use crate::{
    Error,
    error::{quoted, refuse},
};

/// The widest port that may be tied or sliced.
pub(crate) const MOST_PORT_BITS: u32 = 1 << 16;

/// A signal of the adapter.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Clock,
    Reset,
    InValid,
    InReady,
    X,
    R,
    OutValid,
    OutReady,
    Y,
    Flags,
}

impl Role {
    pub(crate) const ALL: [Self; 10] = [
        Self::Clock,
        Self::Reset,
        Self::InValid,
        Self::InReady,
        Self::X,
        Self::R,
        Self::OutValid,
        Self::OutReady,
        Self::Y,
        Self::Flags,
    ];

    /// Its name in the adapter and in `--port`, and the port's name unless the user gives another.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Clock => "clk",
            Self::Reset => "reset",
            Self::InValid => "in_valid",
            Self::InReady => "in_ready",
            Self::X => "x",
            Self::R => "r",
            Self::OutValid => "out_valid",
            Self::OutReady => "out_ready",
            Self::Y => "y",
            Self::Flags => "flags",
        }
    }

    pub(crate) fn is_input(self) -> bool {
        !matches!(self, Self::InReady | Self::OutValid | Self::Y | Self::Flags)
    }

    pub(crate) fn is_handshake(self) -> bool {
        matches!(self, Self::InValid | Self::InReady | Self::OutValid | Self::OutReady)
    }

    pub(crate) fn is_data(self) -> bool {
        matches!(self, Self::X | Self::R | Self::Y | Self::Flags)
    }

    /// Whether a design may lack it: some raise no flags, and some never stall.
    pub(crate) fn is_optional(self) -> bool {
        matches!(self, Self::Flags | Self::InReady | Self::OutReady)
    }

    pub(crate) fn width(self, spec: &Spec) -> u32 {
        match self {
            Self::X => spec.x_bits(),
            Self::R => spec.r_bits(),
            Self::Y => spec.y_bits(),
            Self::Flags => Flags::WIDTH,
            _ => 1,
        }
    }
}

impl FromStr for Role {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.to_lowercase().replace('-', "_").replace("clock", "clk");
        match Self::ALL.into_iter().find(|role| role.name() == name) {
            Some(role) => Ok(role),
            None => refuse!(
                "{} is not one of our ports; write OURS=YOURS, as in x=data_i, where OURS is one \
                 of {}",
                quoted(text),
                Self::ALL.map(Self::name).join(", ")
            ),
        }
    }
}

/// A port of the design, or some of its bits: `result_o[15:0]`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) port: String,
    /// The highest and lowest bit, counted from 0 at the port's least significant end.
    pub(crate) slice: Option<(u32, u32)>,
}

impl FromStr for Place {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let Some((port, range)) = text.strip_suffix(']').and_then(|text| text.split_once('['))
        else {
            return Ok(Self { port: identifier(text)?, slice: None });
        };
        let (high, low) = range.split_once(':').unwrap_or((range, range));
        match (high.trim().parse(), low.trim().parse()) {
            (Ok(high), Ok(low)) if low <= high && high < MOST_PORT_BITS => {
                Ok(Self { port: identifier(port)?, slice: Some((high, low)) })
            }
            _ => refuse!("{} is not a slice; write it as result_o[15:0]", quoted(text)),
        }
    }
}

/// A name that is safe to write into HDL and scripts as it stands.
pub(crate) fn identifier(text: &str) -> Result<String, Error> {
    if !is_identifier(text) {
        refuse!(
            "{} is not an HDL name; use letters, digits and `_`, and no digit first",
            quoted(text)
        );
    }
    Ok(text.to_owned())
}

pub(crate) fn is_identifier(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

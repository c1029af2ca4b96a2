//! Our side of a connection: what stands left of the `=` in `--port x=data_i`.

use std::{fmt, str::FromStr};

use super::names::is_identifier;
use crate::error::{Error, quoted, refuse};

/// The name of a signature's field of flags, as far as the settings can know it.
pub(crate) const FLAGS: &str = "flags";

/// Each flag's name and RISC-V's short form of it, from bit 0 up.
pub(crate) const FLAG_NAMES: [(&str, &str); 5] = [
    ("inexact", "nx"),
    ("underflow", "uf"),
    ("overflow", "of"),
    ("divide_by_zero", "dz"),
    ("invalid", "nv"),
];

/// A signal that a testbench drives or reads.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Signal {
    Clock,
    Reset,
    InValid,
    InReady,
    OutValid,
    OutReady,
    Start,
    Done,
    /// A field of the unit's signature.
    Field(String),
    /// One bit of the flags.
    Flag(u32),
}

impl Signal {
    pub(crate) const CONTROLS: [Self; 8] = [
        Self::Clock,
        Self::Reset,
        Self::InValid,
        Self::InReady,
        Self::OutValid,
        Self::OutReady,
        Self::Start,
        Self::Done,
    ];

    /// The adapter's wire that carries it, and the design's port unless the user names another.
    pub(crate) fn name(&self) -> &str {
        match self {
            Self::Clock => "clk",
            Self::Reset => "reset",
            Self::InValid => "in_valid",
            Self::InReady => "in_ready",
            Self::OutValid => "out_valid",
            Self::OutReady => "out_ready",
            Self::Start => "start",
            Self::Done => "done",
            Self::Field(name) => name,
            Self::Flag(_) => FLAGS,
        }
    }

    pub(crate) fn is_data(&self) -> bool {
        matches!(self, Self::Field(_) | Self::Flag(_))
    }

    /// Whether a design may lack it: some raise no flags, and some never stall.
    pub(crate) fn is_optional(&self) -> bool {
        matches!(self, Self::InReady | Self::OutReady) || self.name() == FLAGS
    }

    /// Whether it is one of the [`CONTROLS`](Self::CONTROLS) that go into the design.
    pub(crate) fn is_control_input(&self) -> bool {
        matches!(self, Self::Clock | Self::Reset | Self::InValid | Self::OutReady | Self::Start)
    }
}

impl fmt::Display for Signal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(bit) => write!(f, "{FLAGS}.{}", FLAG_NAMES[*bit as usize].0),
            _ => f.write_str(self.name()),
        }
    }
}

/// Any other name is taken for a field. The binding, which knows the signature, checks it.
impl FromStr for Signal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let name = text.to_lowercase().replace('-', "_");
        let name = if name == "clock" { "clk" } else { &name };
        if let Some(flag) = name.strip_prefix("flags.") {
            let Some(bit) = FLAG_NAMES.iter().position(|names| names.0 == flag || names.1 == flag)
            else {
                let names = FLAG_NAMES.map(|names| names.0).join(", ");
                refuse!("there is no flag {}; choose from {names}", quoted(flag));
            };
            return Ok(Self::Flag(bit as u32));
        }
        if !is_identifier(name) {
            refuse!("{} is not one of our ports; write OURS=YOURS, as in x=data_i", quoted(text));
        }
        let control = Self::CONTROLS.into_iter().find(|control| control.name() == name);
        Ok(control.unwrap_or_else(|| Self::Field(name.to_owned())))
    }
}

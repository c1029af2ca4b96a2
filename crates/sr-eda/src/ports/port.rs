//! A port as the design declares it.

use super::shape::{Packing, Shape, Span};
use crate::{
    Error,
    design::{Select, Selection},
};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    /// A VHDL input that may have a default.
    OptionalInput,
    Output,
    Both,
    /// No port, but a signal of the top module.
    Inner,
}

impl Direction {
    /// From a tool's word for it, such as `INPUT`, `out` or `buffer`.
    pub(crate) fn from_word(word: &str) -> Self {
        match word.to_lowercase().as_str() {
            "in" | "input" => Self::Input,
            "out" | "output" | "buffer" => Self::Output,
            "" | "none" => Self::Inner,
            _ => Self::Both,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Port {
    pub(crate) name: String,
    pub(crate) direction: Direction,
    pub(crate) shape: Shape,
}

impl Port {
    /// A bit, or a vector that runs down to 0.
    pub(crate) fn new(name: &str, direction: Direction, width: u32) -> Self {
        Self::ranged(name, direction, width.cast_signed() - 1, 0)
    }

    /// A vector that is declared `[left:right]`.
    pub(crate) fn ranged(name: &str, direction: Direction, left: i32, right: i32) -> Self {
        let shape = match (left, right) {
            (0, 0) => Shape::Bit,
            _ => Shape::array(left, right, Shape::Bit, Packing::Vector),
        };
        Self { name: name.to_owned(), direction, shape }
    }

    pub(crate) fn width(&self) -> u32 {
        self.shape.width()
    }

    pub(crate) fn is_named(&self, name: &str, ignores_case: bool) -> bool {
        self.name == name || (ignores_case && self.name.eq_ignore_ascii_case(name))
    }

    /// The bits that `steps` lead to.
    pub(crate) fn select(&self, steps: &[Select], ignores_case: bool) -> Result<Span, Error> {
        let mut found = Span { low: 0, shape: self.shape.clone() };
        for (taken, step) in steps.iter().enumerate() {
            let part = found.shape.select(step, ignores_case).map_err(|cause| {
                let so_far = Selection { name: self.name.clone(), steps: steps[..taken].to_vec() };
                Error::Settings(format!("port `{so_far}` {cause}"))
            })?;
            found = Span { low: found.low + part.low, shape: part.shape };
        }
        Ok(found)
    }

    pub(crate) fn is_port(&self) -> bool {
        self.direction != Direction::Inner
    }

    pub(crate) fn is_input(&self) -> bool {
        matches!(self.direction, Direction::Input | Direction::OptionalInput)
    }
}

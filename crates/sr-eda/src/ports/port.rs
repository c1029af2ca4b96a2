//! A port as the design declares it.

use super::shape::{Packing, Shape};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    Input,
    /// A VHDL input that may have a default.
    OptionalInput,
    Output,
    Both,
}

impl Direction {
    /// From a tool's word for it, such as `INPUT`, `out` or `buffer`.
    pub(crate) fn from_word(word: &str) -> Self {
        match word.to_lowercase().as_str() {
            "in" | "input" => Self::Input,
            "out" | "output" | "buffer" => Self::Output,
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

    pub(crate) fn is_input(&self) -> bool {
        matches!(self.direction, Direction::Input | Direction::OptionalInput)
    }
}

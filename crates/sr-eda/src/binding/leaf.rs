//! Cuts a port that no plain vector can be connected to into the parts that one can.

use serde::Serialize;

use crate::{
    design::Select,
    ports::{Packing, Shape, Span},
};

/// A bit, a vector, or a value that can only be tied.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Leaf {
    /// What follows the port's name to select it: `[2]`, or in VHDL `(2).sign`.
    pub(super) path: String,
    pub(super) low: u32,
    pub(super) high: u32,
    /// `bit`, `vector`, `unsigned`, `signed` or `other`.
    pub(super) kind: &'static str,
    /// The value of one that is `other`.
    pub(super) constant: Option<String>,
}

/// The leaves of `shape`, lowest first. A Verilog struct is packed, so it is one.
pub(super) fn leaves(shape: &Shape, is_vhdl: bool) -> Vec<Leaf> {
    let kind = match shape {
        Shape::Bit => "bit",
        Shape::Other => "other",
        Shape::Array { packing: Packing::Vector, .. } => "vector",
        Shape::Array { packing: Packing::Unsigned, .. } => "unsigned",
        Shape::Array { packing: Packing::Signed, .. } => "signed",
        Shape::Struct { .. } if !is_vhdl => "vector",
        _ => return shape.children().iter().flat_map(|it| within(it, is_vhdl)).collect(),
    };
    vec![Leaf { path: String::new(), low: 0, high: shape.width() - 1, kind, constant: None }]
}

fn within((step, span): &(Select, Span), is_vhdl: bool) -> Vec<Leaf> {
    let step = match step {
        Select::Member(name) => format!(".{name}"),
        Select::Index(index) if is_vhdl => format!("({index})"),
        Select::Index(index) => format!("[{index}]"),
        Select::Range(..) => unreachable!("a child is one member or element"),
    };
    let moved = |leaf: Leaf| Leaf {
        path: format!("{step}{}", leaf.path),
        low: leaf.low + span.low,
        high: leaf.high + span.low,
        ..leaf
    };
    leaves(&span.shape, is_vhdl).into_iter().map(moved).collect()
}

/// The unpacked dimensions of a Verilog port, as in `[0:3]`.
pub(super) fn dimensions(shape: &Shape) -> String {
    match shape {
        Shape::Array { left, right, element, packing: Packing::Words } => {
            format!("[{left}:{right}]{}", dimensions(element))
        }
        _ => String::new(),
    }
}

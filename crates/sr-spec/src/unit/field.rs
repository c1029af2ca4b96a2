//! One named field of a vector.

use std::ops::Range;

use crate::Format;

/// What a field is for. That settles its direction, and how it is drawn and compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// An input that holds data.
    Operand,
    /// An input that holds random bits.
    Random,
    /// An output that holds data.
    Result,
    /// An output that scales the results. Where any NaN will do, a NaN here stands for them all.
    Scale,
    /// An output that holds [`Flags`](crate::Flags). A design or a log may lack it.
    Flags,
}

impl Role {
    /// Whether the unit reads the field, and does not write it.
    pub fn is_input(self) -> bool {
        matches!(self, Self::Operand | Self::Random)
    }
}

/// A field: a row of lanes of one width, lane 0 lowest.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Field {
    name: String,
    role: Role,
    lanes: usize,
    lane_bits: u32,
    format: Option<Format>,
    /// Set by the signature that takes the field.
    pub(super) first_column: usize,
}

impl Field {
    /// A field of one lane, whose bits are in no floating-point format.
    pub fn new(name: &str, role: Role, lane_bits: u32) -> Self {
        Self { name: name.to_owned(), role, lanes: 1, lane_bits, format: None, first_column: 0 }
    }

    /// This field with `lanes` lanes.
    #[must_use]
    pub fn with_lanes(self, lanes: usize) -> Self {
        Self { lanes, ..self }
    }

    /// This field with a code of `format` in the low bits of each lane.
    #[must_use]
    pub fn with_format(self, format: Format) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Its name in files, and its default port.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What it is for.
    #[inline]
    pub fn role(&self) -> Role {
        self.role
    }

    /// Whether the unit reads it, and does not write it.
    #[inline]
    pub fn is_input(&self) -> bool {
        self.role.is_input()
    }

    /// How many lanes it has.
    #[inline]
    pub fn lanes(&self) -> usize {
        self.lanes
    }

    /// The width of a lane.
    #[inline]
    pub fn lane_bits(&self) -> u32 {
        self.lane_bits
    }

    /// The format of each lane's code, if it holds one.
    #[inline]
    pub fn format(&self) -> Option<Format> {
        self.format
    }

    /// The width of all lanes together.
    #[inline]
    pub fn bits(&self) -> u32 {
        self.lane_bits * self.lanes as u32
    }

    /// How many hex digits hold it.
    #[inline]
    pub fn digits(&self) -> usize {
        self.bits().div_ceil(4) as usize
    }

    /// Its columns in a [`Batch`](crate::Batch), lowest bits first.
    #[inline]
    pub fn columns(&self) -> Range<usize> {
        self.first_column..self.first_column + self.lanes * self.columns_per_lane()
    }

    /// The columns of one lane: one for each 32 bits begun, lowest first.
    #[inline]
    pub fn lane_columns(&self, lane: usize) -> Range<usize> {
        let first = self.first_column + lane * self.columns_per_lane();
        first..first + self.columns_per_lane()
    }

    /// Each of its columns, with the bits of the field that the column holds.
    pub fn column_bits(&self) -> impl Iterator<Item = (usize, Range<u32>)> + use<> {
        let (lane_bits, per_lane) = (self.lane_bits, self.columns_per_lane() as u32);
        self.columns().zip(0..).map(move |(column, index)| {
            let lane_low = index / per_lane * lane_bits;
            let low = lane_low + index % per_lane * u32::BITS;
            (column, low..(low + u32::BITS).min(lane_low + lane_bits))
        })
    }

    #[inline]
    fn columns_per_lane(&self) -> usize {
        self.lane_bits.div_ceil(u32::BITS) as usize
    }
}

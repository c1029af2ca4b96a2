//! Which fields a reader looks for, and which of them a vector may lack.

use std::ops::Range;

use sr_spec::{Role, Signature, Word};

#[derive(Debug, Clone)]
pub(crate) struct Form {
    pub signature: Signature,
    pub needs_results: bool,
    pub needs_random: bool,
    /// Whether a field of 256 bits stands for one of any width.
    pub has_open_widths: bool,
}

/// How wide a field or a lane is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Width {
    pub bits: u32,
    /// How many hex digits it has when it is padded, if that is known.
    pub digits: Option<usize>,
    /// Whether it holds one two's complement number, which `%d` may print with a minus sign.
    pub is_signed: bool,
}

impl Width {
    pub fn of(bits: u32) -> Self {
        Self { bits, digits: Some(bits.div_ceil(4) as usize), is_signed: false }
    }

    pub fn is_open(self) -> bool {
        self.digits.is_none()
    }
}

impl Form {
    pub fn new(signature: &Signature, needs_results: bool) -> Self {
        let signature = signature.clone();
        Self { signature, needs_results, needs_random: true, has_open_widths: false }
    }

    pub fn fields(&self) -> Range<usize> {
        0..self.signature.fields().len()
    }

    pub fn name(&self, field: usize) -> &str {
        self.signature[field].name()
    }

    pub fn is_input(&self, field: usize) -> bool {
        self.signature[field].is_input()
    }

    /// The first output.
    pub fn result(&self) -> usize {
        self.signature.inputs().len()
    }

    /// Whether `field` is an output other than the flags.
    pub fn is_result(&self, field: usize) -> bool {
        !self.is_input(field) && self.signature[field].role() != Role::Flags
    }

    pub fn needs(&self, field: usize) -> bool {
        match self.signature[field].role() {
            Role::Operand => true,
            Role::Random => self.needs_random,
            Role::Flags => false,
            _ => self.needs_results,
        }
    }

    /// The fields that a vector must have.
    pub fn needed(&self) -> impl Iterator<Item = usize> + Clone {
        self.fields().filter(|&field| self.needs(field))
    }

    /// The outputs other than the flags.
    pub fn results(&self) -> impl Iterator<Item = usize> {
        self.fields().filter(|&field| self.is_result(field))
    }

    /// How many operands there are. They are the first fields.
    pub fn operands(&self) -> usize {
        self.signature.fields().iter().take_while(|field| field.role() == Role::Operand).count()
    }

    pub fn width(&self, field: usize) -> Width {
        match self.signature[field].bits() {
            Word::BITS if self.has_open_widths => Width { digits: None, ..Width::of(Word::BITS) },
            bits if self.signature[field].lanes() > 1 => Width::of(bits),
            _ => self.width_of(field, Some(0)),
        }
    }

    /// Whether a number of some field may have a minus sign.
    pub fn has_signed_numbers(&self) -> bool {
        self.fields().any(|field| self.width_of(field, Some(0)).is_signed)
    }

    /// The width of `field`, or of one lane of it.
    pub fn width_of(&self, field: usize, lane: Option<usize>) -> Width {
        let (bits, format) = (self.signature[field].lane_bits(), self.signature[field].format());
        let is_signed = format.is_some_and(|format| format.is_fixed() && format.is_signed());
        lane.map_or_else(|| self.width(field), |_| Width { is_signed, ..Width::of(bits) })
    }

    pub fn no_such_field(&self) -> String {
        format!(
            "there is no such field; the fields are {}",
            Self::new(&self.signature, true).text()
        )
    }

    /// The form of a line for a message, such as `x r y [flags]`.
    pub fn text(&self) -> String {
        let shown = self.fields().filter(|&field| self.needs_results || self.is_input(field));
        let names = shown.map(|field| match self.needs(field) {
            true => self.name(field).to_owned(),
            false => format!("[{}]", self.name(field)),
        });
        format!("`{}`", names.collect::<Vec<_>>().join(" "))
    }
}

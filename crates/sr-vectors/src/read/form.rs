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

    /// How many hex digits `field` has when it is padded, if that is known.
    pub fn digits(&self, field: usize) -> Option<usize> {
        let field = &self.signature[field];
        (!self.has_open_widths || field.bits() != Word::BITS).then(|| field.digits())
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

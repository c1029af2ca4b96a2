//! Which fields a vector has, and how wide they are.

use sr_spec::{Flags, Spec, Word};

/// The fields, in the order of a line. Arrays of four are indexed by these.
pub(crate) const X: usize = 0;
pub(crate) const R: usize = 1;
pub(crate) const Y: usize = 2;
pub(crate) const FLAGS: usize = 3;
pub(crate) const NAMES: [&str; 4] = ["x", "r", "y", "flags"];

/// The fields that a reader should expect on each line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    bits: [u32; 4],
    needs_r: bool,
    pub(crate) needs_y: bool,
}

impl Layout {
    /// Lines of `x r y [flags]` with these widths. An `r_bits` of 0 means that there is no `r`,
    /// and 256 that it may have any width.
    pub fn new(x_bits: u32, r_bits: u32, y_bits: u32) -> Self {
        let bits = [x_bits.max(1), r_bits, y_bits.max(1), Flags::WIDTH];
        Self { bits: bits.map(|bits| bits.min(Word::BITS)), needs_r: r_bits > 0, needs_y: true }
    }

    /// Lines of `x r y [flags]`, with no `r` under a deterministic rule.
    pub fn results(spec: &Spec) -> Self {
        Self::new(spec.x_bits(), spec.r_bits(), spec.y_bits())
    }

    /// Lines of `x r`, with no `r` under a deterministic rule. Results may follow.
    pub fn inputs(spec: &Spec) -> Self {
        Self { needs_y: false, ..Self::results(spec) }
    }

    /// This layout, where a log with two columns is `x y`.
    #[must_use]
    pub fn with_optional_r(self) -> Self {
        Self { needs_r: false, ..self }
    }

    pub(crate) fn bits(self, field: usize) -> u32 {
        self.bits[field]
    }

    pub(crate) fn digits(self, field: usize) -> usize {
        self.bits[field].div_ceil(4) as usize
    }

    pub(crate) fn bytes(self, field: usize) -> usize {
        self.bits[field].div_ceil(8) as usize
    }

    /// Whether a padded `field` can be told by its number of digits.
    pub(crate) fn knows_width(self, field: usize) -> bool {
        self.bits[field] < Word::BITS
    }

    /// The fields that a line may have.
    pub(crate) fn fields(self) -> &'static [usize] {
        self.fields_among(NAMES.len())
    }

    /// The fields that `count` unnamed columns stand for.
    pub(crate) fn fields_among(self, count: usize) -> &'static [usize] {
        let has_r = self.needs_r || (self.bits[R] > 0 && count > 2);
        if has_r { &[X, R, Y, FLAGS] } else { &[X, Y, FLAGS] }
    }

    pub(crate) fn needs(self, field: usize) -> bool {
        [true, self.needs_r, self.needs_y, false][field]
    }

    pub(crate) fn needs_results(self) -> bool {
        self.needs_y
    }

    /// How many fields a line must have.
    pub(crate) fn needed(self) -> usize {
        (0..NAMES.len()).filter(|&field| self.needs(field)).count()
    }

    /// The form of a line for a message, such as `x r y [flags]`.
    pub(crate) fn form(self) -> String {
        let shown = self.fields().iter().filter(|&&field| self.needs_y || field < Y);
        let names = shown.map(|&field| match self.needs(field) {
            true => NAMES[field].to_owned(),
            false => format!("[{}]", NAMES[field]),
        });
        format!("`{}`", names.collect::<Vec<_>>().join(" "))
    }
}

//! A spec in the making: keys gathered from profiles, files and flags.

use std::collections::BTreeMap;

use crate::{
    Align, Evidence, Flush, FlushAt, Format, Op, Overflow, RoundOn, Rule, Scaling, SrZero,
    Tininess, Zeros,
    lanes::Lane,
    options::{Bits, NanKey},
};

/// Declares each key once: its name, and the field that holds it.
macro_rules! keys {
    ($($key:literal $field:ident: $value:ty,)*) => {
        /// Keys of a spec, each valid alone but not yet checked together.
        ///
        /// ```
        /// let mut flags = sr_spec::Draft::default();
        /// flags.set("overflow", "saturate")?;
        /// let file = sr_spec::Draft::from_yaml("to: e5m2\nbits: 8\n", "my.yaml")?;
        /// assert_eq!(file.overridden_by(flags).finish()?.bits(), 8);
        /// # Ok::<(), sr_spec::Error>(())
        /// ```
        #[derive(Debug, Clone, Default)]
        pub struct Draft {
            $(pub(crate) $field: Option<$value>,)*
            pub(crate) name: Option<String>,
            pub(crate) description: Option<String>,
            pub(crate) evidence: Option<Evidence>,
            /// The file and line of each key that came from a file.
            pub(crate) places: BTreeMap<&'static str, String>,
        }

        impl Draft {
            /// The keys that decide a unit. A file may also have `name`, `description` and
            /// `evidence`.
            pub const KEYS: &'static [&'static str] = &[$($key),*];

            /// Whether `key`, one of [`KEYS`](Self::KEYS), is set.
            pub fn has(&self, key: &str) -> bool {
                match key {
                    $($key => self.$field.is_some(),)*
                    _ => false,
                }
            }

            pub(crate) fn unset(&mut self, key: &str) {
                match key {
                    $($key => self.$field = None,)*
                    _ => {}
                }
            }

            /// These keys, with each that `upper` sets replaced.
            #[must_use]
            pub fn overridden_by(mut self, upper: Self) -> Self {
                self.places.retain(|key, _| !upper.has(key));
                self.places.extend(upper.places);
                Self { $($field: upper.$field.or(self.$field),)* ..self }
            }
        }
    };
}

keys! {
    "to" to: Format,
    "from" from: Format,
    "rule" rule: Rule,
    "bits" bits: Bits,
    "overflow" overflow: Overflow,
    "nan" nan: NanKey,
    "flush" flush: Flush,
    "align" align: Align,
    "tininess" tininess: Tininess,
    "relu" relu: bool,
    "operand-bits" operand_bits: u32,
    "lane-bits" lane_bits: u32,
    "lanes" lanes: Vec<Lane>,
    "flush-at" flush_at: FlushAt,
    "op" op: Op,
    "a" a: Format,
    "b" b: Format,
    "c" c: Option<Format>,
    "via" via: Option<Format>,
    "window" window: Option<u32>,
    "block" block: u8,
    "scaling" scaling: Scaling,
    "sr-zero" sr_zero: SrZero,
    "round-on" round_on: RoundOn,
    "narrow-range" narrow_range: bool,
    "terms" terms: u8,
    "group" group: u8,
    "product" product: Option<Format>,
    "keep" keep: Option<u32>,
    "via-rule" via_rule: Rule,
    "zero-exponent" zero_exponent: Option<i32>,
    "zeros" zeros: Zeros,
}

impl Draft {
    /// The target, if it is set.
    pub fn target(&self) -> Option<Format> {
        self.to
    }

    /// The operation, if it is set.
    pub fn op(&self) -> Option<Op> {
        self.op
    }

    /// As [`overridden_by`](Self::overridden_by), for one mode of a design that has several. An
    /// inherited key that the mode's `op` has no use for is dropped, so that it is not refused.
    #[doc(hidden)]
    #[must_use]
    pub fn in_mode(mut self, mode: Self) -> Self {
        if let Some(op) = mode.op {
            Self::KEYS.iter().filter(|key| !op.takes(key)).for_each(|key| self.unset(key));
        }
        self.overridden_by(mode)
    }

    /// Whether no key is set.
    pub fn is_empty(&self) -> bool {
        !Self::KEYS.iter().any(|key| self.has(key))
    }
}

//! What a design may do in place of what its spec says.

use std::sync::Arc;

use sr_spec::{Class, Format};

use super::{
    cases::{Case, Cases, Prediction},
    fault::Fault,
    vectors::{FLAGS, Outputs, RESULT, flags_mut, results_mut},
};

/// What each part of a summary costs to believe, roughly in bits. The cheapest summary is given.
pub(crate) mod cost {
    /// A deviation, before its region and behaviour.
    pub const DEVIATION: u32 = 4;
    /// One key of the spec.
    pub const KEY: u32 = 4;
    /// Something that needs no number to say: a sign, a zero result, an edge of a format.
    pub const PLAIN: u32 = 3;
    /// Something that needs a number, or that few designs would do.
    pub const UNUSUAL: u32 = 8;
    /// A claim about what is inside the design, which a log can only suggest.
    pub const MECHANISM: u32 = 24;
}

/// A model that the log can refute, and the words for it.
#[derive(Clone)]
pub(crate) struct Behaviour {
    /// A predicate such as `gives 7c00`, or a clause such as `the exponent wraps`.
    pub text: String,
    pub cost: u32,
    /// The outputs that it speaks of. One that has [`RESULT`] may be right about that alone.
    pub claims: Outputs,
    /// The known fault that it is a variant of. Only such a behaviour can be a whole cause.
    pub fault: Option<Fault>,
    /// Whether it allows a case more than one result, and so is weaker evidence.
    pub is_loose: bool,
    /// Whether it allows any result in some place, and so says only where the design is wrong.
    pub only_locates: bool,
    model: Arc<dyn Fn(&Cases) -> Prediction + Send + Sync>,
}

impl Behaviour {
    /// One that predicts many cases at once, from their inputs and their right outputs.
    pub fn new(
        text: impl Into<String>,
        cost: u32,
        model: impl Fn(&Cases) -> Prediction + Send + Sync + 'static,
    ) -> Self {
        let (text, model) = (text.into(), Arc::new(model));
        Self {
            text,
            cost,
            claims: RESULT | FLAGS,
            fault: None,
            is_loose: false,
            only_locates: false,
            model,
        }
    }

    /// One that predicts a case's one result, and leaves it the right flags.
    pub fn of_result(
        text: impl Into<String>,
        cost: u32,
        model: impl Fn(Case) -> u32 + Send + Sync + 'static,
    ) -> Self {
        Self::new(text, cost, move |cases| {
            let mut batch = cases.right.clone();
            for case in cases.iter() {
                results_mut(&mut batch)[case.index] = model(case);
            }
            batch.into()
        })
    }

    /// One that gives the flags in `mask` the values that they have in `raised`.
    pub fn of_flags(text: impl Into<String>, cost: u32, mask: Outputs, raised: Outputs) -> Self {
        let model = move |cases: &Cases| {
            let mut batch = cases.right.clone();
            let (mask, raised) = (u32::from(mask), u32::from(raised));
            flags_mut(&mut batch).iter_mut().for_each(|cell| *cell = *cell & !mask | raised & mask);
            batch.into()
        };
        Self { claims: mask, ..Self::new(text, cost, model) }
    }

    /// This behaviour as one of `count` variants of a known fault, under the fault's words if it has
    /// none of its own.
    pub fn variant_of(self, fault: Fault, count: usize) -> Self {
        let kind = if fault.is_mechanism() { cost::MECHANISM } else { cost::UNUSUAL };
        let text = if self.text.is_empty() { fault.to_string() } else { self.text };
        Self { text, cost: kind + count.ilog2(), fault: Some(fault), ..self }
    }

    /// This behaviour with other words and another model, at a plain cost more.
    pub fn with_model(
        &self,
        text: String,
        model: impl Fn(&Cases) -> Prediction + Send + Sync + 'static,
    ) -> Self {
        Self { text, cost: self.cost + cost::PLAIN, model: Arc::new(model), ..*self }
    }

    /// This behaviour as a loose one: it looks at what the design gave, to see if that is allowed.
    pub fn loose(self) -> Self {
        Self { is_loose: true, ..self }
    }

    /// This behaviour as one that [only locates](Self::only_locates) a fault.
    pub fn locating(self) -> Self {
        Self { only_locates: true, ..self.loose() }
    }

    pub fn predict(&self, cases: &Cases) -> Prediction {
        (self.model)(cases)
    }
}

/// Something that a case's inputs have or lack. It may look at the right outputs, and never at
/// those that the design gave.
#[derive(Clone)]
pub(crate) struct Condition {
    /// A word that goes before the noun, such as `negative`, or else words that follow it, such as
    /// `that is a tie` or `in lane 2`.
    pub text: String,
    pub cost: u32,
    /// Whether it tests a single bit. Of so many, some are bound to suit any few cases.
    pub is_on_a_bit: bool,
    test: Arc<dyn Fn(Case) -> bool + Send + Sync>,
}

impl Condition {
    pub fn new(
        text: impl Into<String>,
        cost: u32,
        test: impl Fn(Case) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { text: text.into(), cost, is_on_a_bit: false, test: Arc::new(test) }
    }

    /// A condition and its opposite.
    pub fn pair(
        [holds, fails]: [impl Into<String>; 2],
        cost: u32,
        test: impl Fn(Case) -> bool + Send + Sync + 'static,
    ) -> [Self; 2] {
        let holds = Self::new(holds, cost, test);
        let test = holds.test.clone();
        [holds, Self::new(fails, cost, move |case| !test(case))]
    }

    /// Whether the right result is of `class`, which reports call `name`; and the opposite.
    pub fn rounds_to(target: Format, class: Class, name: &str) -> [Self; 2] {
        let texts = [format!("that rounds to {name}"), format!("that does not round to {name}")];
        Self::pair(texts, cost::PLAIN + 1, move |case| target.classify(case.right_code()) == class)
    }

    pub fn on_a_bit(self) -> Self {
        Self { is_on_a_bit: true, ..self }
    }

    pub fn holds(&self, case: Case) -> bool {
        (self.test)(case)
    }

    pub fn is_adjective(&self) -> bool {
        !self.text.contains(' ')
    }
}

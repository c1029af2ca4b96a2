//! The names of wires, which a trace and the RTL share.

use std::cell::Cell;

/// Where in the circuit the next wire lies.
#[derive(Default)]
pub(super) struct Naming {
    pub stage: Cell<&'static str>,
    pub scope: Cell<&'static str>,
    pub step: Cell<Option<usize>>,
    pub term: Cell<Option<usize>>,
}

impl Naming {
    /// Such as `sum`, `a_sign`, or `step1_a_sign_3`.
    pub fn of(&self, name: &str) -> String {
        let step = self.step.get().map(|step| format!("step{step}_")).unwrap_or_default();
        let term = self.term.get().map(|term| format!("_{term}")).unwrap_or_default();
        format!("{step}{}{name}{term}", self.scope.get())
    }
}

/// The operations of a back end that keeps a [`Naming`] in its field `naming`.
macro_rules! named_wires {
    () => {
        fn stage(self, name: &'static str) {
            self.naming.stage.set(name);
        }

        fn scope(self, prefix: &'static str) {
            self.naming.scope.set(prefix);
        }

        fn step(self, number: Option<usize>) {
            self.naming.step.set(number);
        }

        fn term(self, number: Option<usize>) {
            self.naming.term.set(number);
        }
    };
}
pub(super) use named_wires;

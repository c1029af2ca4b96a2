//! Asks a SAT solver whether a literal can be true.
//!
//! A proof asks thousands of easy questions about control, and perhaps one hard one about the
//! arithmetic. So each goes to a solver in this process first. One that proves hard goes on to
//! [ABC](super::abc), if that is installed.

use std::time::{Duration, Instant};

use batsat::{Callbacks, SolverInterface, SolverOpts, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    abc::{self, Answer},
    cone,
    graph::{Assignment, Gate, Graph, Lit},
};
use crate::{Activity, Error, Options, process::is_installed};

/// A gate takes about 50 bytes.
const MAX_GATES: usize = 20_000_000;
/// A question that takes more conflicts is hard. A count, unlike a time, is the same in every run.
const MAX_EASY_CONFLICTS: u64 = 20_000;

/// Searches one graph, within one allowance of time.
pub(crate) struct Solver {
    deadline: Deadline,
    never_true: FxHashSet<Lit>,
    /// By the node of each input that may not take every value.
    constraints: FxHashMap<usize, Constraint>,
    /// For each transaction, the input nodes on which a hard question about it is split into cases.
    splits: FxHashSet<Vec<usize>>,
    max_conflicts: u64,
    has_asked_abc: bool,
    activity: Activity,
}

/// What holds of one input in every answer.
#[derive(Clone, Copy)]
struct Constraint {
    /// It is shared by a group of inputs, and reads no others.
    condition: Lit,
    /// The input's value in one assignment that meets the condition.
    example: bool,
}

#[derive(Clone, Copy)]
struct Deadline {
    start: Instant,
    limit: Duration,
}

impl Deadline {
    fn has_passed(&self) -> bool {
        self.start.elapsed() >= self.limit
    }
}

/// What the solver in this process may spend on one goal.
struct Budget {
    deadline: Deadline,
    conflicts_left: u64,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[batsat::Lit], _: batsat::ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0 || self.deadline.has_passed()
    }
}

impl Solver {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            deadline: Deadline { start: Instant::now(), limit: options.time_allowed() },
            never_true: [Lit::FALSE].into_iter().collect(),
            constraints: FxHashMap::default(),
            splits: FxHashSet::default(),
            max_conflicts: if is_installed(abc::PROGRAM) { MAX_EASY_CONFLICTS } else { u64::MAX },
            has_asked_abc: false,
            activity: options.activity.clone(),
        }
    }

    /// The outside solver on whose word some answer rests, if any does.
    pub(crate) fn outside_solver(&self) -> Option<String> {
        self.has_asked_abc.then(|| abc::PROGRAM.to_owned())
    }

    /// From now on, looks only at values of some new inputs that meet `condition`. Each input comes
    /// with its value in an example that does.
    ///
    /// A search takes in the condition only if its goal reads one of those inputs. Otherwise the
    /// answer has the example in their place.
    pub(crate) fn constrain(&mut self, inputs: impl Iterator<Item = (Lit, bool)>, condition: Lit) {
        let constraints =
            inputs.map(|(input, example)| (input.node(), Constraint { condition, example }));
        self.constraints.extend(constraints);
    }

    /// Says that a question about one transaction falls into easier cases by the values of `inputs`.
    pub(crate) fn suggest_split(&mut self, graph: &Graph, inputs: impl Iterator<Item = Lit>) {
        let is_free = |&node: &usize| node != 0 && graph.gates[node] == Gate::Input;
        self.splits.insert(inputs.map(Lit::node).filter(is_free).collect());
    }

    /// Allows no more than `limit` from now on. Returns the old allowance, for [`Self::relax`].
    pub(crate) fn hurry(&mut self, limit: Duration) -> Duration {
        let allowed = self.deadline.limit;
        self.deadline.limit = allowed.min(self.deadline.start.elapsed() + limit);
        allowed
    }

    pub(crate) fn relax(&mut self, allowed: Duration) {
        self.deadline.limit = allowed;
    }

    /// Fails once the time is up, or the graph has outgrown its memory.
    pub(crate) fn check_limits(&self, graph: &Graph) -> Result<(), Error> {
        if graph.gates.len() > MAX_GATES {
            return Err(Error::Unprovable(format!("it would take over {MAX_GATES} gates")));
        }
        if self.deadline.has_passed() { Err(self.timed_out()) } else { Ok(()) }
    }

    fn timed_out(&self) -> Error {
        Error::TimedOut { program: "the SAT solver".to_owned(), limit: self.deadline.limit }
    }

    /// Inputs under which one of `goals` is true, or `None` if it is proved that there are none.
    pub(crate) fn find(
        &mut self,
        graph: &Graph,
        goals: impl IntoIterator<Item = Lit>,
    ) -> Result<Option<Assignment>, Error> {
        self.check_limits(graph)?;
        let (mut formula, mut goals) = (None, goals.into_iter());
        while let Some(goal) = goals.next() {
            if self.never_true.contains(&goal) {
                continue;
            }
            let formula = formula.get_or_insert_with(|| Formula::new(self.deadline));
            let lit = formula.load(graph, &self.constraints, goal);
            formula.sat.cb_mut().conflicts_left = self.max_conflicts;
            let answer = formula.sat.solve_limited(&[lit]);
            if answer == lbool::TRUE {
                let is_true = |&lit: &batsat::Lit| formula.sat.value_lit(lit) == lbool::TRUE;
                let values = self.assign(graph, |node| formula.lits.get(&node).map(is_true));
                assert!(values.of(goal), "the solver's answer must satisfy the graph");
                return Ok(Some(values));
            } else if answer != lbool::FALSE {
                self.check_limits(graph)?;
                return self.ask_abc(graph, [goal].into_iter().chain(goals).collect());
            }
            formula.clause(&[!lit]);
            self.never_true.insert(goal);
        }
        Ok(None)
    }

    /// As [`Self::find`]. The goals go together, since they share most of their logic.
    fn ask_abc(&mut self, graph: &Graph, mut goals: Vec<Lit>) -> Result<Option<Assignment>, Error> {
        goals.retain(|goal| !self.never_true.contains(goal));
        let mut graph = graph.clone();
        let mut question = graph.any(goals.iter().copied());
        let needed = cone::needed(&graph, question);
        let is_needed = |node: &usize| needed.get(*node) == Some(&true);
        for node in (0..needed.len()).filter(is_needed) {
            if let Some(constraint) = self.constraints.get(&node) {
                question = graph.and(question, constraint.condition);
            }
        }
        // With several transactions, each case of one would repeat all the work on the others.
        let splits: Vec<_> =
            self.splits.iter().filter(|split| split.iter().any(is_needed)).collect();
        let split = if let [split] = splits[..] { &split[..] } else { &[] };
        let split: Vec<usize> = split.iter().copied().filter(is_needed).collect();

        self.has_asked_abc = true;
        let has_time = || !self.deadline.has_passed();
        match abc::solve(&graph, question, &split, &self.activity, has_time)? {
            Answer::OutOfTime => Err(self.timed_out()),
            Answer::Never => {
                self.never_true.extend(goals);
                Ok(None)
            }
            Answer::Under(inputs) => {
                let inputs: FxHashMap<usize, bool> = inputs.into_iter().collect();
                let values = self.assign(&graph, |node| inputs.get(&node).copied());
                if !values.of(question) {
                    return Err(Error::unexpected(abc::PROGRAM, "its counterexample is none"));
                }
                Ok(Some(values))
            }
        }
    }

    /// The value of every node, given those of the inputs that a search has `found`.
    fn assign(&self, graph: &Graph, found: impl Fn(usize) -> Option<bool>) -> Assignment {
        let example = |node| self.constraints.get(&node).is_some_and(|input| input.example);
        graph.assign(|node| found(node).unwrap_or_else(|| example(node)))
    }
}

/// The clauses of the gates that some goals depend on.
struct Formula {
    sat: batsat::Solver<Budget>,
    lits: FxHashMap<usize, batsat::Lit>,
}

impl Formula {
    fn new(deadline: Deadline) -> Self {
        let sat =
            batsat::Solver::new(SolverOpts::default(), Budget { deadline, conflicts_left: 0 });
        Self { sat, lits: FxHashMap::default() }
    }

    fn clause(&mut self, lits: &[batsat::Lit]) {
        self.sat.add_clause_reuse(&mut lits.to_vec());
    }

    fn load(
        &mut self,
        graph: &Graph,
        constraints: &FxHashMap<usize, Constraint>,
        goal: Lit,
    ) -> batsat::Lit {
        let mut open = Vec::new();
        let loaded = self.lit(goal, &mut open);
        while let Some(node) = open.pop() {
            let y = self.lits[&node];
            match graph.gates[node] {
                Gate::Input if node == 0 => self.clause(&[!y]),
                Gate::Input => {
                    if let Some(constraint) = constraints.get(&node) {
                        let condition = self.lit(constraint.condition, &mut open);
                        self.clause(&[condition]);
                    }
                }
                Gate::And(a, b) => {
                    let [a, b] = [a, b].map(|operand| self.lit(operand, &mut open));
                    self.clause(&[!y, a]);
                    self.clause(&[!y, b]);
                    self.clause(&[y, !a, !b]);
                }
                Gate::Xor(a, b) => {
                    let [a, b] = [a, b].map(|operand| self.lit(operand, &mut open));
                    self.equate(a, y, !b);
                    self.equate(!a, y, b);
                }
                Gate::Choose(select, a, b) => {
                    let [select, a, b] = [select, a, b].map(|operand| self.lit(operand, &mut open));
                    self.equate(select, y, a);
                    self.equate(!select, y, b);
                    // These follow from the others, but let the solver see it at once.
                    self.clause(&[y, !a, !b]);
                    self.clause(&[!y, a, b]);
                }
            }
        }
        loaded
    }

    fn equate(&mut self, condition: batsat::Lit, a: batsat::Lit, b: batsat::Lit) {
        self.clause(&[!condition, !a, b]);
        self.clause(&[!condition, a, !b]);
    }

    /// The solver's literal for ours. A node that is new to it joins `open`.
    fn lit(&mut self, lit: Lit, open: &mut Vec<usize>) -> batsat::Lit {
        let plain = *self.lits.entry(lit.node()).or_insert_with(|| {
            open.push(lit.node());
            batsat::Lit::new(self.sat.new_var_default(), true)
        });
        if lit.is_inverted() { !plain } else { plain }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const INPUTS: usize = 7;

    /// The inputs, and then gates of every kind that read any of the nodes before them.
    fn random_logic(graph: &mut Graph, seed: u64) -> Vec<Lit> {
        let mut lits: Vec<Lit> = (0..INPUTS).map(|_| graph.input()).collect();
        let mut state = seed;
        for gate in 0..150 {
            let [a, b, c] = [(); 3].map(|()| {
                state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
                lits[(state >> 33) as usize % lits.len()].inverted_if(state >> 32 & 1 == 1)
            });
            lits.push(match gate % 3 {
                0 => graph.and(a, b),
                1 => graph.xor(a, b),
                _ => graph.choose(a, b, c),
            });
        }
        lits
    }

    #[test]
    #[ignore = "needs yosys-abc"]
    fn abc_answers_as_the_truth_table_does_under_a_constraint_and_a_split() {
        let mut answers = [0; 2];
        for seed in 0..40 {
            let (mut graph, mut solver) = (Graph::default(), Solver::new(&Options::default()));
            let lits = random_logic(&mut graph, seed);
            let goals = [&lits[151..], &lits[145..151]].map(|some| graph.all(some.iter().copied()));
            let condition = graph.xor(lits[0], lits[1]);
            solver.constrain([(lits[0], true), (lits[1], false)].into_iter(), condition);
            solver.suggest_split(&graph, lits[1..1 + seed as usize % 3].iter().copied());

            let is_answer = |values: &Assignment| {
                values.of(condition) && goals.iter().any(|&goal| values.of(goal))
            };
            let mut rows =
                (0..1 << INPUTS).map(|row| graph.assign(|node| row >> (node - 1) & 1 == 1));
            let has_answer = rows.any(|values| is_answer(&values));
            let found = solver.ask_abc(&graph, goals.to_vec()).unwrap();
            assert_eq!(found.as_ref().map(is_answer), has_answer.then_some(true), "seed {seed}");
            answers[usize::from(has_answer)] += 1;
        }
        assert!(answers.iter().all(|&count| count >= 5), "{answers:?}");
    }
}

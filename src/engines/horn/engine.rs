//! Value iteration, which keeps the greatest solution below `(M, ..., M)` across all changes.
//!
//! This is the Bellman-Ford algorithm on a hypergraph, as Kimura and Makino give it for gainfree systems. Every variable
//! starts at `M`, and a violated row lowers its head to its right side. Weights are positive, so no solution is lost by
//! that, and values that violate no row are the greatest solution. The row that last lowered a variable is its reason,
//! as an edge is in a tree of shortest paths, and an improper cycle of reasons is a conflict, as a negative cycle is.
//!
//! Invariants:
//! - Every value bounds its variable from above in every solution. It is `M` if the variable has no reason,
//!   and at least the right side of its reason otherwise.
//! - Between checks the reasons are proper (see `reasons`), and every active row that is not on the agenda
//!   holds. A check that fails leaves no trace, so both hold after a conflict too.

use super::audit::{Auditor, audit_conflict};
use super::components::Components;
use super::guess::Region;
use super::order::Order;
use super::queue::Queue;
use super::reasons::Reasons;
use super::refutation::{Failure, Premise, Refutation, Step};
use super::row::{Kind, RowId, Rows};
use super::state::{State, Undo};
use super::value::Value;
use crate::base::limits::{Control, Unknown, VALUE_BITS};
use crate::base::linear::{Constraint, Expr, Inequality, Model, Var};
use crate::base::number::Rational;

/// A point in the engine's past. It stays valid while the scope that was innermost then is open.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moment(usize);

#[derive(Clone, Copy, Debug)]
struct Scope {
    trail: usize,
    agenda: usize,
    done: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Engine {
    kinds: Vec<Kind>,
    rows: Rows,
    state: State,
    /// From `done` on, the rows that the next check starts with.
    agenda: Vec<RowId>,
    done: usize,
    scopes: Vec<Scope>,
    queue: Queue,
    components: Components,
    auditor: Auditor,
    pub control: Control,
    /// Whether the caller of the running check reads just the rows of a conflict.
    skips_multipliers: bool,
    pub evaluations: u64,
    /// Whether a check has met a gain cycle.
    pub met_gain_cycle: bool,
}

impl Engine {
    pub fn vars(&self) -> usize {
        self.kinds.len()
    }

    pub fn slots(&self) -> usize {
        self.rows.len()
    }

    /// The engine works with the negation of a `flipped` variable. Only `values` and `demands` show that.
    pub fn add_var(&mut self, integer: bool, flipped: bool) -> Var {
        self.kinds.push(Kind { integer, flipped });
        self.resize(self.slots());
        Var::new(self.vars() - 1)
    }

    /// Makes room for this many more rows and variables.
    pub fn reserve(&mut self, rows: usize, vars: usize) {
        self.rows.reserve(rows, vars);
        self.state.values.reserve(vars);
    }

    /// Forgets rows and variables. Requires that they are in use in no open scope.
    pub fn truncate(&mut self, slots: usize, vars: usize) {
        self.kinds.truncate(vars);
        self.resize(slots.min(self.slots()));
    }

    fn resize(&mut self, slots: usize) {
        self.rows.resize(slots, self.vars());
        self.state.values.resize(self.vars(), Value::TOP);
        self.state.reasons.resize(self.vars(), None);
        self.state.lowerings.resize(self.vars(), 0);
    }

    pub fn is_int(&self, var: Var) -> bool {
        self.kinds[var.index()].integer
    }

    pub fn is_flipped(&self, var: Var) -> bool {
        self.kinds[var.index()].flipped
    }

    /// Requires that no defined row contains the variable.
    pub fn set_flipped(&mut self, var: Var, flipped: bool) {
        self.kinds[var.index()].flipped = flipped;
    }

    /// Fills a slot, without asserting the row. Returns false, and changes nothing, if it is not Horn.
    #[must_use]
    pub fn define(&mut self, id: RowId, constraint: impl Inequality) -> bool {
        self.rows.define(id, constraint, &self.kinds)
    }

    /// The constraint that a slot was filled with.
    pub fn constraint(&self, id: RowId) -> Constraint {
        self.rows.constraint(id, &self.kinds)
    }

    pub fn is_active(&self, id: RowId) -> bool {
        self.rows[id].active
    }

    /// Activates a defined row. The work waits for the next check, which relaxes all new rows together.
    pub fn assert(&mut self, id: RowId) {
        self.rows.activate(id);
        self.agenda.push(id);
        if let Some(scope) = self.scopes.last() {
            self.state.record_assertion(id, scope.trail);
        }
    }

    /// Deactivates a row. The variables whose values rest on it go back to `M`, and their rows on the agenda.
    pub fn retract(&mut self, id: RowId) {
        self.rows.deactivate(id);
        self.rows.list_heads();
        self.state.trail.push(Undo::Retracted(id));
        let mut unfounded = vec![id];
        while let Some(id) = unfounded.pop() {
            let Some(var) = self.rows[id].head() else { continue };
            if let Some(reason) = self.state.reasons[var.index()].take_if(|reason| *reason == id) {
                let value = std::mem::replace(&mut self.state.values[var.index()], Value::TOP);
                self.state.record(var, value, Some(reason));
                self.agenda.extend_from_slice(self.rows.with_head(var));
                unfounded.extend_from_slice(self.rows.with_tail(var));
            }
        }
        if self.scopes.is_empty() {
            self.state.forget();
        }
        self.audit();
    }

    pub fn push(&mut self) {
        self.scopes.push(Scope { trail: self.state.trail.len(), agenda: self.agenda.len(), done: self.done });
    }

    /// Restores the state of the matching push.
    pub fn pop(&mut self) {
        let scope = self.scopes.pop().expect("a scope is open");
        self.unwind(scope.trail);
        self.agenda.truncate(scope.agenda);
        self.done = scope.done;
        self.audit();
    }

    fn unwind(&mut self, length: usize) {
        for undo in self.state.trail.drain(length..).rev() {
            match undo {
                Undo::Asserted { first, count } => {
                    for index in (first.index()..first.index() + count as usize).rev() {
                        self.rows.deactivate(RowId::new(index));
                    }
                }
                Undo::Retracted(id) => self.rows.activate(id),
                Undo::Changed { var, reason } => {
                    self.state.values[var.index()] = match reason {
                        Some(_) => self.state.old_values.pop().expect("each change of a reason has a value"),
                        None => Value::TOP,
                    };
                    self.state.reasons[var.index()] = reason;
                }
            }
        }
    }

    /// Decides the active rows over the reals. On success the values are the greatest solution.
    pub fn check(&mut self) -> Result<(), Failure> {
        let start = self.state.trail.len();
        self.state.changed.clear();
        self.queue.prepare(self.rows.len(), &self.control.tuning);
        // A check that fails keeps the agenda. So that a run of them does not pile up retracted and repeated
        // rows, these are dropped from the part that no pop returns to.
        let own = self.scopes.last().map_or(0, |scope| scope.agenda).max(self.done);
        for &id in self.agenda[self.done..own].iter().filter(|&&id| self.rows[id].active) {
            self.queue.extend(&[id]);
        }
        let inherited = self.queue.rows().len();
        for id in self.agenda.drain(own..).filter(|&id| self.rows[id].active) {
            self.queue.extend(&[id]);
        }
        self.agenda.extend(self.queue.rows().range(inherited..));
        let waiting = self.queue.rows().len();
        let is_mostly_new = waiting >= self.control.tuning.horn_ordered_rows && 2 * waiting >= self.slots();
        let result = if is_mostly_new && self.rows.have_fractions() { self.relax_in_order() } else { self.relax(None) };
        self.state.conclude();
        for var in &self.state.changed {
            self.state.lowerings[var.index()] = 0;
        }
        self.queue.clear();
        if result.is_err() {
            self.unwind(start);
        } else if self.scopes.is_empty() {
            self.state.forget();
            self.agenda.clear();
            self.done = 0;
        } else {
            self.done = self.agenda.len();
        }
        self.audit();
        result
    }

    /// Like `check`, but the multipliers of a conflict may be left at 1. On gain cycles they cost as much as the values.
    pub fn check_for_rows(&mut self) -> Result<(), Failure> {
        self.skips_multipliers = true;
        let result = self.check();
        self.skips_multipliers = false;
        result
    }

    #[inline]
    fn audit(&mut self) {
        if self.control.tuning.audit {
            self.auditor.audit(&self.rows, &self.state, &self.agenda[self.done..], self.evaluations);
        }
    }

    /// Relaxes all rows, one strongly connected component after another.
    #[inline(never)]
    fn relax_in_order(&mut self) -> Result<(), Failure> {
        let order = Order::new(&self.rows, self.vars());
        self.queue.hold_all();
        for component in order.components() {
            if let [var] = *component {
                // If the row that seems best goes first, floats mostly show that the others hold.
                let best = self.rows.seemingly_least(order.with_head(var), &self.state.values);
                for id in best.into_iter().chain(order.with_head(var).iter().copied().filter(|&id| Some(id) != best)) {
                    self.enforce(id)?;
                }
            } else {
                let rows = Vec::from_iter(component.iter().flat_map(|&var| order.with_head(var)).copied());
                self.relax_component(component, &rows)?;
            }
            self.state.conclude();
        }
        for &id in &order.headless {
            self.enforce(id)?;
        }
        Ok(())
    }

    /// Relaxes the rows of a cyclic component, while the queue holds back those of later ones.
    fn relax_component(&mut self, vars: &[Var], rows: &[RowId]) -> Result<(), Failure> {
        for &id in rows {
            self.queue.release(id);
        }
        // The cycles of a Markov model nearly all gain, so it need not wait to meet one.
        if vars.len() >= self.control.tuning.horn_large_component && self.rows.are_probabilities(rows) {
            self.leap(&Region::new(vars, rows.to_vec()))?;
        } else {
            self.queue.extend(rows);
        }
        self.relax(Some((vars, rows)))
    }

    /// Lowers the heads of violated rows until no row in the queue is violated. They may be those of one component.
    fn relax(&mut self, component: Option<(&[Var], &[RowId])>) -> Result<(), Failure> {
        let (mut next_settling, mut may_guess) = (self.control.tuning.horn_first_settling, true);
        while let Some(id) = self.queue.pop() {
            if self.queue.postpones(id, self.rows.tails(&self.rows[id]).len()) {
                continue;
            }
            if let Some(next) = self.queue.upcoming() {
                self.rows.preload(next, &self.state.values);
            }
            let Some(head) = self.enforce(id)? else { continue };
            self.queue.extend(self.rows.with_tail(head));
            // Settling visits each repeated variable once, so this spacing makes its cost a constant share.
            if self.state.repeats >= next_settling {
                if !self.settle(component, &mut may_guess)? {
                    return Err(self.refute_cycle()?);
                }
                let spacing = 2 * self.state.repeated.len() + self.control.tuning.horn_first_settling;
                next_settling = self.state.repeats + spacing;
            }
        }
        Ok(())
    }

    /// If a row is violated, lowers its head and returns that.
    #[inline(always)]
    fn enforce(&mut self, id: RowId) -> Result<Option<Var>, Failure> {
        self.evaluations += 1;
        if self.evaluations.is_multiple_of(1024) {
            self.control.poll()?;
        }
        let row = &self.rows[id];
        let Some(bound) = self.rows.violation(row, &self.state.values, &self.control.tuning) else { return Ok(None) };
        let Some(head) = row.head() else { return Err(self.refute_headless(id)?) };
        if bound.bits() > VALUE_BITS {
            return Err(Unknown::NumberSize.into());
        }
        self.state.set(head, bound, Some(id));
        Ok(Some(head))
    }

    /// Gives the variables that keep falling the exact values of their reasons, or returns false if these are
    /// improper. This one step finds infeasible cycles, ends gain cycles, which relaxation would approach
    /// only in the limit, and runs down a long chain at once, where relaxation would need a round per link.
    fn settle(&mut self, component: Option<(&[Var], &[RowId])>, may_guess: &mut bool) -> Result<bool, Unknown> {
        let Self { rows, state, components, queue, control, .. } = self;
        let graph = Reasons { rows, reasons: &state.reasons, control };
        graph.search(components, state.repeated.iter().copied(), |var| state.lowerings[var.index()] > 1);
        // A guess pays if it has fewer variables to look at than solving has steps to take.
        let effort = if *may_guess { graph.effort(components) } else { 0 };
        let region = match component {
            _ if effort == 0 => None,
            Some((vars, rows)) => (vars.len() <= effort).then(|| Region::new(vars, rows.to_vec())),
            None => {
                let waiting = queue.rows().iter().filter_map(|&id| rows[id].head());
                let seeds: Vec<Var> = state.changed.iter().copied().chain(waiting).collect();
                Region::around(seeds.into_iter(), rows, effort)
            }
        };
        let Some(region) = region else { return self.solve_components() };
        *may_guess = false;
        self.leap(&region).map(|()| true)
    }

    /// Starts a region afresh from guessed reasons. Requires that the reasons outside it are proper.
    ///
    /// Any proper reasons give values that bound every solution, so the invariants hold whatever the guess.
    fn leap(&mut self, region: &Region) -> Result<(), Unknown> {
        let Some(reasons) = region.guess(&self.rows, &self.state, &self.control)? else {
            self.queue.extend(&region.rows);
            return Ok(());
        };
        for (&var, reason) in region.vars.iter().zip(reasons) {
            self.state.set(var, Value::TOP, reason);
        }
        let graph = Reasons { rows: &self.rows, reasons: &self.state.reasons, control: &self.control };
        graph.search(&mut self.components, region.vars.iter().copied(), |var| region.contains(var));
        let proper = self.solve_components()?;
        let mut are_tight = true;
        for &var in &region.vars {
            if !proper || self.state.values[var.index()] == Value::TOP {
                are_tight &= self.reason(var).is_none();
                self.state.set(var, Value::TOP, None);
            }
        }
        self.state.conclude();
        self.queue.extend(&region.rows);
        // Evaluating the reasons again would cost as much as solving them did.
        if are_tight {
            self.queue
                .retain(|id| self.rows[id].head().is_none_or(|head| self.state.reasons[head.index()] != Some(id)));
        }
        Ok(())
    }

    /// Lowers the variables of the last search to the values of their reasons, or returns false if these are improper.
    fn solve_components(&mut self) -> Result<bool, Unknown> {
        let Self { rows, state, components, queue, control, .. } = self;
        let mut update = |state: &mut State, var: Var, value: Value| {
            if value < state.values[var.index()] {
                state.set(var, value, state.reasons[var.index()]);
                queue.extend(rows.with_tail(var));
            }
        };
        for range in components.ranges() {
            let graph = Reasons { rows, reasons: &state.reasons, control };
            let members = &components.order()[range.clone()];
            if let [var] = *members {
                let value = graph.row(var).map_or(Value::TOP, |row| rows.evaluate(row, &state.values));
                update(state, var, value);
                continue;
            }
            let Some(values) = graph.solve(components, range, Some(&state.values))? else { return Ok(false) };
            self.met_gain_cycle = true;
            for (&var, value) in members.iter().zip(values) {
                update(state, var, value);
            }
        }
        Ok(true)
    }

    #[cold]
    fn refute_headless(&mut self, id: RowId) -> Result<Failure, Unknown> {
        let graph = Reasons { rows: &self.rows, reasons: &self.state.reasons, control: &self.control };
        let tails = self.rows.tails(&self.rows[id]).iter().map(|tail| tail.var);
        if !self.state.switches.is_empty() && !graph.are_proper(&mut self.components, tails.clone())? {
            return self.refute_cycle();
        }
        if !self.skips_multipliers {
            return self.refute(id).map(Failure::Infeasible);
        }
        // All demands are positive, so no reason drops out.
        let rows = std::iter::once(id).chain(graph.ancestry(&mut self.components, tails));
        let premises: Vec<_> = rows.map(|id| (Premise::Row(id), Rational::ONE)).collect();
        if self.control.tuning.audit {
            assert_eq!(self.refute(id)?.rows().len(), premises.len(), "every ancestor is in the conflict");
        }
        Ok(Failure::Infeasible(Refutation(vec![Step::Sum { premises, cycle: 0 }])))
    }

    /// Requires improper reasons. They were proper before the switches, so bisection finds a switch that
    /// made proper reasons improper. The row that it switched to conflicts with the reasons before it.
    fn refute_cycle(&mut self) -> Result<Failure, Unknown> {
        let (mut proper, mut improper) = (0, self.state.switches.len());
        let mut now = improper;
        while improper - proper > 1 {
            let middle = proper.midpoint(improper);
            self.state.travel(now, middle);
            now = middle;
            let graph = Reasons { rows: &self.rows, reasons: &self.state.reasons, control: &self.control };
            let switched = self.state.switches[proper..middle].iter().map(|switch| switch.0);
            if graph.are_proper(&mut self.components, switched)? {
                proper = middle;
            } else {
                improper = middle;
            }
        }
        self.state.travel(now, proper);
        let row = self.state.switches[proper].1.expect("a switch leads to a reason");
        self.refute(row).map(Failure::Infeasible)
    }

    /// The one combination of a row with the reasons, which must be proper and in conflict with it.
    fn refute(&mut self, id: RowId) -> Result<Refutation, Unknown> {
        let graph = Reasons { rows: &self.rows, reasons: &self.state.reasons, control: &self.control };
        let row = &self.rows[id];
        let tails = self.rows.tails(row).iter().map(|tail| (tail.var, self.rows.weight(tail)));
        let demands: Vec<_> = tails.chain(row.head().map(|head| (head, Rational::MINUS_ONE))).collect();
        let mut multipliers = graph.multipliers(&mut self.components, &demands)?;
        multipliers.insert(0, (id, Rational::ONE));
        let mut cycle = 0;
        if row.head().is_some() {
            let path = graph.path_to_head(&self.components, row);
            let rank: hashbrown::HashMap<usize, usize> = path.iter().map(|id| id.index()).zip(0..).collect();
            multipliers[1..].sort_by_cached_key(|(id, _)| rank.get(&id.index()).copied().unwrap_or(usize::MAX));
            cycle = path.len() + 1;
        }
        for (id, multiplier) in &mut multipliers {
            *multiplier /= self.rows.divisor(*id);
        }
        if self.control.tuning.audit {
            audit_conflict(&Vec::from_iter(
                multipliers.iter().map(|(id, factor)| (factor.clone(), self.constraint(*id))),
            ));
        }
        let premises = multipliers.into_iter().map(|(id, multiplier)| (Premise::Row(id), multiplier)).collect();
        Ok(Refutation(vec![Step::Sum { premises, cycle }]))
    }

    pub fn now(&self) -> Moment {
        Moment(self.state.trail.len())
    }

    /// Moves the reasons, and not the values, from one moment to another. They have to be back at `now` before the
    /// engine changes.
    pub(super) fn travel(&mut self, from: Moment, to: Moment) {
        let State { trail, reasons, .. } = &mut self.state;
        for step in 0..from.0.abs_diff(to.0) {
            let place = if from.0 < to.0 { from.0 + step } else { from.0 - 1 - step };
            if let Undo::Changed { var, reason } = &mut trail[place] {
                std::mem::swap(&mut reasons[var.index()], reason);
            }
        }
    }

    /// The rows behind the values that some variables had at an earlier moment. Requires that they were bounded.
    pub fn explain_at(&mut self, moment: Moment, vars: impl IntoIterator<Item = Var>) -> Vec<RowId> {
        self.travel(self.now(), moment);
        let graph = Reasons { rows: &self.rows, reasons: &self.state.reasons, control: &self.control };
        let rows = graph.ancestry(&mut self.components, vars);
        self.travel(moment, self.now());
        rows
    }

    /// Multipliers for the constraints of the reasons that cancel the given demands: the primal solution of
    /// the linear program that maximises `sum(demand * variable)`. Requires a successful check.
    pub fn demands(&mut self, demands: &[(Var, Rational)]) -> Result<Vec<(RowId, Rational)>, Unknown> {
        let graph = Reasons { rows: &self.rows, reasons: &self.state.reasons, control: &self.control };
        let multipliers = graph.multipliers(&mut self.components, demands)?;
        Ok(multipliers.into_iter().map(|(id, multiplier)| (id, multiplier / self.rows.divisor(id))).collect())
    }

    /// After a successful check, the greatest solution over the reals.
    pub fn values(&self) -> &[Value] {
        &self.state.values
    }

    /// The row that last lowered a variable.
    pub fn reason(&self, var: Var) -> Option<RowId> {
        self.state.reasons[var.index()]
    }

    /// That a variable is no greater than its value, in the caller's terms. Requires that this is bounded.
    pub(super) fn upper_bound(&self, var: Var) -> Constraint {
        let (head, value) = (if self.is_flipped(var) { -var } else { Expr::from(var) }, &self.values()[var.index()]);
        if value.tiny.is_zero() { head.le(&value.finite) } else { head.lt(&value.finite) }
    }

    /// The variables that the last check lowered, if it succeeded. After a guess there may be others among them.
    pub fn changed(&self) -> &[Var] {
        &self.state.changed
    }

    /// Whether the values satisfy a defined row.
    pub fn holds(&self, id: RowId) -> bool {
        self.rows.violation(&self.rows[id], self.values(), &self.control.tuning).is_none()
    }

    pub fn head(&self, id: RowId) -> Option<Var> {
        self.rows[id].head()
    }

    /// The greatest value that the right side of a defined row can have.
    pub fn right_side(&self, id: RowId) -> Value {
        self.rows.evaluate(&self.rows[id], self.values())
    }

    /// Whether some Int variable may have a value that is not whole.
    pub fn may_be_fractional(&self) -> bool {
        self.rows.any_fractional()
    }

    /// Numbers for values that satisfy the active rows, with `M` at least `margin` above twice its need.
    pub(super) fn numbers(&self, values: &[Value], margin: Option<i64>) -> Vec<Rational> {
        super::model::numbers(&self.rows, &self.kinds, values, margin)
    }

    /// A model, from values that satisfy the active rows.
    pub fn model(&self, values: &[Value]) -> Model {
        let unflip = |(number, kind): (Rational, &Kind)| if kind.flipped { -number } else { number };
        Model(self.numbers(values, None).into_iter().zip(&self.kinds).map(unflip).collect())
    }
}

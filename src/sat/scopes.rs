//! Assertion scopes: `push` and `pop`.
//!
//! A scope is a level of facts. Each learned clause knows the innermost scope that it depends on, so a pop keeps
//! those that are still valid, unless there is a log.

use super::protocol::Theory;
use super::state::Sat;
use super::trail::Reason;
use crate::base::limits::Unknown;

impl<T: Theory> Sat<T> {
    /// Takes back all decisions. The methods that change the clauses require it.
    pub fn cancel(&mut self) {
        if std::mem::take(&mut self.scopes.scratch) {
            self.close_scope();
        }
        self.backtrack(self.trail.root);
    }

    /// Opens a scope. The facts so far are propagated first, so that no pop undoes that work.
    pub fn push(&mut self) -> Result<(), Unknown> {
        self.prepare();
        if self.is_hard() {
            self.theory.intensify();
        }
        let mut result = Ok(());
        if self.failure.is_none() {
            result = self.propagate_facts();
        }
        self.log_facts();
        if let Some(log) = &mut self.log {
            log.push();
        }
        self.scopes.vars.push(self.vars());
        self.clauses.push();
        self.relevancy.push();
        self.theory.push();
        self.trail.open_level();
        self.trail.root += 1;
        result
    }

    /// Opens a scope that lasts until the search is cancelled, in place of the last such.
    pub(super) fn renew_scratch(&mut self) -> Result<(), Unknown> {
        let result = self.push();
        self.scopes.scratch = true;
        result
    }

    pub fn pop(&mut self) {
        self.goals = Default::default();
        if self.scopes.scratch {
            self.cancel();
        }
        self.close_scope();
    }

    fn close_scope(&mut self) {
        self.blamed = None;
        let vars = self.scopes.vars.pop().expect("a scope is open");
        self.trail.root -= 1;
        let outer_facts = self.trail.end_of(self.trail.root);
        let steps = self.log.as_mut().map(|log| log.pop(&self.trail.lits[outer_facts..]));
        self.logged = self.logged.min(outer_facts);
        if steps.is_some() {
            self.scopes.portable.clear();
        }
        self.trail.backtrack(self.trail.root, |lit| {
            if lit.var() < vars {
                self.order.release(lit);
            }
        });
        self.told = self.told.min(self.trail.lits.len());
        self.theory.pop();
        self.clauses.pop(vars, steps.unwrap_or(usize::MAX));
        self.order.resize(vars);
        self.relevancy.pop();
        self.relevancy.backtrack(&self.trail, |var| {
            if var < vars {
                self.order.insert(var);
            }
        });
        self.trail.resize(vars);
        self.scopes.survivors = Some(self.scopes.survivors.map_or(vars, |fewest| fewest.min(vars)));
        if self.failure.as_ref().is_some_and(|failure| failure.0 > self.trail.root) {
            self.failure = None;
        }
        for (lit, scope) in std::mem::take(&mut self.scopes.portable) {
            if scope <= self.trail.root && lit.var() < vars {
                if !self.trail.is_assigned(lit.var()) {
                    self.trail.assign(lit, Reason::None);
                }
                if scope < self.trail.root {
                    self.scopes.portable.push((lit, scope));
                }
            }
        }
    }
}

; Value bounds of a Markov decision process. A store holds 0, 1 or 2 units, and each day brings one customer
; with probability 1/2. A unit costs 1 a day to keep, a lost sale 12, and filling the store overnight 4.
; Each day counts 0.9 times the one before.
;
; There is one row for each state and action: the state's cost is at most the action's cost and the expected cost
; afterwards. The greatest solution is the least expected cost, so `sat` shows that every policy costs at least
; the goal, and the conflict behind `unsat` is a policy that costs less.
(set-option :produce-unsat-cores true)
(set-logic QF_LRA)
(declare-const empty Real)
(declare-const one Real)
(declare-const two Real)
(assert (! (<= empty (+ 6 (* 0.9 empty))) :named empty-wait))
(assert (! (<= empty (+ 10 (* 0.9 two))) :named empty-fill))
(assert (! (<= one (+ 1 (* 0.45 one) (* 0.45 empty))) :named one-wait))
(assert (! (<= one (+ 5 (* 0.9 two))) :named one-fill))
(assert (! (<= two (+ 2 (* 0.45 two) (* 0.45 one))) :named two-wait))
(assert (>= two 29))
(set-info :status sat)
(check-sat)
(assert (! (>= two 30) :named goal))
(set-info :status unsat)
(check-sat)
(get-unsat-core)

; Timing. Three registers form a loop, and the clock may reach each at its own time, in nanoseconds.
; The logic between them takes 1.9, 1.2 and 1.4, so no skew meets a period under 1.5.
(set-logic QF_RDL)
(declare-const fetch Real)
(declare-const decode Real)
(declare-const execute Real)
; Hold: new data must not arrive at the edge that latches the old.
(assert (< (- decode fetch) 0.6))
(assert (< (- execute decode) 0.3))
(assert (< (- fetch execute) 0.5))
; Setup, at a period of 1.4: launch + delay <= capture + period.
(push 1)
(assert (<= (- fetch decode) (- 0.5)))
(assert (<= (- decode execute) 0.2))
(assert (<= (- execute fetch) 0.0))
(set-info :status unsat)
(check-sat)
(pop 1)
; Setup, at a period of 1.5.
(assert (<= (- fetch decode) (- 0.4)))
(assert (<= (- decode execute) 0.3))
(assert (<= (- execute fetch) 0.1))
(set-info :status sat)
(check-sat)

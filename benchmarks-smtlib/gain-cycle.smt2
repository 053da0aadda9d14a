; A gain cycle: the discounted cost of running a machine that wears. Each step counts 0.9 times the one
; before, so relaxation reaches the values only in the limit. A new machine costs exactly 560/29.
(set-logic QF_LRA)
(declare-const new Real)
(declare-const worn Real)
(assert (! (<= new (+ 1 (* 0.45 new) (* 0.45 worn))) :named run-new))
(assert (! (<= worn (+ 5 (* 0.9 worn))) :named run-worn))
(assert (! (<= worn (+ 4 (* 0.9 new))) :named replace))
(assert (>= (* 29 new) 560))
(set-info :status sat)
(check-sat)
(assert (> (* 29 new) 560))
(set-info :status unsat)
(check-sat)

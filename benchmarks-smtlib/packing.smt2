; Rounding. Three parts make a kit, and two kits fill a crate, with four kits already in stock.
; Each new kit and each crate earns a point. Fractions of them would earn 10 points; whole ones earn 9.
(set-logic QF_LIA)
(set-info :status unsat)
(declare-const parts Int)
(declare-const kits Int)
(declare-const crates Int)
(assert (<= parts 17))
(assert (<= (* 3 kits) parts))
(assert (<= (* 2 crates) (+ kits 4)))
(assert (>= (+ crates kits) 10))
(check-sat)

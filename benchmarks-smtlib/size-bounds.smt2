; Size bounds for termination. Merge sort recurses on the two halves of a list of at least two elements.
; Could a half be as long as the list? No, so the length falls with each call.
(set-logic QF_LIA)
(set-info :status unsat)
(declare-const input Int)
(declare-const rest Int)
(declare-const half Int)
(assert (! (>= input 2) :named two-elements))
(assert (! (<= rest (- input 2)) :named take-two))
; Splitting the rest gives at most (rest + 1) / 2 elements, and one of the two goes in front of them.
(assert (! (<= (* 2 (- half 1)) (+ rest 1)) :named split))
(assert (! (>= half input) :named no-progress))
(check-sat)

; Divisors and factors that are no plain fractions, and the operators that round.
(declare-const n Int)
(declare-const r Real)
(check-sat-assuming ((< (/ r (+ 1.0 1.0)) 0.0 r)))
(check-sat-assuming ((< (* (mod 7 4) (div 9 2) (to_int 2.5) n) 0 n)))
(check-sat-assuming ((or (< (mod n 3) 0) (> (mod n (- 3)) 2))))
(check-sat-assuming ((< r (to_real (to_int r)))))

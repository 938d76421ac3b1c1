; floors-and-whole-numbers: expect unsat
(set-logic ALL)
(declare-fun floor (Real) Int)
(declare-fun x () Real)
(declare-fun k () Int)
(assert (let ((a!1 (< x (to_real (+ (floor x) 1)))))
  (and (<= (to_real (floor x)) x) a!1)))
(assert (not (= (<= k (floor x)) (<= (to_real k) x))))
(check-sat)

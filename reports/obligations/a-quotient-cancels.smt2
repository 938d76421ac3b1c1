; a-quotient-cancels: expect unsat
(set-logic ALL)
(declare-fun x () Real)
(declare-fun y () Real)
(declare-fun z () Real)
(assert (let ((a!1 (= (* (+ (+ 1.0 z) (/ x y)) y) (+ (* (+ 1.0 z) y) x))))
  (not (=> (> y 0.0) a!1))))
(check-sat)

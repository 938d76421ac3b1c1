; the-second-term-covers-a-step: expect unsat
(set-logic ALL)
(declare-fun y () Real)
(declare-fun x () Real)
(declare-fun z () Real)
(assert (let ((a!1 (<= (+ (* (+ 1.0 z) y) 1.0) (* (+ (+ 1.0 z) (/ 2.0 x)) y))))
  (not (=> (and (> x 0.0) (<= x y)) a!1))))
(check-sat)

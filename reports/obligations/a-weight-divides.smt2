; a-weight-divides: expect unsat
(set-logic ALL)
(declare-fun x () Real)
(declare-fun c () Real)
(declare-fun y () Real)
(assert (let ((a!1 (=> (and (> x 0.0) (<= (* x y) c)) (<= y (/ c x)))))
  (not a!1)))
(check-sat)

; a-unit-holds-one-whole-number: expect unsat
(set-logic ALL)
(declare-fun k () Int)
(declare-fun p () Int)
(assert (let ((a!1 (and (<= (to_real p) (to_real k)) (< (to_real k) (to_real (+ p 1))))))
  (not (=> a!1 (= p k)))))
(check-sat)

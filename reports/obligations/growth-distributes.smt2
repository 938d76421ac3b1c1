; growth-distributes: expect unsat
(set-logic ALL)
(declare-fun y () Real)
(declare-fun growth () Real)
(declare-fun x () Real)
(declare-fun z () Real)
(assert (let ((a!1 (=> (= z (- x y)) (= (* growth z) (- (* growth x) (* growth y))))))
  (not a!1)))
(check-sat)

; more-agents-more-time: expect unsat
(set-logic ALL)
(declare-fun q () Int)
(declare-fun n () Int)
(declare-fun p () Int)
(assert (not (=> (and (>= p q) (>= n 0)) (>= (* n p) (* n q)))))
(check-sat)

; no-idler-at-the-start: expect unsat
(set-logic ALL)
(declare-fun at_begin () Real)
(declare-fun schedule_idleness () Real)
(assert (>= at_begin 0.0))
(assert (= schedule_idleness 0.0))
(assert (not (<= schedule_idleness at_begin)))
(check-sat)

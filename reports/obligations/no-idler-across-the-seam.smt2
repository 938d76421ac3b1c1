; no-idler-across-the-seam: expect unsat
(set-logic ALL)
(declare-fun at_end () Real)
(declare-fun schedule_idleness () Real)
(declare-fun at_begin () Real)
(assert (<= schedule_idleness at_end))
(assert (= at_begin at_end))
(assert (not (<= schedule_idleness at_begin)))
(check-sat)

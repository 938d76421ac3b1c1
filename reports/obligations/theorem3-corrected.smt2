; theorem3-corrected: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-sort Vector 0)
(declare-fun meets_deadlines (Patrol Real Real) Bool)
(declare-fun growth () Real)
(declare-fun discrete () Patrol)
(declare-fun costs_at_most (Patrol Real) Bool)
(declare-fun f (Vector) Real)
(declare-fun ones () Vector)
(declare-fun J () Real)
(declare-fun is_legal (Patrol) Bool)
(declare-fun cut (Patrol Int Int) Patrol)
(declare-fun chosen_states_head (Patrol Real Real Real Int Int) Int)
(declare-fun agents () Int)
(declare-fun nodes () Int)
(declare-fun states_is_new_fails_at_p (Patrol Real Real Real Int) Int)
(declare-fun is_recurrent (Patrol) Bool)
(declare-fun is_cheapest (Patrol Real Real) Bool)
(assert (let ((a!1 (costs_at_most discrete (+ (* (+ 1.0 growth) J) (f ones)))))
  (and (is_legal discrete) a!1 (meets_deadlines discrete (+ 1.0 growth) 1.0))))
(assert (let ((a!1 (costs_at_most discrete (+ (* (+ 1.0 growth) J) (f ones))))
      (a!2 (chosen_states_head
             discrete
             (+ (* (+ 1.0 growth) J) (f ones))
             (+ 1.0 growth)
             1.0
             (+ nodes (* 3 agents))
             0)))
(let ((a!3 (states_is_new_fails_at_p
             discrete
             (+ (* (+ 1.0 growth) J) (f ones))
             (+ 1.0 growth)
             1.0
             (+ a!2 1))))
(let ((a!4 (costs_at_most (cut discrete a!3 (+ a!2 1))
                          (+ (* (+ 1.0 growth) J) (f ones)))))
(let ((a!5 (and (is_recurrent (cut discrete a!3 (+ a!2 1)))
                (is_legal (cut discrete a!3 (+ a!2 1)))
                a!4
                (meets_deadlines (cut discrete a!3 (+ a!2 1))
                                 (+ 1.0 growth)
                                 1.0))))
  (=> (and (is_legal discrete)
           a!1
           (meets_deadlines discrete (+ 1.0 growth) 1.0))
      a!5))))))
(assert (let ((a!1 (chosen_states_head
             discrete
             (+ (* (+ 1.0 growth) J) (f ones))
             (+ 1.0 growth)
             1.0
             (+ nodes (* 3 agents))
             0))
      (a!5 (exists ((some_patrol Patrol))
             (let ((a!1 (costs_at_most some_patrol
                                       (+ (* (+ 1.0 growth) J) (f ones)))))
               (and (is_cheapest some_patrol (+ 1.0 growth) 1.0) a!1)))))
(let ((a!2 (states_is_new_fails_at_p
             discrete
             (+ (* (+ 1.0 growth) J) (f ones))
             (+ 1.0 growth)
             1.0
             (+ a!1 1))))
(let ((a!3 (costs_at_most (cut discrete a!2 (+ a!1 1))
                          (+ (* (+ 1.0 growth) J) (f ones)))))
(let ((a!4 (and (is_recurrent (cut discrete a!2 (+ a!1 1)))
                (is_legal (cut discrete a!2 (+ a!1 1)))
                a!3
                (meets_deadlines (cut discrete a!2 (+ a!1 1))
                                 (+ 1.0 growth)
                                 1.0))))
  (=> a!4 a!5))))))
(assert (let ((a!1 (exists ((some_patrol Patrol))
             (let ((a!1 (costs_at_most some_patrol
                                       (+ (* (+ 1.0 growth) J) (f ones)))))
               (and (is_cheapest some_patrol (+ 1.0 growth) 1.0) a!1)))))
  (not a!1)))
(check-sat)

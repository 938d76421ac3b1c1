; theorem3: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-fun meets_deadlines (Patrol Real Real) Bool)
(declare-fun growth () Real)
(declare-fun stretched () Patrol)
(declare-fun costs_at_most (Patrol Real) Bool)
(declare-fun J () Real)
(declare-fun is_legal (Patrol) Bool)
(declare-fun cut (Patrol Int Int) Patrol)
(declare-fun chosen_states_head (Patrol Real Real Real Int Int) Int)
(declare-fun agents () Int)
(declare-fun nodes () Int)
(declare-fun states_is_new_fails_at_p (Patrol Real Real Real Int) Int)
(declare-fun is_recurrent (Patrol) Bool)
(declare-fun is_cheapest (Patrol Real Real) Bool)
(assert (and (is_legal stretched)
     (costs_at_most stretched (* (+ 1.0 growth) J))
     (meets_deadlines stretched (+ 1.0 growth) 0.0)))
(assert (let ((a!1 (and (is_legal stretched)
                (costs_at_most stretched (* (+ 1.0 growth) J))
                (meets_deadlines stretched (+ 1.0 growth) 0.0)))
      (a!2 (+ (chosen_states_head
                stretched
                (* (+ 1.0 growth) J)
                (+ 1.0 growth)
                0.0
                (+ nodes (* 3 agents))
                0)
              1)))
(let ((a!3 (cut stretched
                (states_is_new_fails_at_p
                  stretched
                  (* (+ 1.0 growth) J)
                  (+ 1.0 growth)
                  0.0
                  a!2)
                a!2)))
(let ((a!4 (and (is_recurrent a!3)
                (is_legal a!3)
                (costs_at_most a!3 (* (+ 1.0 growth) J))
                (meets_deadlines a!3 (+ 1.0 growth) 0.0))))
  (=> a!1 a!4)))))
(assert (let ((a!1 (+ (chosen_states_head
                stretched
                (* (+ 1.0 growth) J)
                (+ 1.0 growth)
                0.0
                (+ nodes (* 3 agents))
                0)
              1))
      (a!4 (exists ((some_patrol Patrol))
             (and (is_cheapest some_patrol (+ 1.0 growth) 0.0)
                  (costs_at_most some_patrol (* (+ 1.0 growth) J))))))
(let ((a!2 (cut stretched
                (states_is_new_fails_at_p
                  stretched
                  (* (+ 1.0 growth) J)
                  (+ 1.0 growth)
                  0.0
                  a!1)
                a!1)))
(let ((a!3 (and (is_recurrent a!2)
                (is_legal a!2)
                (costs_at_most a!2 (* (+ 1.0 growth) J))
                (meets_deadlines a!2 (+ 1.0 growth) 0.0))))
  (=> a!3 a!4)))))
(assert (let ((a!1 (exists ((some_patrol Patrol))
             (and (is_cheapest some_patrol (+ 1.0 growth) 0.0)
                  (costs_at_most some_patrol (* (+ 1.0 growth) J))))))
  (not a!1)))
(check-sat)

; states-are-finitely-many: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-fun same_state (Patrol Int Patrol Int) Bool)
(declare-fun has_all_states_by_fails_at_k (Patrol Int) Int)
(declare-fun chosen_states_head (Patrol Real Real Real Int Int) Int)
(declare-fun agents () Int)
(declare-fun nodes () Int)
(declare-fun s () Real)
(declare-fun z () Real)
(declare-fun c () Real)
(declare-fun g () Patrol)
(declare-fun chosen_states_twin (Patrol Real Real Real Int) Int)
(declare-fun meets_deadlines (Patrol Real Real) Bool)
(declare-fun costs_at_most (Patrol Real) Bool)
(declare-fun is_legal (Patrol) Bool)
(declare-fun has_all_states_by (Patrol Int) Bool)
(assert (let ((a!1 (chosen_states_head g c z s (+ nodes (* 3 agents)) 0)))
(let ((a!2 (and (>= (chosen_states_twin
                      g
                      c
                      z
                      s
                      (has_all_states_by_fails_at_k g a!1))
                    0)
                (<= (chosen_states_twin
                      g
                      c
                      z
                      s
                      (has_all_states_by_fails_at_k g a!1))
                    a!1)
                (same_state g
                            (chosen_states_twin
                              g
                              c
                              z
                              s
                              (has_all_states_by_fails_at_k g a!1))
                            g
                            (has_all_states_by_fails_at_k g a!1)))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s))
      (=> (>= (has_all_states_by_fails_at_k g a!1) 0) a!2)))))
(assert (let ((a!1 (chosen_states_head g c z s (+ nodes (* 3 agents)) 0))
      (a!2 (exists ((some_step Int))
             (let ((a!1 (chosen_states_head g c z s (+ nodes (* 3 agents)) 0)))
               (and (>= some_step 0)
                    (<= some_step a!1)
                    (same_state g
                                some_step
                                g
                                (has_all_states_by_fails_at_k g a!1)))))))
(let ((a!3 (=> (has_all_states_by g a!1)
               (=> (>= (has_all_states_by_fails_at_k g a!1) 0) a!2)))
      (a!4 (=> (=> (>= (has_all_states_by_fails_at_k g a!1) 0) a!2)
               (has_all_states_by g a!1))))
  (and a!3 a!4))))
(assert (let ((a!1 (has_all_states_by
             g
             (chosen_states_head g c z s (+ nodes (* 3 agents)) 0))))
  (not (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!1))))
(check-sat)

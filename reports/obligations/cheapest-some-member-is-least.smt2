; cheapest-some-member-is-least: expect unsat
(set-logic ALL)
(declare-sort Agent 0)
(declare-sort Node 0)
(declare-sort Patrol 0)
(declare-fun numbered_agent (Int) Agent)
(declare-fun agent_number (Agent) Int)
(declare-fun agents () Int)
(declare-fun numbered_node (Int) Node)
(declare-fun node_number (Node) Int)
(declare-fun nodes () Int)
(declare-fun cheapest_all_led (Real Real Real Int) Bool)
(declare-fun s () Real)
(declare-fun z () Real)
(declare-fun c () Real)
(declare-fun cheapest_leads (Real Real Real Int Patrol Patrol) Bool)
(declare-fun chosen_cheapest_head (Real Real Real Int Patrol) Patrol)
(declare-fun cheapest_all_led_fails_at_g (Real Real Real Int) Patrol)
(declare-fun meets_deadlines (Patrol Real Real) Bool)
(declare-fun costs_at_most (Patrol Real) Bool)
(declare-fun is_legal (Patrol) Bool)
(declare-fun is_recurrent (Patrol) Bool)
(declare-fun g () Patrol)
(declare-fun no_dearer (Patrol Int Patrol Int) Bool)
(declare-fun chosen_dearest_step_head (Patrol Real Real Real Int Int) Int)
(declare-fun cheapest_leads_fails_at_r
             (Real Real Real Int Patrol Patrol)
             Patrol)
(declare-fun cheapest_agree (Real Real Real Int Patrol Patrol) Bool)
(declare-fun r () Patrol)
(declare-fun code (Patrol Int Int) Int)
(declare-fun cheapest_agree_fails_at_j (Real Real Real Int Patrol Patrol) Int)
(assert (let ((a!1 (= (numbered_node (node_number (numbered_node 0))) (numbered_node 0)))
      (a!2 (= (numbered_agent (agent_number (numbered_agent 0)))
              (numbered_agent 0))))
  (and (>= (node_number (numbered_node 0)) 0)
       (< (node_number (numbered_node 0)) nodes)
       a!1
       (>= (agent_number (numbered_agent 0)) 0)
       (< (agent_number (numbered_agent 0)) agents)
       a!2)))
(assert (let ((a!1 (and (>= (+ nodes (* 3 agents)) 0)
                (<= (+ nodes (* 3 agents)) (+ nodes (* 3 agents))))))
  (=> a!1 (cheapest_all_led c z s (+ nodes (* 3 agents))))))
(assert (let ((a!1 (cheapest_leads c
                           z
                           s
                           (+ nodes (* 3 agents))
                           g
                           (chosen_cheapest_head c z s (+ nodes (* 3 agents)) g)))
      (a!3 (is_recurrent (cheapest_all_led_fails_at_g
                           c
                           z
                           s
                           (+ nodes (* 3 agents)))))
      (a!4 (is_legal (cheapest_all_led_fails_at_g c z s (+ nodes (* 3 agents)))))
      (a!5 (costs_at_most (cheapest_all_led_fails_at_g
                            c
                            z
                            s
                            (+ nodes (* 3 agents)))
                          c))
      (a!6 (meets_deadlines (cheapest_all_led_fails_at_g
                              c
                              z
                              s
                              (+ nodes (* 3 agents)))
                            z
                            s))
      (a!7 (chosen_cheapest_head
             c
             z
             s
             (+ nodes (* 3 agents))
             (cheapest_all_led_fails_at_g c z s (+ nodes (* 3 agents))))))
(let ((a!2 (=> (cheapest_all_led c z s (+ nodes (* 3 agents)))
               (=> (and (is_recurrent g)
                        (is_legal g)
                        (costs_at_most g c)
                        (meets_deadlines g z s))
                   a!1)))
      (a!8 (cheapest_leads c
                           z
                           s
                           (+ nodes (* 3 agents))
                           (cheapest_all_led_fails_at_g
                             c
                             z
                             s
                             (+ nodes (* 3 agents)))
                           a!7)))
(let ((a!9 (=> (=> (and a!3 a!4 a!5 a!6) a!8)
               (cheapest_all_led c z s (+ nodes (* 3 agents))))))
  (and a!2 a!9)))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) g))
      (a!4 (and (is_recurrent r)
                (is_legal r)
                (costs_at_most r c)
                (meets_deadlines r z s)
                (cheapest_agree c z s (+ nodes (* 3 agents)) r g))))
(let ((a!2 (cheapest_leads c z s (+ nodes (* 3 agents)) g a!1))
      (a!3 (and (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c z s (+ nodes (* 3 agents)) a!1 g)))
      (a!5 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!7 (cheapest_leads_fails_at_r c z s (+ nodes (* 3 agents)) g a!1)))
(let ((a!6 (no_dearer a!1
                      a!5
                      r
                      (chosen_dearest_step_head
                        r
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0)))
      (a!8 (and (is_recurrent a!7)
                (is_legal a!7)
                (costs_at_most a!7 c)
                (meets_deadlines a!7 z s)
                (cheapest_agree c z s (+ nodes (* 3 agents)) a!7 g)))
      (a!9 (no_dearer a!1
                      a!5
                      a!7
                      (chosen_dearest_step_head
                        a!7
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0))))
  (and (=> a!2 (and a!3 (=> a!4 a!6))) (=> (and a!3 (=> a!8 a!9)) a!2))))))
(assert (let ((a!1 (cheapest_agree c z s (+ nodes (* 3 agents)) r g))
      (a!2 (cheapest_agree_fails_at_j c z s (+ nodes (* 3 agents)) r g)))
(let ((a!3 (and (<= (+ nodes (* 3 agents)) a!2) (< a!2 (+ nodes (* 3 agents)))))
      (a!4 (code r
                 (chosen_dearest_step_head r c z s (+ nodes (* 3 agents)) 0)
                 a!2))
      (a!5 (code g
                 (chosen_dearest_step_head g c z s (+ nodes (* 3 agents)) 0)
                 a!2)))
  (and (=> a!1 (=> a!3 (= a!4 a!5))) (=> (=> a!3 (= a!4 a!5)) a!1)))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) g)))
(let ((a!2 (no_dearer a!1
                      (chosen_dearest_step_head
                        a!1
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0)
                      r
                      (chosen_dearest_step_head
                        r
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0))))
(let ((a!3 (and (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (=> (and (is_recurrent r)
                         (is_legal r)
                         (costs_at_most r c)
                         (meets_deadlines r z s))
                    a!2))))
  (not (=> (and (is_recurrent g)
                (is_legal g)
                (costs_at_most g c)
                (meets_deadlines g z s))
           a!3))))))
(check-sat)

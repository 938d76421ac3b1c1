; cheapest-least-with-free-entries: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-fun same_code (Patrol Int Patrol Int) Bool)
(declare-fun chosen_dearest_step_head (Patrol Real Real Real Int Int) Int)
(declare-fun agents () Int)
(declare-fun nodes () Int)
(declare-fun s () Real)
(declare-fun z () Real)
(declare-fun c () Real)
(declare-fun cheapest_leads_fails_at_r
             (Real Real Real Int Patrol Patrol)
             Patrol)
(declare-fun cheapest_all_led_fails_at_g (Real Real Real Int) Patrol)
(declare-fun k () Int)
(declare-fun code (Patrol Int Int) Int)
(declare-fun same_code_fails_at_i (Patrol Int Patrol Int) Int)
(declare-fun cheapest_agree (Real Real Real Int Patrol Patrol) Bool)
(declare-fun cheapest_agree_fails_at_j (Real Real Real Int Patrol Patrol) Int)
(declare-fun same_state (Patrol Int Patrol Int) Bool)
(declare-fun is_legal (Patrol) Bool)
(declare-fun no_dearer (Patrol Int Patrol Int) Bool)
(declare-fun meets_deadlines (Patrol Real Real) Bool)
(declare-fun costs_at_most (Patrol Real) Bool)
(declare-fun cheapest_leads (Real Real Real Int Patrol Patrol) Bool)
(declare-fun is_recurrent (Patrol) Bool)
(declare-fun cheapest_all_led (Real Real Real Int) Bool)
(declare-fun chosen_cheapest_head (Real Real Real Int Patrol) Patrol)
(declare-fun cheapest_leads_low (Real Real Real Int Int Patrol Patrol) Bool)
(declare-fun chosen_cheapest_low_head (Real Real Real Int Int Patrol) Patrol)
(declare-fun top (Real Real Real Int) Int)
(declare-fun cheapest_leads_low_fails_at_r
             (Real Real Real Int Int Patrol Patrol)
             Patrol)
(assert (let ((a!1 (chosen_dearest_step_head
             (cheapest_all_led_fails_at_g c z s k)
             c
             z
             s
             (+ nodes (* 3 agents))
             0))
      (a!2 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!3 (chosen_dearest_step_head a!2 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!4 (and (>= (same_code_fails_at_i
                      (cheapest_all_led_fails_at_g c z s k)
                      a!1
                      a!2
                      a!3)
                    0)
                (< (same_code_fails_at_i
                     (cheapest_all_led_fails_at_g c z s k)
                     a!1
                     a!2
                     a!3)
                   (+ nodes (* 3 agents)))))
      (a!5 (= (code (cheapest_all_led_fails_at_g c z s k)
                    a!1
                    (same_code_fails_at_i
                      (cheapest_all_led_fails_at_g c z s k)
                      a!1
                      a!2
                      a!3))
              (code a!2
                    a!3
                    (same_code_fails_at_i
                      (cheapest_all_led_fails_at_g c z s k)
                      a!1
                      a!2
                      a!3)))))
  (and (=> (same_code (cheapest_all_led_fails_at_g c z s k) a!1 a!2 a!3)
           (=> a!4 a!5))
       (=> (=> a!4 a!5)
           (same_code (cheapest_all_led_fails_at_g c z s k) a!1 a!2 a!3)))))))
(assert (let ((a!1 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             (cheapest_all_led_fails_at_g c z s k)))
      (a!3 (chosen_dearest_step_head
             (cheapest_all_led_fails_at_g c z s k)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!2 (cheapest_agree c z s k a!1 (cheapest_all_led_fails_at_g c z s k)))
      (a!4 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!7 (cheapest_agree_fails_at_j
             c
             z
             s
             k
             a!1
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!5 (and (<= k
                    (same_code_fails_at_i
                      (cheapest_all_led_fails_at_g c z s k)
                      a!3
                      a!1
                      a!4))
                (< (same_code_fails_at_i
                     (cheapest_all_led_fails_at_g c z s k)
                     a!3
                     a!1
                     a!4)
                   (+ nodes (* 3 agents)))))
      (a!6 (= (code a!1
                    a!4
                    (same_code_fails_at_i
                      (cheapest_all_led_fails_at_g c z s k)
                      a!3
                      a!1
                      a!4))
              (code (cheapest_all_led_fails_at_g c z s k)
                    a!3
                    (same_code_fails_at_i
                      (cheapest_all_led_fails_at_g c z s k)
                      a!3
                      a!1
                      a!4))))
      (a!8 (and (<= k a!7) (< a!7 (+ nodes (* 3 agents))))))
(let ((a!9 (=> a!8
               (= (code a!1 a!4 a!7)
                  (code (cheapest_all_led_fails_at_g c z s k) a!3 a!7)))))
  (and (=> a!2 (=> a!5 a!6)) (=> a!9 a!2)))))))
(assert (let ((a!1 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             (cheapest_all_led_fails_at_g c z s k)))
      (a!2 (chosen_dearest_step_head
             (cheapest_all_led_fails_at_g c z s k)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!3 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)))
  (=> (and (is_legal (cheapest_all_led_fails_at_g c z s k))
           (is_legal a!1)
           (>= a!2 0)
           (>= a!3 0)
           (same_code (cheapest_all_led_fails_at_g c z s k) a!2 a!1 a!3))
      (same_state (cheapest_all_led_fails_at_g c z s k) a!2 a!1 a!3)))))
(assert (let ((a!1 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             (cheapest_all_led_fails_at_g c z s k)))
      (a!2 (chosen_dearest_step_head
             (cheapest_all_led_fails_at_g c z s k)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!3 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)))
  (=> (and (is_legal (cheapest_all_led_fails_at_g c z s k))
           (is_legal a!1)
           (>= a!2 0)
           (>= a!3 0)
           (same_state (cheapest_all_led_fails_at_g c z s k) a!2 a!1 a!3))
      (no_dearer (cheapest_all_led_fails_at_g c z s k) a!2 a!1 a!3)))))
(assert (let ((a!1 (chosen_dearest_step_head
             (cheapest_all_led_fails_at_g c z s k)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!2 (and (>= a!1 0)
                (=> (>= 0 0)
                    (no_dearer (cheapest_all_led_fails_at_g c z s k)
                               0
                               (cheapest_all_led_fails_at_g c z s k)
                               a!1)))))
  (=> (and (is_legal (cheapest_all_led_fails_at_g c z s k))
           (costs_at_most (cheapest_all_led_fails_at_g c z s k) c)
           (meets_deadlines (cheapest_all_led_fails_at_g c z s k) z s))
      (=> (>= 0 0) a!2)))))
(assert (let ((a!1 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!2 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!3 (=> (>= 0 0)
               (and (>= a!2 0) (=> (>= 0 0) (no_dearer a!1 0 a!1 a!2))))))
  (=> (and (is_legal a!1) (costs_at_most a!1 c) (meets_deadlines a!1 z s)) a!3)))))
(assert (let ((a!1 (cheapest_leads c
                           z
                           s
                           k
                           (cheapest_all_led_fails_at_g c z s k)
                           (cheapest_all_led_fails_at_g c z s k)))
      (a!2 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!3 (no_dearer (cheapest_all_led_fails_at_g c z s k)
                      (chosen_dearest_step_head
                        (cheapest_all_led_fails_at_g c z s k)
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0)
                      a!2
                      (chosen_dearest_step_head
                        a!2
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0))))
(let ((a!4 (=> (and (is_recurrent a!2)
                    (is_legal a!2)
                    (costs_at_most a!2 c)
                    (meets_deadlines a!2 z s)
                    (cheapest_agree c
                                    z
                                    s
                                    k
                                    a!2
                                    (cheapest_all_led_fails_at_g c z s k)))
               a!3)))
(let ((a!5 (and (is_recurrent (cheapest_all_led_fails_at_g c z s k))
                (is_legal (cheapest_all_led_fails_at_g c z s k))
                (costs_at_most (cheapest_all_led_fails_at_g c z s k) c)
                (meets_deadlines (cheapest_all_led_fails_at_g c z s k) z s)
                (cheapest_agree c
                                z
                                s
                                k
                                (cheapest_all_led_fails_at_g c z s k)
                                (cheapest_all_led_fails_at_g c z s k))
                a!4)))
  (and (=> a!1 a!5) (=> a!5 a!1)))))))
(assert (let ((a!1 (=> (and (is_recurrent (cheapest_all_led_fails_at_g c z s k))
                    (is_legal (cheapest_all_led_fails_at_g c z s k))
                    (costs_at_most (cheapest_all_led_fails_at_g c z s k) c)
                    (meets_deadlines (cheapest_all_led_fails_at_g c z s k) z s))
               (cheapest_leads c
                               z
                               s
                               k
                               (cheapest_all_led_fails_at_g c z s k)
                               (chosen_cheapest_head
                                 c
                                 z
                                 s
                                 k
                                 (cheapest_all_led_fails_at_g c z s k))))))
  (and (=> (cheapest_all_led c z s k) a!1) (=> a!1 (cheapest_all_led c z s k)))))
(assert (let ((a!1 (cheapest_agree c
                           z
                           s
                           k
                           (cheapest_all_led_fails_at_g c z s k)
                           (cheapest_all_led_fails_at_g c z s k)))
      (a!2 (cheapest_agree_fails_at_j
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!3 (and (<= k a!2) (< a!2 (+ nodes (* 3 agents)))))
      (a!4 (code (cheapest_all_led_fails_at_g c z s k)
                 (chosen_dearest_step_head
                   (cheapest_all_led_fails_at_g c z s k)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 a!2)))
  (and (=> a!1 (=> a!3 (= a!4 a!4))) (=> (=> a!3 (= a!4 a!4)) a!1)))))
(assert (=> (cheapest_leads c
                    z
                    s
                    k
                    (cheapest_all_led_fails_at_g c z s k)
                    (cheapest_all_led_fails_at_g c z s k))
    (cheapest_leads c
                    z
                    s
                    k
                    (cheapest_all_led_fails_at_g c z s k)
                    (chosen_cheapest_head
                      c
                      z
                      s
                      k
                      (cheapest_all_led_fails_at_g c z s k)))))
(assert (let ((a!1 (and (>= (- k 1) 0) (<= (- k 1) (+ nodes (* 3 agents))))))
  (=> (and (>= (- k 1) 0) (< (- k 1) k))
      (=> a!1 (cheapest_all_led c z s (- k 1))))))
(assert (let ((a!1 (code (cheapest_all_led_fails_at_g c z s k)
                 (chosen_dearest_step_head
                   (cheapest_all_led_fails_at_g c z s k)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 (- k 1)))
      (a!4 (chosen_cheapest_low_head
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!2 (< a!1 (+ (top c z s (- k 1)) 1)))
      (a!5 (cheapest_leads_low
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (cheapest_all_led_fails_at_g c z s k)
             a!4)))
(let ((a!3 (and (>= (- k 1) 0)
                (< (- k 1) (+ nodes (* 3 agents)))
                (cheapest_all_led c z s (- k 1))
                (is_recurrent (cheapest_all_led_fails_at_g c z s k))
                (is_legal (cheapest_all_led_fails_at_g c z s k))
                (costs_at_most (cheapest_all_led_fails_at_g c z s k) c)
                (meets_deadlines (cheapest_all_led_fails_at_g c z s k) z s)
                (cheapest_agree c
                                z
                                s
                                (+ (- k 1) 1)
                                (cheapest_all_led_fails_at_g c z s k)
                                (cheapest_all_led_fails_at_g c z s k))
                a!2)))
  (=> a!3 a!5)))))
(assert (let ((a!1 (chosen_dearest_step_head
             (cheapest_all_led_fails_at_g c z s k)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!2 (code (cheapest_all_led_fails_at_g c z s k) a!1 (- k 1))))
(let ((a!3 (and (>= a!2 0) (<= a!2 (top c z s (- k 1))))))
  (=> (and (is_legal (cheapest_all_led_fails_at_g c z s k))
           (costs_at_most (cheapest_all_led_fails_at_g c z s k) c)
           (meets_deadlines (cheapest_all_led_fails_at_g c z s k) z s)
           (>= a!1 0))
      a!3)))))
(assert (let ((a!1 (chosen_dearest_step_head
             (cheapest_all_led_fails_at_g c z s k)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!2 (and (>= a!1 0)
                (=> (>= 0 0)
                    (no_dearer (cheapest_all_led_fails_at_g c z s k)
                               0
                               (cheapest_all_led_fails_at_g c z s k)
                               a!1)))))
  (=> (and (is_legal (cheapest_all_led_fails_at_g c z s k))
           (costs_at_most (cheapest_all_led_fails_at_g c z s k) c)
           (meets_deadlines (cheapest_all_led_fails_at_g c z s k) z s))
      (=> (>= 0 0) a!2)))))
(assert (let ((a!1 (chosen_cheapest_low_head
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!2 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             a!1)))
(let ((a!3 (chosen_dearest_step_head a!2 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!4 (and (>= (code a!2 a!3 (- k 1)) 0)
                (<= (code a!2 a!3 (- k 1)) (top c z s (- k 1))))))
  (=> (and (is_legal a!2)
           (costs_at_most a!2 c)
           (meets_deadlines a!2 z s)
           (>= a!3 0))
      a!4))))))
(assert (let ((a!1 (chosen_cheapest_low_head
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!2 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             a!1)))
(let ((a!3 (chosen_dearest_step_head a!2 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!4 (=> (>= 0 0)
               (and (>= a!3 0) (=> (>= 0 0) (no_dearer a!2 0 a!2 a!3))))))
  (=> (and (is_legal a!2) (costs_at_most a!2 c) (meets_deadlines a!2 z s)) a!4))))))
(assert (let ((a!1 (chosen_cheapest_low_head
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!2 (cheapest_leads_low
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (cheapest_all_led_fails_at_g c z s k)
             a!1))
      (a!3 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!6 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             a!1))
      (a!11 (cheapest_leads_low_fails_at_r
              c
              z
              s
              (- k 1)
              (+ (top c z s (- k 1)) 1)
              (cheapest_all_led_fails_at_g c z s k)
              a!1)))
(let ((a!4 (< (code a!1 a!3 (- k 1)) (+ (top c z s (- k 1)) 1)))
      (a!7 (chosen_dearest_step_head a!6 c z s (+ nodes (* 3 agents)) 0))
      (a!12 (chosen_dearest_step_head a!11 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!5 (and (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c
                                z
                                s
                                (+ (- k 1) 1)
                                a!1
                                (cheapest_all_led_fails_at_g c z s k))
                a!4))
      (a!8 (< (code a!6 a!7 (- k 1)) (+ (top c z s (- k 1)) 1)))
      (a!13 (< (code a!11 a!12 (- k 1)) (+ (top c z s (- k 1)) 1))))
(let ((a!9 (and (is_recurrent a!6)
                (is_legal a!6)
                (costs_at_most a!6 c)
                (meets_deadlines a!6 z s)
                (cheapest_agree c
                                z
                                s
                                (+ (- k 1) 1)
                                a!6
                                (cheapest_all_led_fails_at_g c z s k))
                a!8))
      (a!14 (and (is_recurrent a!11)
                 (is_legal a!11)
                 (costs_at_most a!11 c)
                 (meets_deadlines a!11 z s)
                 (cheapest_agree c
                                 z
                                 s
                                 (+ (- k 1) 1)
                                 a!11
                                 (cheapest_all_led_fails_at_g c z s k))
                 a!13)))
(let ((a!10 (=> a!2 (and a!5 (=> a!9 (no_dearer a!1 a!3 a!6 a!7)))))
      (a!15 (=> (and a!5 (=> a!14 (no_dearer a!1 a!3 a!11 a!12))) a!2)))
  (and a!10 a!15))))))))
(assert (let ((a!1 (chosen_cheapest_low_head
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (cheapest_all_led_fails_at_g c z s k))))
(let ((a!2 (cheapest_leads c z s k (cheapest_all_led_fails_at_g c z s k) a!1))
      (a!3 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (cheapest_all_led_fails_at_g c z s k)
             a!1)))
(let ((a!4 (no_dearer a!1
                      (chosen_dearest_step_head
                        a!1
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0)
                      a!3
                      (chosen_dearest_step_head
                        a!3
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0))))
(let ((a!5 (=> (and (is_recurrent a!3)
                    (is_legal a!3)
                    (costs_at_most a!3 c)
                    (meets_deadlines a!3 z s)
                    (cheapest_agree c
                                    z
                                    s
                                    k
                                    a!3
                                    (cheapest_all_led_fails_at_g c z s k)))
               a!4)))
(let ((a!6 (and (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c
                                z
                                s
                                k
                                a!1
                                (cheapest_all_led_fails_at_g c z s k))
                a!5)))
  (and (=> a!2 a!6) (=> a!6 a!2))))))))
(assert (let ((a!1 (chosen_cheapest_low_head
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (cheapest_all_led_fails_at_g c z s k))))
  (=> (cheapest_leads c z s k (cheapest_all_led_fails_at_g c z s k) a!1)
      (cheapest_leads c
                      z
                      s
                      k
                      (cheapest_all_led_fails_at_g c z s k)
                      (chosen_cheapest_head
                        c
                        z
                        s
                        k
                        (cheapest_all_led_fails_at_g c z s k))))))
(assert (let ((a!1 (and (>= k 0) (<= k (+ nodes (* 3 agents))))))
  (not (=> a!1 (cheapest_all_led c z s k)))))
(check-sat)

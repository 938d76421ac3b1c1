; cheapest-the-least-is-cheapest: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-sort Agent 0)
(declare-sort Node 0)
(declare-sort Vector 0)
(declare-fun is_cheapest (Patrol Real Real) Bool)
(declare-fun s () Real)
(declare-fun z () Real)
(declare-fun chosen_cheapest_head (Real Real Real Int Patrol) Patrol)
(declare-fun r () Patrol)
(declare-fun agents () Int)
(declare-fun nodes () Int)
(declare-fun c () Real)
(declare-fun costs_at_most (Patrol Real) Bool)
(declare-fun is_cheapest_fails_at_c (Patrol Real Real) Real)
(declare-fun is_cheapest_fails_at_h (Patrol Real Real) Patrol)
(declare-fun meets_deadlines (Patrol Real Real) Bool)
(declare-fun is_recurrent (Patrol) Bool)
(declare-fun no_dearer (Patrol Int Patrol Int) Bool)
(declare-fun chosen_dearest_step_head (Patrol Real Real Real Int Int) Int)
(declare-fun is_legal (Patrol) Bool)
(declare-fun gone (Patrol Agent Int) Int)
(declare-fun is_recurrent_fails_at_k (Patrol) Int)
(declare-fun is_recurrent_fails_at_a (Patrol) Agent)
(declare-fun period (Patrol) Int)
(declare-fun target (Patrol Agent Int) Node)
(declare-fun source (Patrol Agent Int) Node)
(declare-fun numbered_agent (Int) Agent)
(declare-fun f (Vector) Real)
(declare-fun idle_in (Patrol Real) Vector)
(declare-fun costs_at_most_fails_at_x (Patrol Real) Real)
(declare-fun floor (Real) Int)
(declare-fun chosen_match (Patrol Int Patrol Int Real) Real)
(declare-fun no_dearer_fails_at_x (Patrol Int Patrol Int) Real)
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (=> (and (is_recurrent (is_cheapest_fails_at_h a!1 z s))
                    (meets_deadlines (is_cheapest_fails_at_h a!1 z s) z s)
                    (costs_at_most (is_cheapest_fails_at_h a!1 z s)
                                   (is_cheapest_fails_at_c a!1 z s)))
               (costs_at_most a!1 (is_cheapest_fails_at_c a!1 z s)))))
  (and (=> (is_cheapest a!1 z s)
           (and (is_recurrent a!1) (meets_deadlines a!1 z s) a!2))
       (=> (and (is_recurrent a!1) (meets_deadlines a!1 z s) a!2)
           (is_cheapest a!1 z s))))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (no_dearer a!1
                      (chosen_dearest_step_head
                        a!1
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0)
                      (is_cheapest_fails_at_h a!1 z s)
                      (chosen_dearest_step_head
                        (is_cheapest_fails_at_h a!1 z s)
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0))))
(let ((a!3 (=> (and (is_recurrent (is_cheapest_fails_at_h a!1 z s))
                    (is_legal (is_cheapest_fails_at_h a!1 z s))
                    (costs_at_most (is_cheapest_fails_at_h a!1 z s) c)
                    (meets_deadlines (is_cheapest_fails_at_h a!1 z s) z s))
               a!2)))
  (=> (and (is_recurrent r)
           (is_legal r)
           (costs_at_most r c)
           (meets_deadlines r z s))
      (and (is_recurrent a!1)
           (is_legal a!1)
           (costs_at_most a!1 c)
           (meets_deadlines a!1 z s)
           a!3))))))
(assert (let ((a!1 (is_cheapest_fails_at_h
             (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)
             z
             s)))
(let ((a!2 (= (source a!1 (numbered_agent 0) (+ 0 (period a!1)))
              (source a!1 (numbered_agent 0) 0)))
      (a!3 (= (target a!1 (numbered_agent 0) (+ 0 (period a!1)))
              (target a!1 (numbered_agent 0) 0)))
      (a!4 (= (gone a!1 (numbered_agent 0) (+ 0 (period a!1)))
              (gone a!1 (numbered_agent 0) 0)))
      (a!6 (= (source a!1
                      (is_recurrent_fails_at_a a!1)
                      (+ (is_recurrent_fails_at_k a!1) (period a!1)))
              (source a!1
                      (is_recurrent_fails_at_a a!1)
                      (is_recurrent_fails_at_k a!1))))
      (a!7 (= (target a!1
                      (is_recurrent_fails_at_a a!1)
                      (+ (is_recurrent_fails_at_k a!1) (period a!1)))
              (target a!1
                      (is_recurrent_fails_at_a a!1)
                      (is_recurrent_fails_at_k a!1))))
      (a!8 (= (gone a!1
                    (is_recurrent_fails_at_a a!1)
                    (+ (is_recurrent_fails_at_k a!1) (period a!1)))
              (gone a!1
                    (is_recurrent_fails_at_a a!1)
                    (is_recurrent_fails_at_k a!1)))))
(let ((a!5 (=> (is_recurrent a!1)
               (and (is_legal a!1)
                    (>= (period a!1) 1)
                    (=> (>= 0 0) (and a!2 a!3 a!4)))))
      (a!9 (and (is_legal a!1)
                (>= (period a!1) 1)
                (=> (>= (is_recurrent_fails_at_k a!1) 0) (and a!6 a!7 a!8)))))
  (and a!5 (=> a!9 (is_recurrent a!1)))))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (f (idle_in a!1
                       (costs_at_most_fails_at_x
                         a!1
                         (is_cheapest_fails_at_c a!1 z s)))))
      (a!4 (<= (f (idle_in a!1 (costs_at_most_fails_at_x a!1 c))) c)))
(let ((a!3 (=> (>= (costs_at_most_fails_at_x
                     a!1
                     (is_cheapest_fails_at_c a!1 z s))
                   0.0)
               (<= a!2 c)))
      (a!5 (=> (=> (>= (costs_at_most_fails_at_x a!1 c) 0.0) a!4)
               (costs_at_most a!1 c))))
  (and (=> (costs_at_most a!1 c) a!3) a!5)))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (f (idle_in a!1
                       (costs_at_most_fails_at_x
                         a!1
                         (is_cheapest_fails_at_c a!1 z s))))))
(let ((a!3 (=> (>= (costs_at_most_fails_at_x
                     a!1
                     (is_cheapest_fails_at_c a!1 z s))
                   0.0)
               (<= a!2 (is_cheapest_fails_at_c a!1 z s)))))
  (and (=> (costs_at_most a!1 (is_cheapest_fails_at_c a!1 z s)) a!3)
       (=> a!3 (costs_at_most a!1 (is_cheapest_fails_at_c a!1 z s))))))))
(assert (let ((a!1 (is_cheapest_fails_at_h
             (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)
             z
             s)))
(let ((a!2 (<= (f (idle_in a!1 (costs_at_most_fails_at_x a!1 c))) c)))
(let ((a!3 (=> (costs_at_most a!1 c)
               (=> (>= (costs_at_most_fails_at_x a!1 c) 0.0) a!2)))
      (a!4 (=> (=> (>= (costs_at_most_fails_at_x a!1 c) 0.0) a!2)
               (costs_at_most a!1 c))))
  (and a!3 a!4)))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (f (idle_in (is_cheapest_fails_at_h a!1 z s)
                       (costs_at_most_fails_at_x
                         (is_cheapest_fails_at_h a!1 z s)
                         c))))
      (a!4 (f (idle_in (is_cheapest_fails_at_h a!1 z s)
                       (costs_at_most_fails_at_x
                         (is_cheapest_fails_at_h a!1 z s)
                         (is_cheapest_fails_at_c a!1 z s))))))
(let ((a!3 (=> (>= (costs_at_most_fails_at_x (is_cheapest_fails_at_h a!1 z s) c)
                   0.0)
               (<= a!2 (is_cheapest_fails_at_c a!1 z s))))
      (a!5 (=> (>= (costs_at_most_fails_at_x
                     (is_cheapest_fails_at_h a!1 z s)
                     (is_cheapest_fails_at_c a!1 z s))
                   0.0)
               (<= a!4 (is_cheapest_fails_at_c a!1 z s)))))
  (and (=> (costs_at_most (is_cheapest_fails_at_h a!1 z s)
                          (is_cheapest_fails_at_c a!1 z s))
           a!3)
       (=> a!5
           (costs_at_most (is_cheapest_fails_at_h a!1 z s)
                          (is_cheapest_fails_at_c a!1 z s))))))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (to_real (floor (costs_at_most_fails_at_x
                             a!1
                             (is_cheapest_fails_at_c a!1 z s)))))
      (a!3 (+ (floor (costs_at_most_fails_at_x
                       a!1
                       (is_cheapest_fails_at_c a!1 z s)))
              1)))
  (and (<= a!2 (costs_at_most_fails_at_x a!1 (is_cheapest_fails_at_c a!1 z s)))
       (< (costs_at_most_fails_at_x a!1 (is_cheapest_fails_at_c a!1 z s))
          (to_real a!3))))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (<= 0
               (floor (costs_at_most_fails_at_x
                        a!1
                        (is_cheapest_fails_at_c a!1 z s))))))
  (= a!2
     (<= (to_real 0)
         (costs_at_most_fails_at_x a!1 (is_cheapest_fails_at_c a!1 z s)))))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!3 (>= (floor (costs_at_most_fails_at_x
                        a!1
                        (is_cheapest_fails_at_c a!1 z s)))
               0)))
(let ((a!4 (no_dearer a!1
                      (floor (costs_at_most_fails_at_x
                               a!1
                               (is_cheapest_fails_at_c a!1 z s)))
                      a!1
                      a!2)))
  (=> (and (is_legal a!1) (costs_at_most a!1 c) (meets_deadlines a!1 z s))
      (=> (>= 0 0) (and (>= a!2 0) (=> a!3 a!4))))))))
(assert (let ((a!1 (is_cheapest_fails_at_h
             (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)
             z
             s)))
(let ((a!2 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!3 (=> (>= 0 0)
               (and (>= a!2 0) (=> (>= 0 0) (no_dearer a!1 0 a!1 a!2))))))
  (=> (and (is_legal a!1) (costs_at_most a!1 c) (meets_deadlines a!1 z s)) a!3)))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!5 (chosen_dearest_step_head
             (is_cheapest_fails_at_h a!1 z s)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!3 (no_dearer a!1
                      (floor (costs_at_most_fails_at_x
                               a!1
                               (is_cheapest_fails_at_c a!1 z s)))
                      a!1
                      a!2))
      (a!4 (no_dearer a!1
                      a!2
                      a!1
                      (floor (costs_at_most_fails_at_x
                               a!1
                               (is_cheapest_fails_at_c a!1 z s)))))
      (a!6 (no_dearer a!1
                      (floor (costs_at_most_fails_at_x
                               a!1
                               (is_cheapest_fails_at_c a!1 z s)))
                      (is_cheapest_fails_at_h a!1 z s)
                      a!5)))
(let ((a!7 (=> (and a!3
                    (no_dearer a!1 a!2 (is_cheapest_fails_at_h a!1 z s) a!5))
               a!6)))
  (and (or a!3 a!4) a!7))))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (chosen_dearest_step_head
             (is_cheapest_fails_at_h a!1 z s)
             c
             z
             s
             (+ nodes (* 3 agents))
             0))
      (a!4 (to_real (floor (costs_at_most_fails_at_x
                             a!1
                             (is_cheapest_fails_at_c a!1 z s))))))
(let ((a!3 (no_dearer a!1
                      (floor (costs_at_most_fails_at_x
                               a!1
                               (is_cheapest_fails_at_c a!1 z s)))
                      (is_cheapest_fails_at_h a!1 z s)
                      a!2))
      (a!5 (>= (- (costs_at_most_fails_at_x
                    a!1
                    (is_cheapest_fails_at_c a!1 z s))
                  a!4)
               0.0))
      (a!6 (< (- (costs_at_most_fails_at_x a!1 (is_cheapest_fails_at_c a!1 z s))
                 a!4)
              1.0))
      (a!7 (chosen_match a!1
                         (floor (costs_at_most_fails_at_x
                                  a!1
                                  (is_cheapest_fails_at_c a!1 z s)))
                         (is_cheapest_fails_at_h a!1 z s)
                         a!2
                         (- (costs_at_most_fails_at_x
                              a!1
                              (is_cheapest_fails_at_c a!1 z s))
                            a!4)))
      (a!8 (+ a!4
              (- (costs_at_most_fails_at_x a!1 (is_cheapest_fails_at_c a!1 z s))
                 a!4)))
      (a!11 (no_dearer_fails_at_x
              a!1
              (floor (costs_at_most_fails_at_x
                       a!1
                       (is_cheapest_fails_at_c a!1 z s)))
              (is_cheapest_fails_at_h a!1 z s)
              a!2)))
(let ((a!9 (f (idle_in (is_cheapest_fails_at_h a!1 z s) (+ (to_real a!2) a!7))))
      (a!12 (chosen_match a!1
                          (floor (costs_at_most_fails_at_x
                                   a!1
                                   (is_cheapest_fails_at_c a!1 z s)))
                          (is_cheapest_fails_at_h a!1 z s)
                          a!2
                          a!11)))
(let ((a!10 (and (>= a!7 0.0) (< a!7 1.0) (<= (f (idle_in a!1 a!8)) a!9)))
      (a!13 (f (idle_in (is_cheapest_fails_at_h a!1 z s) (+ (to_real a!2) a!12)))))
(let ((a!14 (<= (f (idle_in a!1 (+ a!4 a!11))) a!13)))
(let ((a!15 (=> (=> (and (>= a!11 0.0) (< a!11 1.0))
                    (and (>= a!12 0.0) (< a!12 1.0) a!14))
                a!3)))
  (and (=> a!3 (=> (and a!5 a!6) a!10)) a!15)))))))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
(let ((a!2 (chosen_dearest_step_head
             (is_cheapest_fails_at_h a!1 z s)
             c
             z
             s
             (+ nodes (* 3 agents))
             0))
      (a!3 (to_real (floor (costs_at_most_fails_at_x
                             a!1
                             (is_cheapest_fails_at_c a!1 z s)))))
      (a!7 (f (idle_in (is_cheapest_fails_at_h a!1 z s)
                       (costs_at_most_fails_at_x
                         (is_cheapest_fails_at_h a!1 z s)
                         (is_cheapest_fails_at_c a!1 z s))))))
(let ((a!4 (chosen_match a!1
                         (floor (costs_at_most_fails_at_x
                                  a!1
                                  (is_cheapest_fails_at_c a!1 z s)))
                         (is_cheapest_fails_at_h a!1 z s)
                         a!2
                         (- (costs_at_most_fails_at_x
                              a!1
                              (is_cheapest_fails_at_c a!1 z s))
                            a!3)))
      (a!8 (=> (>= (costs_at_most_fails_at_x
                     (is_cheapest_fails_at_h a!1 z s)
                     (is_cheapest_fails_at_c a!1 z s))
                   0.0)
               (<= a!7 (is_cheapest_fails_at_c a!1 z s)))))
(let ((a!5 (f (idle_in (is_cheapest_fails_at_h a!1 z s) (+ (to_real a!2) a!4)))))
(let ((a!6 (=> (>= (+ (to_real a!2) a!4) 0.0)
               (<= a!5 (is_cheapest_fails_at_c a!1 z s)))))
  (and (=> (costs_at_most (is_cheapest_fails_at_h a!1 z s)
                          (is_cheapest_fails_at_c a!1 z s))
           a!6)
       (=> a!8
           (costs_at_most (is_cheapest_fails_at_h a!1 z s)
                          (is_cheapest_fails_at_c a!1 z s))))))))))
(assert (let ((a!1 (chosen_cheapest_head c z s (+ nodes (* 3 agents)) r)))
  (not (=> (and (is_recurrent r)
                (is_legal r)
                (costs_at_most r c)
                (meets_deadlines r z s))
           (and (is_cheapest a!1 z s) (costs_at_most a!1 c))))))
(check-sat)

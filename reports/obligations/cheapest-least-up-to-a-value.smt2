; cheapest-least-up-to-a-value: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-fun cheapest_all_led (Real Real Real Int) Bool)
(declare-fun k () Int)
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
(declare-fun chosen_cheapest_highest (Real Real Real Int Int Patrol) Patrol)
(declare-fun g () Patrol)
(declare-fun i () Int)
(declare-fun no_dearer (Patrol Int Patrol Int) Bool)
(declare-fun chosen_dearest_step_head (Patrol Real Real Real Int Int) Int)
(declare-fun agents () Int)
(declare-fun nodes () Int)
(declare-fun cheapest_leads_low_fails_at_r
             (Real Real Real Int Int Patrol Patrol)
             Patrol)
(declare-fun chosen_cheapest_low_head (Real Real Real Int Int Patrol) Patrol)
(declare-fun cheapest_leads_low (Real Real Real Int Int Patrol Patrol) Bool)
(declare-fun code (Patrol Int Int) Int)
(declare-fun cheapest_agree (Real Real Real Int Patrol Patrol) Bool)
(declare-fun h () Patrol)
(declare-fun cheapest_leads_fails_at_r
             (Real Real Real Int Patrol Patrol)
             Patrol)
(declare-fun top (Real Real Real Int) Int)
(assert (let ((a!1 (=> (and (is_recurrent (chosen_cheapest_highest c z s k i g))
                    (is_legal (chosen_cheapest_highest c z s k i g))
                    (costs_at_most (chosen_cheapest_highest c z s k i g) c)
                    (meets_deadlines (chosen_cheapest_highest c z s k i g) z s))
               (cheapest_leads c
                               z
                               s
                               k
                               (chosen_cheapest_highest c z s k i g)
                               (chosen_cheapest_head
                                 c
                                 z
                                 s
                                 k
                                 (chosen_cheapest_highest c z s k i g)))))
      (a!2 (=> (and (is_recurrent (cheapest_all_led_fails_at_g c z s k))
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
  (and (=> (cheapest_all_led c z s k) a!1) (=> a!2 (cheapest_all_led c z s k)))))
(assert (let ((a!1 (chosen_dearest_step_head
             (chosen_cheapest_low_head c z s k (- i 1) g)
             c
             z
             s
             (+ nodes (* 3 agents))
             0))
      (a!2 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g)))
      (a!6 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k (- i 1) g))))
(let ((a!3 (chosen_dearest_step_head a!2 c z s (+ nodes (* 3 agents)) 0))
      (a!7 (chosen_dearest_step_head a!6 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!4 (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g) a!1 a!2 a!3)))
(let ((a!5 (or a!4
               (no_dearer a!2
                          a!3
                          (chosen_cheapest_low_head c z s k (- i 1) g)
                          a!1)))
      (a!8 (=> (and a!4 (no_dearer a!2 a!3 a!6 a!7))
               (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                          a!1
                          a!6
                          a!7))))
  (and a!5 a!8))))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g)))
      (a!3 (chosen_dearest_step_head
             (chosen_cheapest_low_head c z s k (- i 1) g)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!2 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!6 (chosen_dearest_step_head
             (cheapest_leads_low_fails_at_r c z s k i g a!1)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!4 (no_dearer a!1 a!2 (chosen_cheapest_low_head c z s k (- i 1) g) a!3)))
(let ((a!5 (or a!4
               (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                          a!3
                          a!1
                          a!2)))
      (a!7 (and a!4
                (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                           a!3
                           (cheapest_leads_low_fails_at_r c z s k i g a!1)
                           a!6))))
  (and a!5
       (=> a!7
           (no_dearer a!1
                      a!2
                      (cheapest_leads_low_fails_at_r c z s k i g a!1)
                      a!6))))))))
(assert (let ((a!1 (cheapest_leads_low
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k (- i 1) g)))
      (a!2 (chosen_dearest_step_head
             (chosen_cheapest_low_head c z s k (- i 1) g)
             c
             z
             s
             (+ nodes (* 3 agents))
             0))
      (a!4 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k (- i 1) g))))
(let ((a!3 (< (code (chosen_cheapest_low_head c z s k (- i 1) g) a!2 k) i))
      (a!5 (chosen_dearest_step_head a!4 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!6 (=> (and (is_recurrent a!4)
                    (is_legal a!4)
                    (costs_at_most a!4 c)
                    (meets_deadlines a!4 z s)
                    (cheapest_agree c z s (+ k 1) a!4 g)
                    (< (code a!4 a!5 k) i))
               (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                          a!2
                          a!4
                          a!5))))
(let ((a!7 (and (is_recurrent (chosen_cheapest_low_head c z s k (- i 1) g))
                (is_legal (chosen_cheapest_low_head c z s k (- i 1) g))
                (costs_at_most (chosen_cheapest_low_head c z s k (- i 1) g) c)
                (meets_deadlines (chosen_cheapest_low_head c z s k (- i 1) g)
                                 z
                                 s)
                (cheapest_agree c
                                z
                                s
                                (+ k 1)
                                (chosen_cheapest_low_head c z s k (- i 1) g)
                                g)
                a!3
                a!6)))
  (and (=> a!1 a!7) (=> a!7 a!1)))))))
(assert (=> (cheapest_leads_low
      c
      z
      s
      k
      i
      g
      (chosen_cheapest_low_head c z s k (- i 1) g))
    (cheapest_leads_low c z s k i g (chosen_cheapest_low_head c z s k i g))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g))))
(let ((a!2 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!3 (chosen_dearest_step_head
             (cheapest_leads_low_fails_at_r c z s k i g a!1)
             c
             z
             s
             (+ nodes (* 3 agents))
             0)))
(let ((a!4 (and (is_recurrent (cheapest_leads_low_fails_at_r c z s k i g a!1))
                (is_legal (cheapest_leads_low_fails_at_r c z s k i g a!1))
                (costs_at_most (cheapest_leads_low_fails_at_r c z s k i g a!1)
                               c)
                (meets_deadlines (cheapest_leads_low_fails_at_r c z s k i g a!1)
                                 z
                                 s)
                (cheapest_agree c
                                z
                                s
                                (+ k 1)
                                (cheapest_leads_low_fails_at_r c z s k i g a!1)
                                g)
                (< (code (cheapest_leads_low_fails_at_r c z s k i g a!1) a!3 k)
                   i))))
(let ((a!5 (and (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c z s (+ k 1) a!1 g)
                (< (code a!1 a!2 k) i)
                (=> a!4
                    (no_dearer a!1
                               a!2
                               (cheapest_leads_low_fails_at_r c z s k i g a!1)
                               a!3)))))
  (and (=> (cheapest_leads_low c z s k i g a!1) a!5)
       (=> a!5 (cheapest_leads_low c z s k i g a!1))))))))
(assert (=> (cheapest_leads_low
      c
      z
      s
      k
      i
      g
      (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g)))
    (cheapest_leads_low c z s k i g (chosen_cheapest_low_head c z s k i g))))
(assert (let ((a!1 (code h
                 (chosen_dearest_step_head h c z s (+ nodes (* 3 agents)) 0)
                 k)))
(let ((a!2 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (cheapest_all_led c z s k)
                (is_recurrent h)
                (is_legal h)
                (costs_at_most h c)
                (meets_deadlines h z s)
                (cheapest_agree c z s (+ k 1) h g)
                (< a!1 (- i 1)))))
(let ((a!3 (=> a!2
               (cheapest_leads_low
                 c
                 z
                 s
                 k
                 (- i 1)
                 g
                 (chosen_cheapest_low_head c z s k (- i 1) g)))))
  (=> (and (>= (- i 1) 0) (< (- i 1) i)) a!3)))))
(assert (let ((a!1 (code h
                 (chosen_dearest_step_head h c z s (+ nodes (* 3 agents)) 0)
                 k))
      (a!2 (code (chosen_cheapest_highest c z s k i g)
                 (chosen_dearest_step_head
                   (chosen_cheapest_highest c z s k i g)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 k)))
  (=> (and (is_recurrent h)
           (is_legal h)
           (costs_at_most h c)
           (meets_deadlines h z s)
           (cheapest_agree c z s (+ k 1) h g)
           (< a!1 i)
           (= a!1 (- i 1)))
      (and (is_recurrent (chosen_cheapest_highest c z s k i g))
           (is_legal (chosen_cheapest_highest c z s k i g))
           (costs_at_most (chosen_cheapest_highest c z s k i g) c)
           (meets_deadlines (chosen_cheapest_highest c z s k i g) z s)
           (cheapest_agree c
                           z
                           s
                           (+ k 1)
                           (chosen_cheapest_highest c z s k i g)
                           g)
           (< a!2 i)
           (= a!2 (- i 1))))))
(assert (let ((a!1 (code h
                 (chosen_dearest_step_head h c z s (+ nodes (* 3 agents)) 0)
                 k))
      (a!2 (code (chosen_cheapest_highest c z s k i g)
                 (chosen_dearest_step_head
                   (chosen_cheapest_highest c z s k i g)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 k)))
(let ((a!3 (= (cheapest_agree c z s k h (chosen_cheapest_highest c z s k i g))
              (and (= a!1 a!2)
                   (cheapest_agree c
                                   z
                                   s
                                   (+ k 1)
                                   h
                                   (chosen_cheapest_highest c z s k i g))))))
  (=> (< k (+ nodes (* 3 agents))) a!3))))
(assert (=> (cheapest_agree c z s (+ k 1) (chosen_cheapest_highest c z s k i g) g)
    (= (cheapest_agree c z s (+ k 1) h g)
       (cheapest_agree c z s (+ k 1) h (chosen_cheapest_highest c z s k i g)))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g))))
(let ((a!2 (cheapest_leads c z s k (chosen_cheapest_highest c z s k i g) a!1))
      (a!3 (and (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c
                                z
                                s
                                k
                                a!1
                                (chosen_cheapest_highest c z s k i g))))
      (a!4 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!7 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (chosen_cheapest_highest c z s k i g)
             a!1)))
(let ((a!5 (no_dearer a!1
                      a!4
                      h
                      (chosen_dearest_step_head
                        h
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0)))
      (a!8 (no_dearer a!1
                      a!4
                      a!7
                      (chosen_dearest_step_head
                        a!7
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0))))
(let ((a!6 (=> (and (is_recurrent h)
                    (is_legal h)
                    (costs_at_most h c)
                    (meets_deadlines h z s)
                    (cheapest_agree c
                                    z
                                    s
                                    k
                                    h
                                    (chosen_cheapest_highest c z s k i g)))
               a!5))
      (a!9 (=> (and (is_recurrent a!7)
                    (is_legal a!7)
                    (costs_at_most a!7 c)
                    (meets_deadlines a!7 z s)
                    (cheapest_agree c
                                    z
                                    s
                                    k
                                    a!7
                                    (chosen_cheapest_highest c z s k i g)))
               a!8)))
  (and (=> a!2 (and a!3 a!6)) (=> (and a!3 a!9) a!2)))))))
(assert (let ((a!1 (cheapest_leads_low
             c
             z
             s
             k
             (- i 1)
             g
             (chosen_cheapest_low_head c z s k (- i 1) g)))
      (a!2 (chosen_dearest_step_head
             (chosen_cheapest_low_head c z s k (- i 1) g)
             c
             z
             s
             (+ nodes (* 3 agents))
             0))
      (a!5 (chosen_dearest_step_head h c z s (+ nodes (* 3 agents)) 0))
      (a!7 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             (- i 1)
             g
             (chosen_cheapest_low_head c z s k (- i 1) g))))
(let ((a!3 (< (code (chosen_cheapest_low_head c z s k (- i 1) g) a!2 k) (- i 1)))
      (a!6 (=> (and (is_recurrent h)
                    (is_legal h)
                    (costs_at_most h c)
                    (meets_deadlines h z s)
                    (cheapest_agree c z s (+ k 1) h g)
                    (< (code h a!5 k) (- i 1)))
               (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                          a!2
                          h
                          a!5)))
      (a!8 (chosen_dearest_step_head a!7 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!4 (and (is_recurrent (chosen_cheapest_low_head c z s k (- i 1) g))
                (is_legal (chosen_cheapest_low_head c z s k (- i 1) g))
                (costs_at_most (chosen_cheapest_low_head c z s k (- i 1) g) c)
                (meets_deadlines (chosen_cheapest_low_head c z s k (- i 1) g)
                                 z
                                 s)
                (cheapest_agree c
                                z
                                s
                                (+ k 1)
                                (chosen_cheapest_low_head c z s k (- i 1) g)
                                g)
                a!3))
      (a!9 (=> (and (is_recurrent a!7)
                    (is_legal a!7)
                    (costs_at_most a!7 c)
                    (meets_deadlines a!7 z s)
                    (cheapest_agree c z s (+ k 1) a!7 g)
                    (< (code a!7 a!8 k) (- i 1)))
               (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                          a!2
                          a!7
                          a!8))))
  (and (=> a!1 (and a!4 a!6)) (=> (and a!4 a!9) a!1))))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g))))
(let ((a!2 (code a!1
                 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)
                 k)))
(let ((a!3 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (cheapest_all_led c z s k)
                (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c z s (+ k 1) a!1 g)
                (< a!2 (- i 1)))))
(let ((a!4 (=> a!3
               (cheapest_leads_low
                 c
                 z
                 s
                 k
                 (- i 1)
                 g
                 (chosen_cheapest_low_head c z s k (- i 1) g)))))
  (=> (and (>= (- i 1) 0) (< (- i 1) i)) a!4))))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g)))
      (a!3 (code (chosen_cheapest_highest c z s k i g)
                 (chosen_dearest_step_head
                   (chosen_cheapest_highest c z s k i g)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 k)))
(let ((a!2 (code a!1
                 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)
                 k)))
  (=> (and (is_recurrent a!1)
           (is_legal a!1)
           (costs_at_most a!1 c)
           (meets_deadlines a!1 z s)
           (cheapest_agree c z s (+ k 1) a!1 g)
           (< a!2 i)
           (= a!2 (- i 1)))
      (and (is_recurrent (chosen_cheapest_highest c z s k i g))
           (is_legal (chosen_cheapest_highest c z s k i g))
           (costs_at_most (chosen_cheapest_highest c z s k i g) c)
           (meets_deadlines (chosen_cheapest_highest c z s k i g) z s)
           (cheapest_agree c
                           z
                           s
                           (+ k 1)
                           (chosen_cheapest_highest c z s k i g)
                           g)
           (< a!3 i)
           (= a!3 (- i 1)))))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g)))
      (a!3 (code (chosen_cheapest_highest c z s k i g)
                 (chosen_dearest_step_head
                   (chosen_cheapest_highest c z s k i g)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 k)))
(let ((a!2 (code a!1
                 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)
                 k)))
(let ((a!4 (= (cheapest_agree c z s k a!1 (chosen_cheapest_highest c z s k i g))
              (and (= a!2 a!3)
                   (cheapest_agree c
                                   z
                                   s
                                   (+ k 1)
                                   a!1
                                   (chosen_cheapest_highest c z s k i g))))))
  (=> (< k (+ nodes (* 3 agents))) a!4)))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g))))
  (=> (cheapest_agree c z s (+ k 1) (chosen_cheapest_highest c z s k i g) g)
      (= (cheapest_agree c z s (+ k 1) a!1 g)
         (cheapest_agree c
                         z
                         s
                         (+ k 1)
                         a!1
                         (chosen_cheapest_highest c z s k i g))))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g))))
(let ((a!2 (cheapest_leads c z s k (chosen_cheapest_highest c z s k i g) a!1))
      (a!3 (and (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c
                                z
                                s
                                k
                                a!1
                                (chosen_cheapest_highest c z s k i g))))
      (a!4 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!6 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (chosen_cheapest_highest c z s k i g)
             a!1)))
(let ((a!5 (=> a!2 (and a!3 (=> a!3 (no_dearer a!1 a!4 a!1 a!4)))))
      (a!7 (no_dearer a!1
                      a!4
                      a!6
                      (chosen_dearest_step_head
                        a!6
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0))))
(let ((a!8 (=> (and (is_recurrent a!6)
                    (is_legal a!6)
                    (costs_at_most a!6 c)
                    (meets_deadlines a!6 z s)
                    (cheapest_agree c
                                    z
                                    s
                                    k
                                    a!6
                                    (chosen_cheapest_highest c z s k i g)))
               a!7)))
  (and a!5 (=> (and a!3 a!8) a!2)))))))
(assert (let ((a!1 (cheapest_leads_low
             c
             z
             s
             k
             (- i 1)
             g
             (chosen_cheapest_low_head c z s k (- i 1) g)))
      (a!2 (chosen_dearest_step_head
             (chosen_cheapest_low_head c z s k (- i 1) g)
             c
             z
             s
             (+ nodes (* 3 agents))
             0))
      (a!5 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g)))
      (a!8 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             (- i 1)
             g
             (chosen_cheapest_low_head c z s k (- i 1) g))))
(let ((a!3 (< (code (chosen_cheapest_low_head c z s k (- i 1) g) a!2 k) (- i 1)))
      (a!6 (chosen_dearest_step_head a!5 c z s (+ nodes (* 3 agents)) 0))
      (a!9 (chosen_dearest_step_head a!8 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!4 (and (is_recurrent (chosen_cheapest_low_head c z s k (- i 1) g))
                (is_legal (chosen_cheapest_low_head c z s k (- i 1) g))
                (costs_at_most (chosen_cheapest_low_head c z s k (- i 1) g) c)
                (meets_deadlines (chosen_cheapest_low_head c z s k (- i 1) g)
                                 z
                                 s)
                (cheapest_agree c
                                z
                                s
                                (+ k 1)
                                (chosen_cheapest_low_head c z s k (- i 1) g)
                                g)
                a!3))
      (a!7 (=> (and (is_recurrent a!5)
                    (is_legal a!5)
                    (costs_at_most a!5 c)
                    (meets_deadlines a!5 z s)
                    (cheapest_agree c z s (+ k 1) a!5 g)
                    (< (code a!5 a!6 k) (- i 1)))
               (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                          a!2
                          a!5
                          a!6)))
      (a!10 (=> (and (is_recurrent a!8)
                     (is_legal a!8)
                     (costs_at_most a!8 c)
                     (meets_deadlines a!8 z s)
                     (cheapest_agree c z s (+ k 1) a!8 g)
                     (< (code a!8 a!9 k) (- i 1)))
                (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                           a!2
                           a!8
                           a!9))))
  (and (=> a!1 (and a!4 a!7)) (=> (and a!4 a!10) a!1))))))
(assert (let ((a!1 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k (- i 1) g))))
(let ((a!2 (code a!1
                 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)
                 k)))
(let ((a!3 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (cheapest_all_led c z s k)
                (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c z s (+ k 1) a!1 g)
                (< a!2 (- i 1)))))
(let ((a!4 (=> a!3
               (cheapest_leads_low
                 c
                 z
                 s
                 k
                 (- i 1)
                 g
                 (chosen_cheapest_low_head c z s k (- i 1) g)))))
  (=> (and (>= (- i 1) 0) (< (- i 1) i)) a!4))))))
(assert (let ((a!1 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k (- i 1) g)))
      (a!3 (code (chosen_cheapest_highest c z s k i g)
                 (chosen_dearest_step_head
                   (chosen_cheapest_highest c z s k i g)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 k)))
(let ((a!2 (code a!1
                 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)
                 k)))
  (=> (and (is_recurrent a!1)
           (is_legal a!1)
           (costs_at_most a!1 c)
           (meets_deadlines a!1 z s)
           (cheapest_agree c z s (+ k 1) a!1 g)
           (< a!2 i)
           (= a!2 (- i 1)))
      (and (is_recurrent (chosen_cheapest_highest c z s k i g))
           (is_legal (chosen_cheapest_highest c z s k i g))
           (costs_at_most (chosen_cheapest_highest c z s k i g) c)
           (meets_deadlines (chosen_cheapest_highest c z s k i g) z s)
           (cheapest_agree c
                           z
                           s
                           (+ k 1)
                           (chosen_cheapest_highest c z s k i g)
                           g)
           (< a!3 i)
           (= a!3 (- i 1)))))))
(assert (let ((a!1 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k (- i 1) g)))
      (a!3 (code (chosen_cheapest_highest c z s k i g)
                 (chosen_dearest_step_head
                   (chosen_cheapest_highest c z s k i g)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 k)))
(let ((a!2 (code a!1
                 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)
                 k)))
(let ((a!4 (= (cheapest_agree c z s k a!1 (chosen_cheapest_highest c z s k i g))
              (and (= a!2 a!3)
                   (cheapest_agree c
                                   z
                                   s
                                   (+ k 1)
                                   a!1
                                   (chosen_cheapest_highest c z s k i g))))))
  (=> (< k (+ nodes (* 3 agents))) a!4)))))
(assert (let ((a!1 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k (- i 1) g))))
  (=> (cheapest_agree c z s (+ k 1) (chosen_cheapest_highest c z s k i g) g)
      (= (cheapest_agree c z s (+ k 1) a!1 g)
         (cheapest_agree c
                         z
                         s
                         (+ k 1)
                         a!1
                         (chosen_cheapest_highest c z s k i g))))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g)))
      (a!4 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k (- i 1) g))))
(let ((a!2 (cheapest_leads c z s k (chosen_cheapest_highest c z s k i g) a!1))
      (a!3 (and (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c
                                z
                                s
                                k
                                a!1
                                (chosen_cheapest_highest c z s k i g))))
      (a!5 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!8 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (chosen_cheapest_highest c z s k i g)
             a!1)))
(let ((a!6 (no_dearer a!1
                      a!5
                      a!4
                      (chosen_dearest_step_head
                        a!4
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0)))
      (a!9 (no_dearer a!1
                      a!5
                      a!8
                      (chosen_dearest_step_head
                        a!8
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0))))
(let ((a!7 (=> (and (is_recurrent a!4)
                    (is_legal a!4)
                    (costs_at_most a!4 c)
                    (meets_deadlines a!4 z s)
                    (cheapest_agree c
                                    z
                                    s
                                    k
                                    a!4
                                    (chosen_cheapest_highest c z s k i g)))
               a!6))
      (a!10 (=> (and (is_recurrent a!8)
                     (is_legal a!8)
                     (costs_at_most a!8 c)
                     (meets_deadlines a!8 z s)
                     (cheapest_agree c
                                     z
                                     s
                                     k
                                     a!8
                                     (chosen_cheapest_highest c z s k i g)))
                a!9)))
  (and (=> a!2 (and a!3 a!7)) (=> (and a!3 a!10) a!2)))))))
(assert (let ((a!1 (cheapest_leads_low
             c
             z
             s
             k
             (- i 1)
             g
             (chosen_cheapest_low_head c z s k (- i 1) g)))
      (a!2 (chosen_dearest_step_head
             (chosen_cheapest_low_head c z s k (- i 1) g)
             c
             z
             s
             (+ nodes (* 3 agents))
             0))
      (a!5 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k (- i 1) g)))
      (a!8 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             (- i 1)
             g
             (chosen_cheapest_low_head c z s k (- i 1) g))))
(let ((a!3 (< (code (chosen_cheapest_low_head c z s k (- i 1) g) a!2 k) (- i 1)))
      (a!6 (chosen_dearest_step_head a!5 c z s (+ nodes (* 3 agents)) 0))
      (a!9 (chosen_dearest_step_head a!8 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!4 (and (is_recurrent (chosen_cheapest_low_head c z s k (- i 1) g))
                (is_legal (chosen_cheapest_low_head c z s k (- i 1) g))
                (costs_at_most (chosen_cheapest_low_head c z s k (- i 1) g) c)
                (meets_deadlines (chosen_cheapest_low_head c z s k (- i 1) g)
                                 z
                                 s)
                (cheapest_agree c
                                z
                                s
                                (+ k 1)
                                (chosen_cheapest_low_head c z s k (- i 1) g)
                                g)
                a!3))
      (a!7 (=> (and (is_recurrent a!5)
                    (is_legal a!5)
                    (costs_at_most a!5 c)
                    (meets_deadlines a!5 z s)
                    (cheapest_agree c z s (+ k 1) a!5 g)
                    (< (code a!5 a!6 k) (- i 1)))
               (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                          a!2
                          a!5
                          a!6)))
      (a!10 (=> (and (is_recurrent a!8)
                     (is_legal a!8)
                     (costs_at_most a!8 c)
                     (meets_deadlines a!8 z s)
                     (cheapest_agree c z s (+ k 1) a!8 g)
                     (< (code a!8 a!9 k) (- i 1)))
                (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                           a!2
                           a!8
                           a!9))))
  (and (=> a!1 (and a!4 a!7)) (=> (and a!4 a!10) a!1))))))
(assert (let ((a!1 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_head
               c
               z
               s
               k
               (chosen_cheapest_highest c z s k i g)))))
(let ((a!2 (code a!1
                 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)
                 k)))
(let ((a!3 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (cheapest_all_led c z s k)
                (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c z s (+ k 1) a!1 g)
                (< a!2 (- i 1)))))
(let ((a!4 (=> a!3
               (cheapest_leads_low
                 c
                 z
                 s
                 k
                 (- i 1)
                 g
                 (chosen_cheapest_low_head c z s k (- i 1) g)))))
  (=> (and (>= (- i 1) 0) (< (- i 1) i)) a!4))))))
(assert (let ((a!1 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_head
               c
               z
               s
               k
               (chosen_cheapest_highest c z s k i g))))
      (a!3 (code (chosen_cheapest_highest c z s k i g)
                 (chosen_dearest_step_head
                   (chosen_cheapest_highest c z s k i g)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 k)))
(let ((a!2 (code a!1
                 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)
                 k)))
  (=> (and (is_recurrent a!1)
           (is_legal a!1)
           (costs_at_most a!1 c)
           (meets_deadlines a!1 z s)
           (cheapest_agree c z s (+ k 1) a!1 g)
           (< a!2 i)
           (= a!2 (- i 1)))
      (and (is_recurrent (chosen_cheapest_highest c z s k i g))
           (is_legal (chosen_cheapest_highest c z s k i g))
           (costs_at_most (chosen_cheapest_highest c z s k i g) c)
           (meets_deadlines (chosen_cheapest_highest c z s k i g) z s)
           (cheapest_agree c
                           z
                           s
                           (+ k 1)
                           (chosen_cheapest_highest c z s k i g)
                           g)
           (< a!3 i)
           (= a!3 (- i 1)))))))
(assert (let ((a!1 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_head
               c
               z
               s
               k
               (chosen_cheapest_highest c z s k i g))))
      (a!3 (code (chosen_cheapest_highest c z s k i g)
                 (chosen_dearest_step_head
                   (chosen_cheapest_highest c z s k i g)
                   c
                   z
                   s
                   (+ nodes (* 3 agents))
                   0)
                 k)))
(let ((a!2 (code a!1
                 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0)
                 k)))
(let ((a!4 (= (cheapest_agree c z s k a!1 (chosen_cheapest_highest c z s k i g))
              (and (= a!2 a!3)
                   (cheapest_agree c
                                   z
                                   s
                                   (+ k 1)
                                   a!1
                                   (chosen_cheapest_highest c z s k i g))))))
  (=> (< k (+ nodes (* 3 agents))) a!4)))))
(assert (let ((a!1 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_head
               c
               z
               s
               k
               (chosen_cheapest_highest c z s k i g)))))
  (=> (cheapest_agree c z s (+ k 1) (chosen_cheapest_highest c z s k i g) g)
      (= (cheapest_agree c z s (+ k 1) a!1 g)
         (cheapest_agree c
                         z
                         s
                         (+ k 1)
                         a!1
                         (chosen_cheapest_highest c z s k i g))))))
(assert (let ((a!1 (chosen_cheapest_head c z s k (chosen_cheapest_highest c z s k i g))))
(let ((a!2 (cheapest_leads c z s k (chosen_cheapest_highest c z s k i g) a!1))
      (a!3 (and (is_recurrent a!1)
                (is_legal a!1)
                (costs_at_most a!1 c)
                (meets_deadlines a!1 z s)
                (cheapest_agree c
                                z
                                s
                                k
                                a!1
                                (chosen_cheapest_highest c z s k i g))))
      (a!4 (chosen_dearest_step_head a!1 c z s (+ nodes (* 3 agents)) 0))
      (a!7 (cheapest_leads_fails_at_r
             c
             z
             s
             k
             (chosen_cheapest_highest c z s k i g)
             a!1)))
(let ((a!5 (no_dearer a!1
                      a!4
                      (cheapest_leads_low_fails_at_r c z s k i g a!1)
                      (chosen_dearest_step_head
                        (cheapest_leads_low_fails_at_r c z s k i g a!1)
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0)))
      (a!8 (no_dearer a!1
                      a!4
                      a!7
                      (chosen_dearest_step_head
                        a!7
                        c
                        z
                        s
                        (+ nodes (* 3 agents))
                        0))))
(let ((a!6 (=> (and (is_recurrent (cheapest_leads_low_fails_at_r
                                    c
                                    z
                                    s
                                    k
                                    i
                                    g
                                    a!1))
                    (is_legal (cheapest_leads_low_fails_at_r c z s k i g a!1))
                    (costs_at_most (cheapest_leads_low_fails_at_r
                                     c
                                     z
                                     s
                                     k
                                     i
                                     g
                                     a!1)
                                   c)
                    (meets_deadlines (cheapest_leads_low_fails_at_r
                                       c
                                       z
                                       s
                                       k
                                       i
                                       g
                                       a!1)
                                     z
                                     s)
                    (cheapest_agree c
                                    z
                                    s
                                    k
                                    (cheapest_leads_low_fails_at_r
                                      c
                                      z
                                      s
                                      k
                                      i
                                      g
                                      a!1)
                                    (chosen_cheapest_highest c z s k i g)))
               a!5))
      (a!9 (=> (and (is_recurrent a!7)
                    (is_legal a!7)
                    (costs_at_most a!7 c)
                    (meets_deadlines a!7 z s)
                    (cheapest_agree c
                                    z
                                    s
                                    k
                                    a!7
                                    (chosen_cheapest_highest c z s k i g)))
               a!8)))
  (and (=> a!2 (and a!3 a!6)) (=> (and a!3 a!9) a!2)))))))
(assert (let ((a!1 (cheapest_leads_low
             c
             z
             s
             k
             (- i 1)
             g
             (chosen_cheapest_low_head c z s k (- i 1) g)))
      (a!2 (chosen_dearest_step_head
             (chosen_cheapest_low_head c z s k (- i 1) g)
             c
             z
             s
             (+ nodes (* 3 agents))
             0))
      (a!5 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_head
               c
               z
               s
               k
               (chosen_cheapest_highest c z s k i g))))
      (a!8 (cheapest_leads_low_fails_at_r
             c
             z
             s
             k
             (- i 1)
             g
             (chosen_cheapest_low_head c z s k (- i 1) g))))
(let ((a!3 (< (code (chosen_cheapest_low_head c z s k (- i 1) g) a!2 k) (- i 1)))
      (a!6 (chosen_dearest_step_head a!5 c z s (+ nodes (* 3 agents)) 0))
      (a!9 (chosen_dearest_step_head a!8 c z s (+ nodes (* 3 agents)) 0)))
(let ((a!4 (and (is_recurrent (chosen_cheapest_low_head c z s k (- i 1) g))
                (is_legal (chosen_cheapest_low_head c z s k (- i 1) g))
                (costs_at_most (chosen_cheapest_low_head c z s k (- i 1) g) c)
                (meets_deadlines (chosen_cheapest_low_head c z s k (- i 1) g)
                                 z
                                 s)
                (cheapest_agree c
                                z
                                s
                                (+ k 1)
                                (chosen_cheapest_low_head c z s k (- i 1) g)
                                g)
                a!3))
      (a!7 (=> (and (is_recurrent a!5)
                    (is_legal a!5)
                    (costs_at_most a!5 c)
                    (meets_deadlines a!5 z s)
                    (cheapest_agree c z s (+ k 1) a!5 g)
                    (< (code a!5 a!6 k) (- i 1)))
               (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                          a!2
                          a!5
                          a!6)))
      (a!10 (=> (and (is_recurrent a!8)
                     (is_legal a!8)
                     (costs_at_most a!8 c)
                     (meets_deadlines a!8 z s)
                     (cheapest_agree c z s (+ k 1) a!8 g)
                     (< (code a!8 a!9 k) (- i 1)))
                (no_dearer (chosen_cheapest_low_head c z s k (- i 1) g)
                           a!2
                           a!8
                           a!9))))
  (and (=> a!1 (and a!4 a!7)) (=> (and a!4 a!10) a!1))))))
(assert (let ((a!1 (chosen_dearest_step_head h c z s (+ nodes (* 3 agents)) 0)))
  (=> (and (is_legal h) (costs_at_most h c) (meets_deadlines h z s) (>= a!1 0))
      (and (>= (code h a!1 k) 0) (<= (code h a!1 k) (top c z s k))))))
(assert (let ((a!1 (chosen_dearest_step_head h c z s (+ nodes (* 3 agents)) 0)))
(let ((a!2 (=> (>= 0 0) (and (>= a!1 0) (=> (>= 0 0) (no_dearer h 0 h a!1))))))
  (=> (and (is_legal h) (costs_at_most h c) (meets_deadlines h z s)) a!2))))
(assert (let ((a!1 (code h
                 (chosen_dearest_step_head h c z s (+ nodes (* 3 agents)) 0)
                 k)))
(let ((a!2 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (cheapest_all_led c z s k)
                (is_recurrent h)
                (is_legal h)
                (costs_at_most h c)
                (meets_deadlines h z s)
                (cheapest_agree c z s (+ k 1) h g)
                (< a!1 i))))
  (not (=> a!2
           (cheapest_leads_low
             c
             z
             s
             k
             i
             g
             (chosen_cheapest_low_head c z s k i g)))))))
(check-sat)

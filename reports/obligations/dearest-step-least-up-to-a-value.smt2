; dearest-step-least-up-to-a-value: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-fun dearest_step_all_led (Patrol Real Real Real Int) Bool)
(declare-fun k () Int)
(declare-fun s () Real)
(declare-fun z () Real)
(declare-fun c () Real)
(declare-fun g () Patrol)
(declare-fun dearest_step_leads (Patrol Real Real Real Int Int Int) Bool)
(declare-fun chosen_dearest_step_head (Patrol Real Real Real Int Int) Int)
(declare-fun dearest_step_all_led_fails_at_p (Patrol Real Real Real Int) Int)
(declare-fun chosen_dearest_step_highest
             (Patrol Real Real Real Int Int Int)
             Int)
(declare-fun p () Int)
(declare-fun i () Int)
(declare-fun no_dearer (Patrol Int Patrol Int) Bool)
(declare-fun chosen_dearest_step_low_head
             (Patrol Real Real Real Int Int Int)
             Int)
(declare-fun dearest_step_leads_low_fails_at_m
             (Patrol Real Real Real Int Int Int Int)
             Int)
(declare-fun dearest_step_leads_low
             (Patrol Real Real Real Int Int Int Int)
             Bool)
(declare-fun code (Patrol Int Int) Int)
(declare-fun dearest_step_agree (Patrol Real Real Real Int Int Int) Bool)
(declare-fun q () Int)
(declare-fun agents () Int)
(declare-fun nodes () Int)
(declare-fun meets_deadlines (Patrol Real Real) Bool)
(declare-fun costs_at_most (Patrol Real) Bool)
(declare-fun is_legal (Patrol) Bool)
(declare-fun dearest_step_leads_fails_at_m
             (Patrol Real Real Real Int Int Int)
             Int)
(declare-fun top (Real Real Real Int) Int)
(assert (let ((a!1 (=> (>= (chosen_dearest_step_highest g c z s k i p) 0)
               (dearest_step_leads
                 g
                 c
                 z
                 s
                 k
                 (chosen_dearest_step_highest g c z s k i p)
                 (chosen_dearest_step_head
                   g
                   c
                   z
                   s
                   k
                   (chosen_dearest_step_highest g c z s k i p)))))
      (a!2 (=> (>= (dearest_step_all_led_fails_at_p g c z s k) 0)
               (dearest_step_leads
                 g
                 c
                 z
                 s
                 k
                 (dearest_step_all_led_fails_at_p g c z s k)
                 (chosen_dearest_step_head
                   g
                   c
                   z
                   s
                   k
                   (dearest_step_all_led_fails_at_p g c z s k))))))
  (and (=> (dearest_step_all_led g c z s k) a!1)
       (=> a!2 (dearest_step_all_led g c z s k)))))
(assert (let ((a!1 (chosen_dearest_step_low_head g c z s k (- i 1) p))
      (a!2 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!3 (no_dearer g
                      (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                      g
                      a!2)))
  (and (or a!3
           (no_dearer g
                      a!2
                      g
                      (dearest_step_leads_low_fails_at_m g c z s k i p a!1)))
       (=> (and a!3 (no_dearer g a!2 g a!1))
           (no_dearer g
                      (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                      g
                      a!1))))))
(assert (let ((a!1 (chosen_dearest_step_low_head g c z s k (- i 1) p))
      (a!2 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!3 (=> (and (no_dearer g a!1 g a!2)
                    (no_dearer g
                               a!2
                               g
                               (dearest_step_leads_low_fails_at_m
                                 g
                                 c
                                 z
                                 s
                                 k
                                 i
                                 p
                                 a!1)))
               (no_dearer g
                          a!1
                          g
                          (dearest_step_leads_low_fails_at_m g c z s k i p a!1)))))
  (and (or (no_dearer g a!1 g a!2) (no_dearer g a!2 g a!1)) a!3))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)))
      (a!2 (chosen_dearest_step_low_head g c z s k (- i 1) p)))
(let ((a!3 (no_dearer g
                      (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                      g
                      a!2)))
  (and (or a!3
           (no_dearer g
                      a!2
                      g
                      (dearest_step_leads_low_fails_at_m g c z s k i p a!1)))
       (=> (and a!3 (no_dearer g a!2 g a!1))
           (no_dearer g
                      (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                      g
                      a!1))))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)))
      (a!2 (chosen_dearest_step_low_head g c z s k (- i 1) p)))
(let ((a!3 (=> (and (no_dearer g a!1 g a!2)
                    (no_dearer g
                               a!2
                               g
                               (dearest_step_leads_low_fails_at_m
                                 g
                                 c
                                 z
                                 s
                                 k
                                 i
                                 p
                                 a!1)))
               (no_dearer g
                          a!1
                          g
                          (dearest_step_leads_low_fails_at_m g c z s k i p a!1)))))
  (and (or (no_dearer g a!1 g a!2) (no_dearer g a!2 g a!1)) a!3))))
(assert (let ((a!1 (chosen_dearest_step_low_head g c z s k (- i 1) p)))
(let ((a!2 (and (>= (dearest_step_leads_low_fails_at_m g c z s k i p a!1) 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ k 1)
                  (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                  p)
                (< (code g
                         (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                         k)
                   i))))
(let ((a!3 (and (>= a!1 0)
                (dearest_step_agree g c z s (+ k 1) a!1 p)
                (< (code g a!1 k) i)
                (=> a!2
                    (no_dearer g
                               (dearest_step_leads_low_fails_at_m
                                 g
                                 c
                                 z
                                 s
                                 k
                                 i
                                 p
                                 a!1)
                               g
                               a!1)))))
  (and (=> (dearest_step_leads_low g c z s k i p a!1) a!3)
       (=> a!3 (dearest_step_leads_low g c z s k i p a!1)))))))
(assert (=> (dearest_step_leads_low
      g
      c
      z
      s
      k
      i
      p
      (chosen_dearest_step_low_head g c z s k (- i 1) p))
    (dearest_step_leads_low
      g
      c
      z
      s
      k
      i
      p
      (chosen_dearest_step_low_head g c z s k i p))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!2 (and (>= (dearest_step_leads_low_fails_at_m g c z s k i p a!1) 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ k 1)
                  (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                  p)
                (< (code g
                         (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                         k)
                   i))))
(let ((a!3 (and (>= a!1 0)
                (dearest_step_agree g c z s (+ k 1) a!1 p)
                (< (code g a!1 k) i)
                (=> a!2
                    (no_dearer g
                               (dearest_step_leads_low_fails_at_m
                                 g
                                 c
                                 z
                                 s
                                 k
                                 i
                                 p
                                 a!1)
                               g
                               a!1)))))
  (and (=> (dearest_step_leads_low g c z s k i p a!1) a!3)
       (=> a!3 (dearest_step_leads_low g c z s k i p a!1)))))))
(assert (=> (dearest_step_leads_low
      g
      c
      z
      s
      k
      i
      p
      (chosen_dearest_step_head
        g
        c
        z
        s
        k
        (chosen_dearest_step_highest g c z s k i p)))
    (dearest_step_leads_low
      g
      c
      z
      s
      k
      i
      p
      (chosen_dearest_step_low_head g c z s k i p))))
(assert (let ((a!1 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (dearest_step_all_led g c z s k)
                (>= q 0)
                (dearest_step_agree g c z s (+ k 1) q p)
                (< (code g q k) (- i 1)))))
(let ((a!2 (=> a!1
               (dearest_step_leads_low
                 g
                 c
                 z
                 s
                 k
                 (- i 1)
                 p
                 (chosen_dearest_step_low_head g c z s k (- i 1) p)))))
  (=> (and (>= (- i 1) 0) (< (- i 1) i))
      (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!2)))))
(assert (let ((a!1 (code g (chosen_dearest_step_highest g c z s k i p) k)))
  (=> (and (>= q 0)
           (dearest_step_agree g c z s (+ k 1) q p)
           (< (code g q k) i)
           (= (code g q k) (- i 1)))
      (and (>= (chosen_dearest_step_highest g c z s k i p) 0)
           (dearest_step_agree
             g
             c
             z
             s
             (+ k 1)
             (chosen_dearest_step_highest g c z s k i p)
             p)
           (< a!1 i)
           (= a!1 (- i 1))))))
(assert (let ((a!1 (and (= (code g q k)
                   (code g (chosen_dearest_step_highest g c z s k i p) k))
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ k 1)
                  q
                  (chosen_dearest_step_highest g c z s k i p)))))
(let ((a!2 (=> (< k (+ nodes (* 3 agents)))
               (= (dearest_step_agree
                    g
                    c
                    z
                    s
                    k
                    q
                    (chosen_dearest_step_highest g c z s k i p))
                  a!1))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!2))))
(assert (let ((a!1 (=> (dearest_step_agree
                 g
                 c
                 z
                 s
                 (+ k 1)
                 (chosen_dearest_step_highest g c z s k i p)
                 p)
               (= (dearest_step_agree g c z s (+ k 1) q p)
                  (dearest_step_agree
                    g
                    c
                    z
                    s
                    (+ k 1)
                    q
                    (chosen_dearest_step_highest g c z s k i p))))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!1)))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!2 (dearest_step_leads
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)
             a!1))
      (a!3 (and (>= a!1 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  k
                  a!1
                  (chosen_dearest_step_highest g c z s k i p))))
      (a!4 (=> (and (>= q 0)
                    (dearest_step_agree
                      g
                      c
                      z
                      s
                      k
                      q
                      (chosen_dearest_step_highest g c z s k i p)))
               (no_dearer g q g a!1)))
      (a!5 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)
             a!1)))
(let ((a!6 (=> (and (>= a!5 0)
                    (dearest_step_agree
                      g
                      c
                      z
                      s
                      k
                      a!5
                      (chosen_dearest_step_highest g c z s k i p)))
               (no_dearer g a!5 g a!1))))
  (and (=> a!2 (and a!3 a!4)) (=> (and a!3 a!6) a!2))))))
(assert (let ((a!1 (chosen_dearest_step_low_head g c z s k (- i 1) p)))
(let ((a!2 (dearest_step_leads_low g c z s k (- i 1) p a!1))
      (a!3 (and (>= a!1 0)
                (dearest_step_agree g c z s (+ k 1) a!1 p)
                (< (code g a!1 k) (- i 1))))
      (a!4 (=> (and (>= q 0)
                    (dearest_step_agree g c z s (+ k 1) q p)
                    (< (code g q k) (- i 1)))
               (no_dearer g q g a!1)))
      (a!5 (dearest_step_leads_low_fails_at_m g c z s k (- i 1) p a!1)))
(let ((a!6 (=> (and (>= a!5 0)
                    (dearest_step_agree g c z s (+ k 1) a!5 p)
                    (< (code g a!5 k) (- i 1)))
               (no_dearer g a!5 g a!1))))
  (and (=> a!2 (and a!3 a!4)) (=> (and a!3 a!6) a!2))))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!2 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (dearest_step_all_led g c z s k)
                (>= a!1 0)
                (dearest_step_agree g c z s (+ k 1) a!1 p)
                (< (code g a!1 k) (- i 1)))))
(let ((a!3 (=> a!2
               (dearest_step_leads_low
                 g
                 c
                 z
                 s
                 k
                 (- i 1)
                 p
                 (chosen_dearest_step_low_head g c z s k (- i 1) p)))))
  (=> (and (>= (- i 1) 0) (< (- i 1) i))
      (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!3))))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)))
      (a!2 (code g (chosen_dearest_step_highest g c z s k i p) k)))
  (=> (and (>= a!1 0)
           (dearest_step_agree g c z s (+ k 1) a!1 p)
           (< (code g a!1 k) i)
           (= (code g a!1 k) (- i 1)))
      (and (>= (chosen_dearest_step_highest g c z s k i p) 0)
           (dearest_step_agree
             g
             c
             z
             s
             (+ k 1)
             (chosen_dearest_step_highest g c z s k i p)
             p)
           (< a!2 i)
           (= a!2 (- i 1))))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!2 (and (= (code g a!1 k)
                   (code g (chosen_dearest_step_highest g c z s k i p) k))
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ k 1)
                  a!1
                  (chosen_dearest_step_highest g c z s k i p)))))
(let ((a!3 (=> (< k (+ nodes (* 3 agents)))
               (= (dearest_step_agree
                    g
                    c
                    z
                    s
                    k
                    a!1
                    (chosen_dearest_step_highest g c z s k i p))
                  a!2))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!3)))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!2 (=> (dearest_step_agree
                 g
                 c
                 z
                 s
                 (+ k 1)
                 (chosen_dearest_step_highest g c z s k i p)
                 p)
               (= (dearest_step_agree g c z s (+ k 1) a!1 p)
                  (dearest_step_agree
                    g
                    c
                    z
                    s
                    (+ k 1)
                    a!1
                    (chosen_dearest_step_highest g c z s k i p))))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!2))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!2 (dearest_step_leads
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)
             a!1))
      (a!3 (and (>= a!1 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  k
                  a!1
                  (chosen_dearest_step_highest g c z s k i p))))
      (a!5 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)
             a!1)))
(let ((a!4 (=> a!2 (and a!3 (=> a!3 (no_dearer g a!1 g a!1)))))
      (a!6 (=> (and (>= a!5 0)
                    (dearest_step_agree
                      g
                      c
                      z
                      s
                      k
                      a!5
                      (chosen_dearest_step_highest g c z s k i p)))
               (no_dearer g a!5 g a!1))))
  (and a!4 (=> (and a!3 a!6) a!2))))))
(assert (let ((a!1 (chosen_dearest_step_low_head g c z s k (- i 1) p))
      (a!4 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!2 (dearest_step_leads_low g c z s k (- i 1) p a!1))
      (a!3 (and (>= a!1 0)
                (dearest_step_agree g c z s (+ k 1) a!1 p)
                (< (code g a!1 k) (- i 1))))
      (a!5 (=> (and (>= a!4 0)
                    (dearest_step_agree g c z s (+ k 1) a!4 p)
                    (< (code g a!4 k) (- i 1)))
               (no_dearer g a!4 g a!1)))
      (a!6 (dearest_step_leads_low_fails_at_m g c z s k (- i 1) p a!1)))
(let ((a!7 (=> (and (>= a!6 0)
                    (dearest_step_agree g c z s (+ k 1) a!6 p)
                    (< (code g a!6 k) (- i 1)))
               (no_dearer g a!6 g a!1))))
  (and (=> a!2 (and a!3 a!5)) (=> (and a!3 a!7) a!2))))))
(assert (let ((a!1 (chosen_dearest_step_low_head g c z s k (- i 1) p)))
(let ((a!2 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (dearest_step_all_led g c z s k)
                (>= (dearest_step_leads_low_fails_at_m g c z s k i p a!1) 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ k 1)
                  (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                  p)
                (< (code g
                         (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                         k)
                   (- i 1)))))
(let ((a!3 (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s))
               (=> a!2 (dearest_step_leads_low g c z s k (- i 1) p a!1)))))
  (=> (and (>= (- i 1) 0) (< (- i 1) i)) a!3)))))
(assert (let ((a!1 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             k
             i
             p
             (chosen_dearest_step_low_head g c z s k (- i 1) p)))
      (a!2 (code g (chosen_dearest_step_highest g c z s k i p) k)))
  (=> (and (>= a!1 0)
           (dearest_step_agree g c z s (+ k 1) a!1 p)
           (< (code g a!1 k) i)
           (= (code g a!1 k) (- i 1)))
      (and (>= (chosen_dearest_step_highest g c z s k i p) 0)
           (dearest_step_agree
             g
             c
             z
             s
             (+ k 1)
             (chosen_dearest_step_highest g c z s k i p)
             p)
           (< a!2 i)
           (= a!2 (- i 1))))))
(assert (let ((a!1 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             k
             i
             p
             (chosen_dearest_step_low_head g c z s k (- i 1) p))))
(let ((a!2 (and (= (code g a!1 k)
                   (code g (chosen_dearest_step_highest g c z s k i p) k))
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ k 1)
                  a!1
                  (chosen_dearest_step_highest g c z s k i p)))))
(let ((a!3 (=> (< k (+ nodes (* 3 agents)))
               (= (dearest_step_agree
                    g
                    c
                    z
                    s
                    k
                    a!1
                    (chosen_dearest_step_highest g c z s k i p))
                  a!2))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!3)))))
(assert (let ((a!1 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             k
             i
             p
             (chosen_dearest_step_low_head g c z s k (- i 1) p))))
(let ((a!2 (=> (dearest_step_agree
                 g
                 c
                 z
                 s
                 (+ k 1)
                 (chosen_dearest_step_highest g c z s k i p)
                 p)
               (= (dearest_step_agree g c z s (+ k 1) a!1 p)
                  (dearest_step_agree
                    g
                    c
                    z
                    s
                    (+ k 1)
                    a!1
                    (chosen_dearest_step_highest g c z s k i p))))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!2))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)))
      (a!4 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             k
             i
             p
             (chosen_dearest_step_low_head g c z s k (- i 1) p))))
(let ((a!2 (dearest_step_leads
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)
             a!1))
      (a!3 (and (>= a!1 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  k
                  a!1
                  (chosen_dearest_step_highest g c z s k i p))))
      (a!5 (=> (and (>= a!4 0)
                    (dearest_step_agree
                      g
                      c
                      z
                      s
                      k
                      a!4
                      (chosen_dearest_step_highest g c z s k i p)))
               (no_dearer g a!4 g a!1)))
      (a!6 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)
             a!1)))
(let ((a!7 (=> (and (>= a!6 0)
                    (dearest_step_agree
                      g
                      c
                      z
                      s
                      k
                      a!6
                      (chosen_dearest_step_highest g c z s k i p)))
               (no_dearer g a!6 g a!1))))
  (and (=> a!2 (and a!3 a!5)) (=> (and a!3 a!7) a!2))))))
(assert (let ((a!1 (chosen_dearest_step_low_head g c z s k (- i 1) p)))
(let ((a!2 (dearest_step_leads_low g c z s k (- i 1) p a!1))
      (a!3 (and (>= a!1 0)
                (dearest_step_agree g c z s (+ k 1) a!1 p)
                (< (code g a!1 k) (- i 1))))
      (a!4 (and (>= (dearest_step_leads_low_fails_at_m g c z s k i p a!1) 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ k 1)
                  (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                  p)
                (< (code g
                         (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                         k)
                   (- i 1))))
      (a!6 (dearest_step_leads_low_fails_at_m g c z s k (- i 1) p a!1)))
(let ((a!5 (and a!3
                (=> a!4
                    (no_dearer g
                               (dearest_step_leads_low_fails_at_m
                                 g
                                 c
                                 z
                                 s
                                 k
                                 i
                                 p
                                 a!1)
                               g
                               a!1))))
      (a!7 (=> (and (>= a!6 0)
                    (dearest_step_agree g c z s (+ k 1) a!6 p)
                    (< (code g a!6 k) (- i 1)))
               (no_dearer g a!6 g a!1))))
  (and (=> a!2 a!5) (=> (and a!3 a!7) a!2))))))
(assert (let ((a!1 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             k
             i
             p
             (chosen_dearest_step_head
               g
               c
               z
               s
               k
               (chosen_dearest_step_highest g c z s k i p)))))
(let ((a!2 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (dearest_step_all_led g c z s k)
                (>= a!1 0)
                (dearest_step_agree g c z s (+ k 1) a!1 p)
                (< (code g a!1 k) (- i 1)))))
(let ((a!3 (=> a!2
               (dearest_step_leads_low
                 g
                 c
                 z
                 s
                 k
                 (- i 1)
                 p
                 (chosen_dearest_step_low_head g c z s k (- i 1) p)))))
  (=> (and (>= (- i 1) 0) (< (- i 1) i))
      (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!3))))))
(assert (let ((a!1 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             k
             i
             p
             (chosen_dearest_step_head
               g
               c
               z
               s
               k
               (chosen_dearest_step_highest g c z s k i p))))
      (a!2 (code g (chosen_dearest_step_highest g c z s k i p) k)))
  (=> (and (>= a!1 0)
           (dearest_step_agree g c z s (+ k 1) a!1 p)
           (< (code g a!1 k) i)
           (= (code g a!1 k) (- i 1)))
      (and (>= (chosen_dearest_step_highest g c z s k i p) 0)
           (dearest_step_agree
             g
             c
             z
             s
             (+ k 1)
             (chosen_dearest_step_highest g c z s k i p)
             p)
           (< a!2 i)
           (= a!2 (- i 1))))))
(assert (let ((a!1 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             k
             i
             p
             (chosen_dearest_step_head
               g
               c
               z
               s
               k
               (chosen_dearest_step_highest g c z s k i p)))))
(let ((a!2 (and (= (code g a!1 k)
                   (code g (chosen_dearest_step_highest g c z s k i p) k))
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ k 1)
                  a!1
                  (chosen_dearest_step_highest g c z s k i p)))))
(let ((a!3 (=> (< k (+ nodes (* 3 agents)))
               (= (dearest_step_agree
                    g
                    c
                    z
                    s
                    k
                    a!1
                    (chosen_dearest_step_highest g c z s k i p))
                  a!2))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!3)))))
(assert (let ((a!1 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             k
             i
             p
             (chosen_dearest_step_head
               g
               c
               z
               s
               k
               (chosen_dearest_step_highest g c z s k i p)))))
(let ((a!2 (=> (dearest_step_agree
                 g
                 c
                 z
                 s
                 (+ k 1)
                 (chosen_dearest_step_highest g c z s k i p)
                 p)
               (= (dearest_step_agree g c z s (+ k 1) a!1 p)
                  (dearest_step_agree
                    g
                    c
                    z
                    s
                    (+ k 1)
                    a!1
                    (chosen_dearest_step_highest g c z s k i p))))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s)) a!2))))
(assert (let ((a!1 (chosen_dearest_step_head
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p))))
(let ((a!2 (dearest_step_leads
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)
             a!1))
      (a!3 (and (>= a!1 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  k
                  a!1
                  (chosen_dearest_step_highest g c z s k i p))))
      (a!4 (=> (and (>= (dearest_step_leads_low_fails_at_m g c z s k i p a!1) 0)
                    (dearest_step_agree
                      g
                      c
                      z
                      s
                      k
                      (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                      (chosen_dearest_step_highest g c z s k i p)))
               (no_dearer g
                          (dearest_step_leads_low_fails_at_m g c z s k i p a!1)
                          g
                          a!1)))
      (a!5 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (chosen_dearest_step_highest g c z s k i p)
             a!1)))
(let ((a!6 (=> (and (>= a!5 0)
                    (dearest_step_agree
                      g
                      c
                      z
                      s
                      k
                      a!5
                      (chosen_dearest_step_highest g c z s k i p)))
               (no_dearer g a!5 g a!1))))
  (and (=> a!2 (and a!3 a!4)) (=> (and a!3 a!6) a!2))))))
(assert (let ((a!1 (chosen_dearest_step_low_head g c z s k (- i 1) p))
      (a!4 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             k
             i
             p
             (chosen_dearest_step_head
               g
               c
               z
               s
               k
               (chosen_dearest_step_highest g c z s k i p)))))
(let ((a!2 (dearest_step_leads_low g c z s k (- i 1) p a!1))
      (a!3 (and (>= a!1 0)
                (dearest_step_agree g c z s (+ k 1) a!1 p)
                (< (code g a!1 k) (- i 1))))
      (a!5 (=> (and (>= a!4 0)
                    (dearest_step_agree g c z s (+ k 1) a!4 p)
                    (< (code g a!4 k) (- i 1)))
               (no_dearer g a!4 g a!1)))
      (a!6 (dearest_step_leads_low_fails_at_m g c z s k (- i 1) p a!1)))
(let ((a!7 (=> (and (>= a!6 0)
                    (dearest_step_agree g c z s (+ k 1) a!6 p)
                    (< (code g a!6 k) (- i 1)))
               (no_dearer g a!6 g a!1))))
  (and (=> a!2 (and a!3 a!5)) (=> (and a!3 a!7) a!2))))))
(assert (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s) (>= q 0))
    (and (>= (code g q k) 0) (<= (code g q k) (top c z s k)))))
(assert (let ((a!1 (and (>= k 0)
                (< k (+ nodes (* 3 agents)))
                (dearest_step_all_led g c z s k)
                (>= q 0)
                (dearest_step_agree g c z s (+ k 1) q p)
                (< (code g q k) i))))
(let ((a!2 (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s))
               (=> a!1
                   (dearest_step_leads_low
                     g
                     c
                     z
                     s
                     k
                     i
                     p
                     (chosen_dearest_step_low_head g c z s k i p))))))
  (not a!2))))
(check-sat)

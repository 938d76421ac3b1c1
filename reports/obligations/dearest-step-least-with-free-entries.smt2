; dearest-step-least-with-free-entries: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-fun same_code (Patrol Int Patrol Int) Bool)
(declare-fun dearest_step_all_led_fails_at_p (Patrol Real Real Real Int) Int)
(declare-fun k () Int)
(declare-fun s () Real)
(declare-fun z () Real)
(declare-fun c () Real)
(declare-fun g () Patrol)
(declare-fun dearest_step_leads_fails_at_m
             (Patrol Real Real Real Int Int Int)
             Int)
(declare-fun code (Patrol Int Int) Int)
(declare-fun same_code_fails_at_i (Patrol Int Patrol Int) Int)
(declare-fun agents () Int)
(declare-fun nodes () Int)
(declare-fun dearest_step_agree (Patrol Real Real Real Int Int Int) Bool)
(declare-fun dearest_step_agree_fails_at_j
             (Patrol Real Real Real Int Int Int)
             Int)
(declare-fun same_state (Patrol Int Patrol Int) Bool)
(declare-fun is_legal (Patrol) Bool)
(declare-fun no_dearer (Patrol Int Patrol Int) Bool)
(declare-fun dearest_step_leads (Patrol Real Real Real Int Int Int) Bool)
(declare-fun dearest_step_all_led (Patrol Real Real Real Int) Bool)
(declare-fun chosen_dearest_step_head (Patrol Real Real Real Int Int) Int)
(declare-fun meets_deadlines (Patrol Real Real) Bool)
(declare-fun costs_at_most (Patrol Real) Bool)
(declare-fun dearest_step_leads_low
             (Patrol Real Real Real Int Int Int Int)
             Bool)
(declare-fun chosen_dearest_step_low_head
             (Patrol Real Real Real Int Int Int)
             Int)
(declare-fun top (Real Real Real Int) Int)
(declare-fun dearest_step_leads_low_fails_at_m
             (Patrol Real Real Real Int Int Int Int)
             Int)
(assert (let ((a!1 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!2 (same_code g a!1 g (dearest_step_all_led_fails_at_p g c z s k)))
      (a!3 (same_code_fails_at_i
             g
             a!1
             g
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!4 (and (>= a!3 0) (< a!3 (+ nodes (* 3 agents))))))
(let ((a!5 (=> a!4
               (= (code g a!1 a!3)
                  (code g (dearest_step_all_led_fails_at_p g c z s k) a!3)))))
  (and (=> a!2 a!5) (=> a!5 a!2)))))))
(assert (let ((a!1 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!2 (dearest_step_agree
             g
             c
             z
             s
             k
             a!1
             (dearest_step_all_led_fails_at_p g c z s k)))
      (a!3 (same_code_fails_at_i
             g
             a!1
             g
             (dearest_step_all_led_fails_at_p g c z s k)))
      (a!6 (dearest_step_agree_fails_at_j
             g
             c
             z
             s
             k
             a!1
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!4 (and (<= k a!3) (< a!3 (+ nodes (* 3 agents)))))
      (a!7 (and (<= k a!6) (< a!6 (+ nodes (* 3 agents))))))
(let ((a!5 (=> a!4
               (= (code g a!1 a!3)
                  (code g (dearest_step_all_led_fails_at_p g c z s k) a!3))))
      (a!8 (=> a!7
               (= (code g a!1 a!6)
                  (code g (dearest_step_all_led_fails_at_p g c z s k) a!6)))))
  (and (=> a!2 a!5) (=> a!8 a!2)))))))
(assert (let ((a!1 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             (dearest_step_all_led_fails_at_p g c z s k))))
  (=> (and (is_legal g)
           (is_legal g)
           (>= a!1 0)
           (>= (dearest_step_all_led_fails_at_p g c z s k) 0)
           (same_code g a!1 g (dearest_step_all_led_fails_at_p g c z s k)))
      (same_state g a!1 g (dearest_step_all_led_fails_at_p g c z s k)))))
(assert (let ((a!1 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             (dearest_step_all_led_fails_at_p g c z s k))))
  (=> (and (is_legal g)
           (is_legal g)
           (>= a!1 0)
           (>= (dearest_step_all_led_fails_at_p g c z s k) 0)
           (same_state g a!1 g (dearest_step_all_led_fails_at_p g c z s k)))
      (no_dearer g a!1 g (dearest_step_all_led_fails_at_p g c z s k)))))
(assert (let ((a!1 (dearest_step_leads
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             (dearest_step_all_led_fails_at_p g c z s k)))
      (a!2 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!3 (=> (and (>= a!2 0)
                    (dearest_step_agree
                      g
                      c
                      z
                      s
                      k
                      a!2
                      (dearest_step_all_led_fails_at_p g c z s k)))
               (no_dearer g a!2 g (dearest_step_all_led_fails_at_p g c z s k)))))
(let ((a!4 (and (>= (dearest_step_all_led_fails_at_p g c z s k) 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  k
                  (dearest_step_all_led_fails_at_p g c z s k)
                  (dearest_step_all_led_fails_at_p g c z s k))
                a!3)))
  (and (=> a!1 a!4) (=> a!4 a!1))))))
(assert (let ((a!1 (=> (>= (dearest_step_all_led_fails_at_p g c z s k) 0)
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
       (=> a!1 (dearest_step_all_led g c z s k)))))
(assert (let ((a!1 (dearest_step_agree
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             (dearest_step_all_led_fails_at_p g c z s k)))
      (a!2 (dearest_step_agree_fails_at_j
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!3 (and (<= k a!2) (< a!2 (+ nodes (* 3 agents))))))
(let ((a!4 (=> a!3
               (= (code g (dearest_step_all_led_fails_at_p g c z s k) a!2)
                  (code g (dearest_step_all_led_fails_at_p g c z s k) a!2)))))
  (and (=> a!1 a!4) (=> a!4 a!1))))))
(assert (=> (dearest_step_leads
      g
      c
      z
      s
      k
      (dearest_step_all_led_fails_at_p g c z s k)
      (dearest_step_all_led_fails_at_p g c z s k))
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
        (dearest_step_all_led_fails_at_p g c z s k)))))
(assert (let ((a!1 (and (>= (- k 1) 0) (<= (- k 1) (+ nodes (* 3 agents))))))
(let ((a!2 (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s))
               (=> a!1 (dearest_step_all_led g c z s (- k 1))))))
  (=> (and (>= (- k 1) 0) (< (- k 1) k)) a!2))))
(assert (let ((a!1 (< (code g (dearest_step_all_led_fails_at_p g c z s k) (- k 1))
              (+ (top c z s (- k 1)) 1)))
      (a!3 (chosen_dearest_step_low_head
             g
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!2 (and (>= (- k 1) 0)
                (< (- k 1) (+ nodes (* 3 agents)))
                (dearest_step_all_led g c z s (- k 1))
                (>= (dearest_step_all_led_fails_at_p g c z s k) 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ (- k 1) 1)
                  (dearest_step_all_led_fails_at_p g c z s k)
                  (dearest_step_all_led_fails_at_p g c z s k))
                a!1))
      (a!4 (dearest_step_leads_low
             g
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (dearest_step_all_led_fails_at_p g c z s k)
             a!3)))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s))
      (=> a!2 a!4)))))
(assert (let ((a!1 (code g (dearest_step_all_led_fails_at_p g c z s k) (- k 1))))
(let ((a!2 (and (>= a!1 0) (<= a!1 (top c z s (- k 1))))))
  (=> (and (is_legal g)
           (costs_at_most g c)
           (meets_deadlines g z s)
           (>= (dearest_step_all_led_fails_at_p g c z s k) 0))
      a!2))))
(assert (let ((a!1 (chosen_dearest_step_low_head
             g
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!2 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             a!1)))
(let ((a!3 (and (>= (code g a!2 (- k 1)) 0)
                (<= (code g a!2 (- k 1)) (top c z s (- k 1))))))
  (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s) (>= a!2 0))
      a!3)))))
(assert (let ((a!1 (chosen_dearest_step_low_head
             g
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!2 (dearest_step_leads_low
             g
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (dearest_step_all_led_fails_at_p g c z s k)
             a!1))
      (a!3 (< (code g a!1 (- k 1)) (+ (top c z s (- k 1)) 1)))
      (a!5 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             a!1))
      (a!9 (dearest_step_leads_low_fails_at_m
             g
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (dearest_step_all_led_fails_at_p g c z s k)
             a!1)))
(let ((a!4 (and (>= a!1 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ (- k 1) 1)
                  a!1
                  (dearest_step_all_led_fails_at_p g c z s k))
                a!3))
      (a!6 (< (code g a!5 (- k 1)) (+ (top c z s (- k 1)) 1)))
      (a!10 (< (code g a!9 (- k 1)) (+ (top c z s (- k 1)) 1))))
(let ((a!7 (and (>= a!5 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  (+ (- k 1) 1)
                  a!5
                  (dearest_step_all_led_fails_at_p g c z s k))
                a!6))
      (a!11 (and (>= a!9 0)
                 (dearest_step_agree
                   g
                   c
                   z
                   s
                   (+ (- k 1) 1)
                   a!9
                   (dearest_step_all_led_fails_at_p g c z s k))
                 a!10)))
(let ((a!8 (=> a!2 (and a!4 (=> a!7 (no_dearer g a!5 g a!1)))))
      (a!12 (=> (and a!4 (=> a!11 (no_dearer g a!9 g a!1))) a!2)))
  (and a!8 a!12)))))))
(assert (let ((a!1 (chosen_dearest_step_low_head
             g
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (dearest_step_all_led_fails_at_p g c z s k))))
(let ((a!2 (dearest_step_leads
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             a!1))
      (a!3 (dearest_step_leads_fails_at_m
             g
             c
             z
             s
             k
             (dearest_step_all_led_fails_at_p g c z s k)
             a!1)))
(let ((a!4 (=> (and (>= a!3 0)
                    (dearest_step_agree
                      g
                      c
                      z
                      s
                      k
                      a!3
                      (dearest_step_all_led_fails_at_p g c z s k)))
               (no_dearer g a!3 g a!1))))
(let ((a!5 (and (>= a!1 0)
                (dearest_step_agree
                  g
                  c
                  z
                  s
                  k
                  a!1
                  (dearest_step_all_led_fails_at_p g c z s k))
                a!4)))
  (and (=> a!2 a!5) (=> a!5 a!2)))))))
(assert (let ((a!1 (chosen_dearest_step_low_head
             g
             c
             z
             s
             (- k 1)
             (+ (top c z s (- k 1)) 1)
             (dearest_step_all_led_fails_at_p g c z s k))))
  (=> (dearest_step_leads
        g
        c
        z
        s
        k
        (dearest_step_all_led_fails_at_p g c z s k)
        a!1)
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
(assert (let ((a!1 (and (>= k 0) (<= k (+ nodes (* 3 agents))))))
  (not (=> (and (is_legal g) (costs_at_most g c) (meets_deadlines g z s))
           (=> a!1 (dearest_step_all_led g c z s k))))))
(check-sat)

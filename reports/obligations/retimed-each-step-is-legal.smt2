; retimed-each-step-is-legal: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-sort Agent 0)
(declare-sort Node 0)
(declare-fun follows_rows (Patrol) Bool)
(declare-fun g () Patrol)
(declare-fun leaves (Patrol Int) Int)
(declare-fun before (Int) Int)
(declare-fun next_row (Patrol Agent Int) Int)
(declare-fun follows_rows_fails_at_k (Patrol) Int)
(declare-fun follows_rows_fails_at_a (Patrol) Agent)
(declare-fun gone (Patrol Agent Int) Int)
(declare-fun node (Int) Node)
(declare-fun target (Patrol Agent Int) Node)
(declare-fun source (Patrol Agent Int) Node)
(declare-fun length (Node Node) Real)
(declare-fun follows_rows_fails_at_p (Patrol) Int)
(declare-fun agent (Int) Agent)
(declare-fun is_row (Int) Bool)
(declare-fun k () Int)
(declare-fun a () Agent)
(declare-fun is_timely (Patrol) Bool)
(declare-fun is_timely_fails_at_n (Patrol) Int)
(declare-fun is_timely_fails_at_p (Patrol) Int)
(declare-fun w_min () Real)
(declare-fun t (Int) Real)
(declare-fun arrive (Int) Real)
(declare-fun edge (Node Node) Bool)
(declare-fun w_max () Real)
(assert (let ((a!1 (= (agent (next_row g a (+ k 1))) a))
      (a!3 (<= (leaves g (next_row g a (+ k 1))) k))
      (a!4 (to_real (leaves g (before (next_row g a k)))))
      (a!5 (length (node (before (next_row g a k))) (node (next_row g a k))))
      (a!7 (= (target g a k) (node (next_row g a k))))
      (a!9 (= (source g a k) (node (before (next_row g a k)))))
      (a!10 (- k (leaves g (before (next_row g a k)))))
      (a!13 (= (agent (next_row g
                                (follows_rows_fails_at_a g)
                                (follows_rows_fails_at_k g)))
               (follows_rows_fails_at_a g)))
      (a!14 (< (follows_rows_fails_at_k g)
               (leaves g
                       (next_row g
                                 (follows_rows_fails_at_a g)
                                 (follows_rows_fails_at_k g)))))
      (a!15 (and (is_row (follows_rows_fails_at_p g))
                 (= (agent (follows_rows_fails_at_p g))
                    (follows_rows_fails_at_a g))
                 (< (follows_rows_fails_at_p g)
                    (next_row g
                              (follows_rows_fails_at_a g)
                              (follows_rows_fails_at_k g)))))
      (a!17 (< (before (next_row g
                                 (follows_rows_fails_at_a g)
                                 (follows_rows_fails_at_k g)))
               0))
      (a!18 (leaves g
                    (before (next_row g
                                      (follows_rows_fails_at_a g)
                                      (follows_rows_fails_at_k g)))))
      (a!19 (node (before (next_row g
                                    (follows_rows_fails_at_a g)
                                    (follows_rows_fails_at_k g)))))
      (a!22 (= (source g
                       (follows_rows_fails_at_a g)
                       (follows_rows_fails_at_k g))
               (node (next_row g
                               (follows_rows_fails_at_a g)
                               (follows_rows_fails_at_k g)))))
      (a!23 (= (target g
                       (follows_rows_fails_at_a g)
                       (follows_rows_fails_at_k g))
               (node (next_row g
                               (follows_rows_fails_at_a g)
                               (follows_rows_fails_at_k g))))))
(let ((a!2 (and (is_row (next_row g a (+ k 1)))
                a!1
                (< (next_row g a (+ k 1)) (next_row g a k))))
      (a!6 (or (< (before (next_row g a k)) 0) (<= (+ a!4 a!5) (to_real k))))
      (a!8 (and (= (source g a k) (node (next_row g a k)))
                a!7
                (= (gone g a k) 0)))
      (a!16 (=> a!15
                (<= (leaves g (follows_rows_fails_at_p g))
                    (follows_rows_fails_at_k g))))
      (a!20 (length a!19
                    (node (next_row g
                                    (follows_rows_fails_at_a g)
                                    (follows_rows_fails_at_k g)))))
      (a!24 (and a!22
                 a!23
                 (= (gone g
                          (follows_rows_fails_at_a g)
                          (follows_rows_fails_at_k g))
                    0)))
      (a!25 (and (= (source g
                            (follows_rows_fails_at_a g)
                            (follows_rows_fails_at_k g))
                    a!19)
                 a!23
                 (= (gone g
                          (follows_rows_fails_at_a g)
                          (follows_rows_fails_at_k g))
                    (- (follows_rows_fails_at_k g) a!18)))))
(let ((a!11 (ite a!6 a!8 (and a!9 a!7 (= (gone g a k) a!10))))
      (a!21 (or a!17
                (<= (+ (to_real a!18) a!20)
                    (to_real (follows_rows_fails_at_k g))))))
(let ((a!12 (and (is_row (next_row g a k))
                 (= (agent (next_row g a k)) a)
                 (< k (leaves g (next_row g a k)))
                 (=> a!2 a!3)
                 a!11))
      (a!26 (and (is_row (next_row g
                                   (follows_rows_fails_at_a g)
                                   (follows_rows_fails_at_k g)))
                 a!13
                 a!14
                 a!16
                 (ite a!21 a!24 a!25))))
(let ((a!27 (=> (=> (>= (follows_rows_fails_at_k g) 0) a!26) (follows_rows g))))
  (and (=> (follows_rows g) (=> (>= k 0) a!12)) a!27)))))))
(assert (let ((a!1 (= (agent (before (next_row g a k))) a))
      (a!3 (<= (leaves g (before (next_row g a k))) k))
      (a!4 (to_real (leaves g (before (next_row g a k)))))
      (a!5 (length (node (before (next_row g a k))) (node (next_row g a k))))
      (a!7 (= (target g a k) (node (next_row g a k))))
      (a!9 (= (source g a k) (node (before (next_row g a k)))))
      (a!10 (- k (leaves g (before (next_row g a k)))))
      (a!13 (= (agent (next_row g
                                (follows_rows_fails_at_a g)
                                (follows_rows_fails_at_k g)))
               (follows_rows_fails_at_a g)))
      (a!14 (< (follows_rows_fails_at_k g)
               (leaves g
                       (next_row g
                                 (follows_rows_fails_at_a g)
                                 (follows_rows_fails_at_k g)))))
      (a!15 (and (is_row (follows_rows_fails_at_p g))
                 (= (agent (follows_rows_fails_at_p g))
                    (follows_rows_fails_at_a g))
                 (< (follows_rows_fails_at_p g)
                    (next_row g
                              (follows_rows_fails_at_a g)
                              (follows_rows_fails_at_k g)))))
      (a!17 (< (before (next_row g
                                 (follows_rows_fails_at_a g)
                                 (follows_rows_fails_at_k g)))
               0))
      (a!18 (leaves g
                    (before (next_row g
                                      (follows_rows_fails_at_a g)
                                      (follows_rows_fails_at_k g)))))
      (a!19 (node (before (next_row g
                                    (follows_rows_fails_at_a g)
                                    (follows_rows_fails_at_k g)))))
      (a!22 (= (source g
                       (follows_rows_fails_at_a g)
                       (follows_rows_fails_at_k g))
               (node (next_row g
                               (follows_rows_fails_at_a g)
                               (follows_rows_fails_at_k g)))))
      (a!23 (= (target g
                       (follows_rows_fails_at_a g)
                       (follows_rows_fails_at_k g))
               (node (next_row g
                               (follows_rows_fails_at_a g)
                               (follows_rows_fails_at_k g))))))
(let ((a!2 (and (is_row (before (next_row g a k)))
                a!1
                (< (before (next_row g a k)) (next_row g a k))))
      (a!6 (or (< (before (next_row g a k)) 0) (<= (+ a!4 a!5) (to_real k))))
      (a!8 (and (= (source g a k) (node (next_row g a k)))
                a!7
                (= (gone g a k) 0)))
      (a!16 (=> a!15
                (<= (leaves g (follows_rows_fails_at_p g))
                    (follows_rows_fails_at_k g))))
      (a!20 (length a!19
                    (node (next_row g
                                    (follows_rows_fails_at_a g)
                                    (follows_rows_fails_at_k g)))))
      (a!24 (and a!22
                 a!23
                 (= (gone g
                          (follows_rows_fails_at_a g)
                          (follows_rows_fails_at_k g))
                    0)))
      (a!25 (and (= (source g
                            (follows_rows_fails_at_a g)
                            (follows_rows_fails_at_k g))
                    a!19)
                 a!23
                 (= (gone g
                          (follows_rows_fails_at_a g)
                          (follows_rows_fails_at_k g))
                    (- (follows_rows_fails_at_k g) a!18)))))
(let ((a!11 (ite a!6 a!8 (and a!9 a!7 (= (gone g a k) a!10))))
      (a!21 (or a!17
                (<= (+ (to_real a!18) a!20)
                    (to_real (follows_rows_fails_at_k g))))))
(let ((a!12 (and (is_row (next_row g a k))
                 (= (agent (next_row g a k)) a)
                 (< k (leaves g (next_row g a k)))
                 (=> a!2 a!3)
                 a!11))
      (a!26 (and (is_row (next_row g
                                   (follows_rows_fails_at_a g)
                                   (follows_rows_fails_at_k g)))
                 a!13
                 a!14
                 a!16
                 (ite a!21 a!24 a!25))))
(let ((a!27 (=> (=> (>= (follows_rows_fails_at_k g) 0) a!26) (follows_rows g))))
  (and (=> (follows_rows g) (=> (>= k 0) a!12)) a!27)))))))
(assert (let ((a!1 (= (agent (next_row g a (+ k 1))) a))
      (a!2 (< (+ k 1) (leaves g (next_row g a (+ k 1)))))
      (a!3 (and (is_row (next_row g a k))
                (= (agent (next_row g a k)) a)
                (< (next_row g a k) (next_row g a (+ k 1)))))
      (a!5 (< (before (next_row g a (+ k 1))) 0))
      (a!6 (leaves g (before (next_row g a (+ k 1)))))
      (a!7 (node (before (next_row g a (+ k 1)))))
      (a!10 (= (source g a (+ k 1)) (node (next_row g a (+ k 1)))))
      (a!11 (= (target g a (+ k 1)) (node (next_row g a (+ k 1)))))
      (a!16 (= (agent (next_row g
                                (follows_rows_fails_at_a g)
                                (follows_rows_fails_at_k g)))
               (follows_rows_fails_at_a g)))
      (a!17 (< (follows_rows_fails_at_k g)
               (leaves g
                       (next_row g
                                 (follows_rows_fails_at_a g)
                                 (follows_rows_fails_at_k g)))))
      (a!18 (and (is_row (follows_rows_fails_at_p g))
                 (= (agent (follows_rows_fails_at_p g))
                    (follows_rows_fails_at_a g))
                 (< (follows_rows_fails_at_p g)
                    (next_row g
                              (follows_rows_fails_at_a g)
                              (follows_rows_fails_at_k g)))))
      (a!20 (< (before (next_row g
                                 (follows_rows_fails_at_a g)
                                 (follows_rows_fails_at_k g)))
               0))
      (a!21 (leaves g
                    (before (next_row g
                                      (follows_rows_fails_at_a g)
                                      (follows_rows_fails_at_k g)))))
      (a!22 (node (before (next_row g
                                    (follows_rows_fails_at_a g)
                                    (follows_rows_fails_at_k g)))))
      (a!25 (= (source g
                       (follows_rows_fails_at_a g)
                       (follows_rows_fails_at_k g))
               (node (next_row g
                               (follows_rows_fails_at_a g)
                               (follows_rows_fails_at_k g)))))
      (a!26 (= (target g
                       (follows_rows_fails_at_a g)
                       (follows_rows_fails_at_k g))
               (node (next_row g
                               (follows_rows_fails_at_a g)
                               (follows_rows_fails_at_k g))))))
(let ((a!4 (=> a!3 (<= (leaves g (next_row g a k)) (+ k 1))))
      (a!8 (length a!7 (node (next_row g a (+ k 1)))))
      (a!12 (and a!10 a!11 (= (gone g a (+ k 1)) 0)))
      (a!13 (and (= (source g a (+ k 1)) a!7)
                 a!11
                 (= (gone g a (+ k 1)) (- (+ k 1) a!6))))
      (a!19 (=> a!18
                (<= (leaves g (follows_rows_fails_at_p g))
                    (follows_rows_fails_at_k g))))
      (a!23 (length a!22
                    (node (next_row g
                                    (follows_rows_fails_at_a g)
                                    (follows_rows_fails_at_k g)))))
      (a!27 (and a!25
                 a!26
                 (= (gone g
                          (follows_rows_fails_at_a g)
                          (follows_rows_fails_at_k g))
                    0)))
      (a!28 (and (= (source g
                            (follows_rows_fails_at_a g)
                            (follows_rows_fails_at_k g))
                    a!22)
                 a!26
                 (= (gone g
                          (follows_rows_fails_at_a g)
                          (follows_rows_fails_at_k g))
                    (- (follows_rows_fails_at_k g) a!21)))))
(let ((a!9 (or a!5 (<= (+ (to_real a!6) a!8) (to_real (+ k 1)))))
      (a!24 (or a!20
                (<= (+ (to_real a!21) a!23)
                    (to_real (follows_rows_fails_at_k g))))))
(let ((a!14 (and (is_row (next_row g a (+ k 1)))
                 a!1
                 a!2
                 a!4
                 (ite a!9 a!12 a!13)))
      (a!29 (and (is_row (next_row g
                                   (follows_rows_fails_at_a g)
                                   (follows_rows_fails_at_k g)))
                 a!16
                 a!17
                 a!19
                 (ite a!24 a!27 a!28))))
(let ((a!15 (=> (follows_rows g) (=> (>= (+ k 1) 0) a!14)))
      (a!30 (=> (=> (>= (follows_rows_fails_at_k g) 0) a!29) (follows_rows g))))
  (and a!15 a!30)))))))
(assert (let ((a!1 (to_real (leaves g (before (next_row g a k)))))
      (a!2 (length (node (before (next_row g a k))) (node (next_row g a k))))
      (a!5 (=> (and (is_row (next_row g a k))
                    (<= (next_row g a k) (next_row g a k)))
               (<= (leaves g (next_row g a k)) (leaves g (next_row g a k)))))
      (a!8 (to_real (leaves g (before (is_timely_fails_at_n g)))))
      (a!9 (length (node (before (is_timely_fails_at_n g)))
                   (node (is_timely_fails_at_n g))))
      (a!12 (=> (and (is_row (is_timely_fails_at_p g))
                     (<= (is_timely_fails_at_p g) (is_timely_fails_at_n g)))
                (<= (leaves g (is_timely_fails_at_p g))
                    (leaves g (is_timely_fails_at_n g))))))
(let ((a!3 (<= (+ a!1 a!2) (to_real (leaves g (next_row g a k)))))
      (a!10 (<= (+ a!8 a!9) (to_real (leaves g (is_timely_fails_at_n g))))))
(let ((a!4 (or (< (before (next_row g a k)) 0) a!3))
      (a!11 (or (< (before (is_timely_fails_at_n g)) 0) a!10)))
(let ((a!6 (and (>= (leaves g (next_row g a k)) 0) a!4 a!5))
      (a!13 (and (>= (leaves g (is_timely_fails_at_n g)) 0) a!11 a!12)))
(let ((a!7 (=> (is_timely g) (=> (is_row (next_row g a k)) a!6)))
      (a!14 (=> (=> (is_row (is_timely_fails_at_n g)) a!13) (is_timely g))))
  (and a!7 a!14)))))))
(assert (let ((a!1 (and (is_row (next_row g a k)) (>= (before (next_row g a k)) 0)))
      (a!2 (+ (t (before (next_row g a k))) w_min)))
(let ((a!3 (and (is_row (before (next_row g a k)))
                (< (before (next_row g a k)) (next_row g a k))
                (>= (arrive (next_row g a k)) a!2))))
  (=> a!1 a!3))))
(assert (> w_min 0.0))
(assert (let ((a!1 (= (agent (before (next_row g a k))) (agent (next_row g a k))))
      (a!2 (edge (node (before (next_row g a k))) (node (next_row g a k))))
      (a!3 (length (node (before (next_row g a k))) (node (next_row g a k))))
      (a!7 (and (is_row (next_row g a k))
                (< (next_row g a k) (next_row g a k))
                (= (agent (next_row g a k)) (agent (next_row g a k)))))
      (a!8 (and (< (before (next_row g a k)) 0)
                (= (node (next_row g a k)) (node (next_row g a k))))))
(let ((a!4 (+ (t (before (next_row g a k))) a!3))
      (a!9 (ite (>= (before (next_row g a k)) 0)
                (<= (next_row g a k) (before (next_row g a k)))
                a!8)))
(let ((a!5 (and a!1 a!2 (<= a!4 (arrive (next_row g a k))))))
(let ((a!6 (=> (>= (before (next_row g a k)) 0) a!5)))
  (=> (is_row (next_row g a k)) (and a!6 (=> a!7 a!9))))))))
(assert (let ((a!1 (length (node (before (next_row g a k)))
                   (node (before (next_row g a k)))))
      (a!2 (length (node (before (next_row g a k))) (node (next_row g a k))))
      (a!3 (edge (node (before (next_row g a k))) (node (next_row g a k)))))
  (and (= a!1 0.0) (<= a!2 w_max) (=> a!3 (>= a!2 w_min)))))
(assert (let ((a!1 (length (node (next_row g a k)) (node (next_row g a k)))))
(let ((a!2 (=> (edge (node (next_row g a k)) (node (next_row g a k)))
               (>= a!1 w_min))))
  (and (= a!1 0.0) (<= a!1 w_max) a!2))))
(assert (let ((a!1 (= (source g (agent (next_row g a k)) (leaves g (next_row g a k)))
              (node (next_row g a k))))
      (a!2 (= (gone g (agent (next_row g a k)) (leaves g (next_row g a k))) 0)))
  (=> (and (follows_rows g) (is_timely g))
      (=> (is_row (next_row g a k)) (and a!1 a!2)))))
(assert (let ((a!1 (and (edge (source g a k) (target g a k))
                (>= (gone g a k) 0)
                (< (to_real (gone g a k))
                   (length (source g a k) (target g a k)))))
      (a!3 (< (to_real (+ (gone g a k) 1))
              (length (source g a k) (target g a k))))
      (a!4 (and (= (source g a (+ k 1)) (source g a k))
                (= (target g a (+ k 1)) (target g a k))
                (= (gone g a (+ k 1)) (+ (gone g a k) 1))))
      (a!5 (and (= (source g a (+ k 1)) (target g a k))
                (= (gone g a (+ k 1)) 0))))
(let ((a!2 (or (and (= (source g a k) (target g a k)) (= (gone g a k) 0)) a!1)))
(let ((a!6 (=> (and (follows_rows g) (is_timely g))
               (=> (>= k 0) (and a!2 (ite a!3 a!4 a!5))))))
  (not a!6)))))
(check-sat)

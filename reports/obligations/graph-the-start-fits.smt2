; graph-the-start-fits: expect unsat
(set-logic ALL)
(declare-sort GridState 0)
(declare-sort Node 0)
(declare-sort Agent 0)
(declare-sort Vector 0)
(declare-fun state_fits (GridState Int) Bool)
(declare-fun pinned () Int)
(declare-fun first_state () GridState)
(declare-fun waited (Int Node) Int)
(declare-fun state_fits_fails_at_v (GridState Int) Node)
(declare-fun count (GridState Node) Int)
(declare-fun is_tracked (Node) Bool)
(declare-fun spare (Agent Int) Real)
(declare-fun state_fits_fails_at_a (GridState Int) Agent)
(declare-fun to_go (Agent Int) Int)
(declare-fun margin (GridState Agent) Real)
(declare-fun ahead (GridState Agent) Int)
(declare-fun bound_for (Agent Int) Node)
(declare-fun heading (GridState Agent) Node)
(declare-fun none_by (Int Node Real) Bool)
(declare-fun anchor () Node)
(declare-fun entry (Vector Node) Real)
(declare-fun idle_before (Int Real) Vector)
(declare-fun keeps_limits () Bool)
(assert (let ((a!1 (<= pinned
               (+ pinned
                  (to_go (state_fits_fails_at_a first_state pinned) pinned))))
      (a!5 (=> (is_tracked (state_fits_fails_at_v first_state pinned))
               (<= (count first_state
                          (state_fits_fails_at_v first_state pinned))
                   (waited pinned (state_fits_fails_at_v first_state pinned))))))
(let ((a!2 (= (ahead first_state (state_fits_fails_at_a first_state pinned))
              (ite a!1
                   0
                   (to_go (state_fits_fails_at_a first_state pinned) pinned))))
      (a!3 (= (margin first_state (state_fits_fails_at_a first_state pinned))
              (ite a!1
                   1.0
                   (spare (state_fits_fails_at_a first_state pinned) pinned)))))
(let ((a!4 (=> (> (ahead first_state (state_fits_fails_at_a first_state pinned))
                  0)
               a!3)))
(let ((a!6 (and (= (heading first_state
                            (state_fits_fails_at_a first_state pinned))
                   (bound_for (state_fits_fails_at_a first_state pinned) pinned))
                a!2
                a!4
                a!5)))
  (and (=> (state_fits first_state pinned) a!6)
       (=> a!6 (state_fits first_state pinned))))))))
(assert (let ((a!1 (<= pinned
               (+ pinned
                  (to_go (state_fits_fails_at_a first_state pinned) pinned)))))
(let ((a!2 (= (ahead first_state (state_fits_fails_at_a first_state pinned))
              (ite a!1
                   0
                   (to_go (state_fits_fails_at_a first_state pinned) pinned))))
      (a!3 (= (margin first_state (state_fits_fails_at_a first_state pinned))
              (ite a!1
                   1.0
                   (spare (state_fits_fails_at_a first_state pinned) pinned)))))
(let ((a!4 (=> (> (ahead first_state (state_fits_fails_at_a first_state pinned))
                  0)
               a!3)))
  (and (= (heading first_state (state_fits_fails_at_a first_state pinned))
          (bound_for (state_fits_fails_at_a first_state pinned) pinned))
       a!2
       a!4
       (= (count first_state (state_fits_fails_at_v first_state pinned)) 0))))))
(assert (let ((a!1 (=> (and (>= 0 0) (not (none_by 0 anchor (- 1.0))))
               (not (none_by pinned anchor (- 1.0))))))
  (and (>= pinned 0) a!1)))
(assert (let ((a!1 (ite (none_by (+ pinned 1)
                         (state_fits_fails_at_v first_state pinned)
                         (- 1.0))
                (+ (waited pinned (state_fits_fails_at_v first_state pinned)) 1)
                0))
      (a!2 (=> (not (none_by pinned
                             (state_fits_fails_at_v first_state pinned)
                             (- 1.0)))
               (= (waited pinned (state_fits_fails_at_v first_state pinned)) 0)))
      (a!3 (to_real (+ (waited pinned
                               (state_fits_fails_at_v first_state pinned))
                       1))))
(let ((a!4 (= (entry (idle_before (+ pinned 1) 0.0)
                     (state_fits_fails_at_v first_state pinned))
              (ite (none_by (+ pinned 1)
                            (state_fits_fails_at_v first_state pinned)
                            0.0)
                   (- a!3 0.0)
                   0.0))))
(let ((a!5 (and (>= (waited pinned (state_fits_fails_at_v first_state pinned))
                    0)
                (= (waited (+ pinned 1)
                           (state_fits_fails_at_v first_state pinned))
                   a!1)
                a!2
                (=> (and (>= 0.0 0.0) (< 0.0 1.0)) a!4))))
  (=> (>= pinned 0) a!5)))))
(assert (not (=> keeps_limits (state_fits first_state pinned))))
(check-sat)

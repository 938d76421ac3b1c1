; stretched-is-within-its-bounds: expect unsat
(set-logic ALL)
(declare-sort Patrol 0)
(declare-sort Vector 0)
(declare-sort Node 0)
(declare-fun floor (Real) Int)
(declare-fun t (Int) Real)
(declare-fun growth () Real)
(declare-fun leaves (Patrol Int) Int)
(declare-fun stretched () Patrol)
(declare-fun is_row (Int) Bool)
(declare-fun follows_rows (Patrol) Bool)
(declare-fun is_timely (Patrol) Bool)
(declare-fun is_legal (Patrol) Bool)
(declare-fun J () Real)
(declare-fun f (Vector) Real)
(declare-fun idle_in (Patrol Real) Vector)
(declare-fun costs_at_most_fails_at_x (Patrol Real) Real)
(declare-fun costs_at_most (Patrol Real) Bool)
(declare-fun deadline (Node) Real)
(declare-fun meets_deadlines_fails_at_v (Patrol Real Real) Node)
(declare-fun entry (Vector Node) Real)
(declare-fun meets_deadlines_fails_at_x (Patrol Real Real) Real)
(declare-fun has_deadline (Node) Bool)
(declare-fun meets_deadlines (Patrol Real Real) Bool)
(assert (let ((a!1 (- (+ (t 0) (* growth (t 0))))))
(let ((a!2 (=> (is_row 0) (= (leaves stretched 0) (- (floor a!1))))))
  (and (follows_rows stretched) a!2))))
(assert (is_timely stretched))
(assert (=> (and (follows_rows stretched) (is_timely stretched)) (is_legal stretched)))
(assert (let ((a!1 (>= (costs_at_most_fails_at_x stretched (* (+ 1.0 growth) J)) 0.0))
      (a!2 (idle_in stretched
                    (costs_at_most_fails_at_x stretched (* (+ 1.0 growth) J)))))
  (=> a!1 (<= (f a!2) (* (+ 1.0 growth) J)))))
(assert (let ((a!1 (>= (costs_at_most_fails_at_x stretched (* (+ 1.0 growth) J)) 0.0))
      (a!2 (idle_in stretched
                    (costs_at_most_fails_at_x stretched (* (+ 1.0 growth) J)))))
(let ((a!3 (=> a!1 (<= (f a!2) (* (+ 1.0 growth) J)))))
(let ((a!4 (=> (costs_at_most stretched (* (+ 1.0 growth) J)) a!3))
      (a!5 (=> a!3 (costs_at_most stretched (* (+ 1.0 growth) J)))))
  (and a!4 a!5)))))
(assert (let ((a!1 (and (>= (meets_deadlines_fails_at_x stretched (+ 1.0 growth) 0.0)
                    0.0)
                (has_deadline (meets_deadlines_fails_at_v
                                stretched
                                (+ 1.0 growth)
                                0.0))))
      (a!2 (entry (idle_in stretched
                           (meets_deadlines_fails_at_x
                             stretched
                             (+ 1.0 growth)
                             0.0))
                  (meets_deadlines_fails_at_v stretched (+ 1.0 growth) 0.0)))
      (a!3 (* (+ 1.0 growth)
              (deadline (meets_deadlines_fails_at_v
                          stretched
                          (+ 1.0 growth)
                          0.0)))))
  (=> a!1 (<= a!2 (+ a!3 0.0)))))
(assert (let ((a!1 (and (>= (meets_deadlines_fails_at_x stretched (+ 1.0 growth) 0.0)
                    0.0)
                (has_deadline (meets_deadlines_fails_at_v
                                stretched
                                (+ 1.0 growth)
                                0.0))))
      (a!2 (entry (idle_in stretched
                           (meets_deadlines_fails_at_x
                             stretched
                             (+ 1.0 growth)
                             0.0))
                  (meets_deadlines_fails_at_v stretched (+ 1.0 growth) 0.0)))
      (a!3 (* (+ 1.0 growth)
              (deadline (meets_deadlines_fails_at_v
                          stretched
                          (+ 1.0 growth)
                          0.0)))))
(let ((a!4 (=> (meets_deadlines stretched (+ 1.0 growth) 0.0)
               (=> a!1 (<= a!2 (+ a!3 0.0)))))
      (a!5 (=> (=> a!1 (<= a!2 (+ a!3 0.0)))
               (meets_deadlines stretched (+ 1.0 growth) 0.0))))
  (and a!4 a!5))))
(assert (let ((a!1 (and (is_legal stretched)
                (costs_at_most stretched (* (+ 1.0 growth) J))
                (meets_deadlines stretched (+ 1.0 growth) 0.0))))
  (not a!1)))
(check-sat)

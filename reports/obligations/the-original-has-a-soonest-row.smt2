; the-original-has-a-soonest-row: expect unsat
(set-logic ALL)
(declare-fun t (Int) Real)
(declare-fun n () Int)
(declare-fun is_row (Int) Bool)
(declare-fun arrive (Int) Real)
(declare-fun chosen_the_original_first (Real Int) Int)
(declare-fun k () Int)
(declare-fun x () Real)
(declare-fun chosen_the_original_rival (Real Int Int) Int)
(declare-fun new_arrive (Int) Real)
(assert (let ((a!1 (and (is_row (- n 1)) (<= (t (- n 1)) (t n)))))
  (=> (is_row n) (and (>= n 0) (<= (arrive n) (t n)) (=> (> n 0) a!1)))))
(assert (let ((a!1 (<= x (new_arrive (chosen_the_original_first x (- k 1)))))
      (a!2 (chosen_the_original_rival
             x
             (- k 1)
             (chosen_the_original_first x (- k 1)))))
(let ((a!3 (< (arrive a!2) (arrive (chosen_the_original_first x (- k 1))))))
(let ((a!4 (not (and (is_row a!2) (<= x (new_arrive a!2)) (< a!2 (- k 1)) a!3))))
(let ((a!5 (and (is_row (chosen_the_original_first x (- k 1)))
                a!1
                (< (chosen_the_original_first x (- k 1)) (- k 1))
                a!4)))
(let ((a!6 (=> (and (is_row n) (<= x (new_arrive n)) (< n (- k 1))) a!5)))
  (=> (and (>= (- k 1) 0) (< (- k 1) k)) a!6)))))))
(assert (let ((a!1 (<= x (new_arrive (chosen_the_original_rival x k (- k 1)))))
      (a!3 (<= x (new_arrive (chosen_the_original_first x (- k 1)))))
      (a!4 (chosen_the_original_rival
             x
             (- k 1)
             (chosen_the_original_first x (- k 1)))))
(let ((a!2 (and (is_row (chosen_the_original_rival x k (- k 1)))
                a!1
                (< (chosen_the_original_rival x k (- k 1)) (- k 1))))
      (a!5 (< (arrive a!4) (arrive (chosen_the_original_first x (- k 1))))))
(let ((a!6 (not (and (is_row a!4) (<= x (new_arrive a!4)) (< a!4 (- k 1)) a!5))))
(let ((a!7 (and (is_row (chosen_the_original_first x (- k 1)))
                a!3
                (< (chosen_the_original_first x (- k 1)) (- k 1))
                a!6)))
  (=> (and (>= (- k 1) 0) (< (- k 1) k)) (=> a!2 a!7)))))))
(assert (let ((a!1 (<= x (new_arrive (chosen_the_original_rival x k (- k 1)))))
      (a!2 (< (arrive (chosen_the_original_rival x k (- k 1)))
              (arrive (chosen_the_original_first x (- k 1)))))
      (a!4 (chosen_the_original_rival
             x
             (- k 1)
             (chosen_the_original_first x (- k 1)))))
(let ((a!3 (and (is_row (chosen_the_original_rival x k (- k 1)))
                a!1
                (< (chosen_the_original_rival x k (- k 1)) (- k 1))
                a!2))
      (a!5 (< (arrive a!4) (arrive (chosen_the_original_first x (- k 1))))))
  (=> a!3 (and (is_row a!4) (<= x (new_arrive a!4)) (< a!4 (- k 1)) a!5)))))
(assert (let ((a!1 (is_row (chosen_the_original_rival
                     x
                     k
                     (chosen_the_original_first x (- k 1)))))
      (a!2 (new_arrive (chosen_the_original_rival
                         x
                         k
                         (chosen_the_original_first x (- k 1)))))
      (a!3 (< (chosen_the_original_rival
                x
                k
                (chosen_the_original_first x (- k 1)))
              (- k 1)))
      (a!4 (arrive (chosen_the_original_rival
                     x
                     k
                     (chosen_the_original_first x (- k 1)))))
      (a!6 (chosen_the_original_rival
             x
             (- k 1)
             (chosen_the_original_first x (- k 1)))))
(let ((a!5 (< a!4 (arrive (chosen_the_original_first x (- k 1)))))
      (a!7 (< (arrive a!6) (arrive (chosen_the_original_first x (- k 1))))))
  (=> (and a!1 (<= x a!2) a!3 a!5)
      (and (is_row a!6) (<= x (new_arrive a!6)) (< a!6 (- k 1)) a!7)))))
(assert (let ((a!1 (<= x (new_arrive (chosen_the_original_first x (- k 1)))))
      (a!2 (is_row (chosen_the_original_rival
                     x
                     k
                     (chosen_the_original_first x (- k 1)))))
      (a!3 (new_arrive (chosen_the_original_rival
                         x
                         k
                         (chosen_the_original_first x (- k 1)))))
      (a!4 (< (chosen_the_original_rival
                x
                k
                (chosen_the_original_first x (- k 1)))
              k))
      (a!5 (arrive (chosen_the_original_rival
                     x
                     k
                     (chosen_the_original_first x (- k 1)))))
      (a!8 (<= x
               (new_arrive (chosen_the_original_rival
                             x
                             k
                             (chosen_the_original_first x k)))))
      (a!9 (< (arrive (chosen_the_original_rival
                        x
                        k
                        (chosen_the_original_first x k)))
              (arrive (chosen_the_original_first x k)))))
(let ((a!6 (< a!5 (arrive (chosen_the_original_first x (- k 1)))))
      (a!10 (and (is_row (chosen_the_original_rival
                           x
                           k
                           (chosen_the_original_first x k)))
                 a!8
                 (< (chosen_the_original_rival
                      x
                      k
                      (chosen_the_original_first x k))
                    k)
                 a!9)))
(let ((a!7 (and (is_row (chosen_the_original_first x (- k 1)))
                a!1
                (< (chosen_the_original_first x (- k 1)) k)
                (not (and a!2 (<= x a!3) a!4 a!6))))
      (a!11 (and (is_row (chosen_the_original_first x k))
                 (<= x (new_arrive (chosen_the_original_first x k)))
                 (< (chosen_the_original_first x k) k)
                 (not a!10))))
  (=> a!7 a!11)))))
(assert (let ((a!1 (<= x (new_arrive (chosen_the_original_rival x k (- k 1)))))
      (a!2 (< (arrive (chosen_the_original_rival x k (- k 1))) (arrive (- k 1))))
      (a!5 (<= x
               (new_arrive (chosen_the_original_rival
                             x
                             k
                             (chosen_the_original_first x k)))))
      (a!6 (< (arrive (chosen_the_original_rival
                        x
                        k
                        (chosen_the_original_first x k)))
              (arrive (chosen_the_original_first x k)))))
(let ((a!3 (and (is_row (chosen_the_original_rival x k (- k 1)))
                a!1
                (< (chosen_the_original_rival x k (- k 1)) k)
                a!2))
      (a!7 (and (is_row (chosen_the_original_rival
                          x
                          k
                          (chosen_the_original_first x k)))
                a!5
                (< (chosen_the_original_rival
                     x
                     k
                     (chosen_the_original_first x k))
                   k)
                a!6)))
(let ((a!4 (and (is_row (- k 1))
                (<= x (new_arrive (- k 1)))
                (< (- k 1) k)
                (not a!3)))
      (a!8 (and (is_row (chosen_the_original_first x k))
                (<= x (new_arrive (chosen_the_original_first x k)))
                (< (chosen_the_original_first x k) k)
                (not a!7))))
  (=> a!4 a!8)))))
(assert (let ((a!1 (<= x
               (new_arrive (chosen_the_original_rival
                             x
                             k
                             (chosen_the_original_first x k)))))
      (a!2 (< (arrive (chosen_the_original_rival
                        x
                        k
                        (chosen_the_original_first x k)))
              (arrive (chosen_the_original_first x k)))))
(let ((a!3 (and (is_row (chosen_the_original_rival
                          x
                          k
                          (chosen_the_original_first x k)))
                a!1
                (< (chosen_the_original_rival
                     x
                     k
                     (chosen_the_original_first x k))
                   k)
                a!2)))
(let ((a!4 (and (is_row (chosen_the_original_first x k))
                (<= x (new_arrive (chosen_the_original_first x k)))
                (< (chosen_the_original_first x k) k)
                (not a!3))))
(let ((a!5 (=> (and (is_row n) (<= x (new_arrive n)) (< n k)) a!4)))
  (not a!5))))))
(check-sat)

; the-original-has-a-matching-arrival: expect unsat
(set-logic ALL)
(declare-fun arrive (Int) Real)
(declare-fun chosen_the_original_first (Real Int) Int)
(declare-fun n () Int)
(declare-fun rows_by (Real) Int)
(declare-fun x () Real)
(declare-fun chosen_the_original_rival (Real Int Int) Int)
(declare-fun new_arrive (Int) Real)
(declare-fun is_row (Int) Bool)
(declare-fun p () Int)
(assert (let ((a!1 (ite (>= (rows_by (arrive n)) (+ n 1)) (rows_by (arrive n)) (+ n 1))))
(let ((a!2 (<= x
               (new_arrive (chosen_the_original_rival
                             x
                             a!1
                             (chosen_the_original_first x a!1)))))
      (a!3 (< (arrive (chosen_the_original_rival
                        x
                        a!1
                        (chosen_the_original_first x a!1)))
              (arrive (chosen_the_original_first x a!1)))))
(let ((a!4 (and (is_row (chosen_the_original_rival
                          x
                          a!1
                          (chosen_the_original_first x a!1)))
                a!2
                (< (chosen_the_original_rival
                     x
                     a!1
                     (chosen_the_original_first x a!1))
                   a!1)
                a!3)))
(let ((a!5 (and (is_row (chosen_the_original_first x a!1))
                (<= x (new_arrive (chosen_the_original_first x a!1)))
                (< (chosen_the_original_first x a!1) a!1)
                (not a!4))))
  (=> (and (is_row n) (<= x (new_arrive n)) (< n a!1)) a!5))))))
(assert (let ((a!1 (ite (>= (rows_by (arrive n)) (+ n 1)) (rows_by (arrive n)) (+ n 1))))
(let ((a!2 (and (is_row n)
                (<= x (new_arrive n))
                (< n a!1)
                (< (arrive n) (arrive (chosen_the_original_first x a!1)))))
      (a!3 (<= x
               (new_arrive (chosen_the_original_rival
                             x
                             a!1
                             (chosen_the_original_first x a!1)))))
      (a!4 (< (arrive (chosen_the_original_rival
                        x
                        a!1
                        (chosen_the_original_first x a!1)))
              (arrive (chosen_the_original_first x a!1)))))
(let ((a!5 (and (is_row (chosen_the_original_rival
                          x
                          a!1
                          (chosen_the_original_first x a!1)))
                a!3
                (< (chosen_the_original_rival
                     x
                     a!1
                     (chosen_the_original_first x a!1))
                   a!1)
                a!4)))
  (=> a!2 a!5)))))
(assert (let ((a!1 (ite (>= (rows_by (arrive n)) (+ n 1)) (rows_by (arrive n)) (+ n 1))))
(let ((a!2 (and (is_row p)
                (<= x (new_arrive p))
                (< p a!1)
                (< (arrive p) (arrive (chosen_the_original_first x a!1)))))
      (a!3 (<= x
               (new_arrive (chosen_the_original_rival
                             x
                             a!1
                             (chosen_the_original_first x a!1)))))
      (a!4 (< (arrive (chosen_the_original_rival
                        x
                        a!1
                        (chosen_the_original_first x a!1)))
              (arrive (chosen_the_original_first x a!1)))))
(let ((a!5 (and (is_row (chosen_the_original_rival
                          x
                          a!1
                          (chosen_the_original_first x a!1)))
                a!3
                (< (chosen_the_original_rival
                     x
                     a!1
                     (chosen_the_original_first x a!1))
                   a!1)
                a!4)))
  (=> a!2 a!5)))))
(assert (=> (and (is_row p) (< (arrive p) (arrive n))) (< p (rows_by (arrive n)))))
(assert (let ((a!1 (ite (>= (rows_by (arrive n)) (+ n 1)) (rows_by (arrive n)) (+ n 1))))
(let ((a!2 (=> (and (is_row p) (<= x (new_arrive p)))
               (<= (arrive (chosen_the_original_first x a!1)) (arrive p)))))
(let ((a!3 (and (is_row (chosen_the_original_first x a!1))
                (<= x (new_arrive (chosen_the_original_first x a!1)))
                a!2)))
(let ((a!4 (=> (and (is_row n) (<= x (new_arrive n))) a!3)))
  (not a!4))))))
(check-sat)

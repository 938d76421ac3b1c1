; stretched-has-a-matching-arrival: expect unsat
(set-logic ALL)
(declare-fun arrive (Int) Real)
(declare-fun chosen_stretched_first (Real Int) Int)
(declare-fun n () Int)
(declare-fun rows_by (Real) Int)
(declare-fun x () Real)
(declare-fun chosen_stretched_rival (Real Int Int) Int)
(declare-fun growth () Real)
(declare-fun is_row (Int) Bool)
(declare-fun p () Int)
(assert (let ((a!1 (<= x (+ (arrive n) (* growth (arrive n)))))
      (a!2 (ite (>= (rows_by (arrive n)) (+ n 1)) (rows_by (arrive n)) (+ n 1))))
(let ((a!3 (+ (arrive (chosen_stretched_first x a!2))
              (* growth (arrive (chosen_stretched_first x a!2)))))
      (a!4 (* growth
              (arrive (chosen_stretched_rival
                        x
                        a!2
                        (chosen_stretched_first x a!2)))))
      (a!6 (< (arrive (chosen_stretched_rival
                        x
                        a!2
                        (chosen_stretched_first x a!2)))
              (arrive (chosen_stretched_first x a!2)))))
(let ((a!5 (+ (arrive (chosen_stretched_rival
                        x
                        a!2
                        (chosen_stretched_first x a!2)))
              a!4)))
(let ((a!7 (and (is_row (chosen_stretched_rival
                          x
                          a!2
                          (chosen_stretched_first x a!2)))
                (<= x a!5)
                (< (chosen_stretched_rival x a!2 (chosen_stretched_first x a!2))
                   a!2)
                a!6)))
  (=> (and (is_row n) a!1 (< n a!2))
      (and (is_row (chosen_stretched_first x a!2))
           (<= x a!3)
           (< (chosen_stretched_first x a!2) a!2)
           (not a!7))))))))
(assert (let ((a!1 (<= x (+ (arrive n) (* growth (arrive n)))))
      (a!2 (ite (>= (rows_by (arrive n)) (+ n 1)) (rows_by (arrive n)) (+ n 1))))
(let ((a!3 (and (is_row n)
                a!1
                (< n a!2)
                (< (arrive n) (arrive (chosen_stretched_first x a!2)))))
      (a!4 (* growth
              (arrive (chosen_stretched_rival
                        x
                        a!2
                        (chosen_stretched_first x a!2)))))
      (a!6 (< (arrive (chosen_stretched_rival
                        x
                        a!2
                        (chosen_stretched_first x a!2)))
              (arrive (chosen_stretched_first x a!2)))))
(let ((a!5 (+ (arrive (chosen_stretched_rival
                        x
                        a!2
                        (chosen_stretched_first x a!2)))
              a!4)))
(let ((a!7 (and (is_row (chosen_stretched_rival
                          x
                          a!2
                          (chosen_stretched_first x a!2)))
                (<= x a!5)
                (< (chosen_stretched_rival x a!2 (chosen_stretched_first x a!2))
                   a!2)
                a!6)))
  (=> a!3 a!7))))))
(assert (let ((a!1 (<= x (+ (arrive p) (* growth (arrive p)))))
      (a!2 (ite (>= (rows_by (arrive n)) (+ n 1)) (rows_by (arrive n)) (+ n 1))))
(let ((a!3 (and (is_row p)
                a!1
                (< p a!2)
                (< (arrive p) (arrive (chosen_stretched_first x a!2)))))
      (a!4 (* growth
              (arrive (chosen_stretched_rival
                        x
                        a!2
                        (chosen_stretched_first x a!2)))))
      (a!6 (< (arrive (chosen_stretched_rival
                        x
                        a!2
                        (chosen_stretched_first x a!2)))
              (arrive (chosen_stretched_first x a!2)))))
(let ((a!5 (+ (arrive (chosen_stretched_rival
                        x
                        a!2
                        (chosen_stretched_first x a!2)))
              a!4)))
(let ((a!7 (and (is_row (chosen_stretched_rival
                          x
                          a!2
                          (chosen_stretched_first x a!2)))
                (<= x a!5)
                (< (chosen_stretched_rival x a!2 (chosen_stretched_first x a!2))
                   a!2)
                a!6)))
  (=> a!3 a!7))))))
(assert (=> (and (is_row p) (< (arrive p) (arrive n))) (< p (rows_by (arrive n)))))
(assert (let ((a!1 (<= x (+ (arrive n) (* growth (arrive n)))))
      (a!2 (ite (>= (rows_by (arrive n)) (+ n 1)) (rows_by (arrive n)) (+ n 1)))
      (a!4 (<= x (+ (arrive p) (* growth (arrive p))))))
(let ((a!3 (+ (arrive (chosen_stretched_first x a!2))
              (* growth (arrive (chosen_stretched_first x a!2)))))
      (a!5 (=> (and (is_row p) a!4)
               (<= (arrive (chosen_stretched_first x a!2)) (arrive p)))))
(let ((a!6 (=> (and (is_row n) a!1)
               (and (is_row (chosen_stretched_first x a!2)) (<= x a!3) a!5))))
  (not a!6)))))
(check-sat)

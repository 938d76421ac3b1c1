; zones-a-wider-zone-is-as-good: expect unsat
(set-logic ALL)
(declare-sort Zone 0)
(declare-sort Node 0)
(declare-sort Agent 0)
(declare-fun fits (Zone Int) Bool)
(declare-fun k () Int)
(declare-fun wider () Zone)
(declare-fun fits_fails_at_v (Zone Int) Node)
(declare-fun place_in (Zone Agent) Node)
(declare-fun who (Int) Agent)
(declare-fun last_stop (Int Node) Int)
(declare-fun never_ends (Int) Bool)
(declare-fun is_unnamed (Zone Node) Bool)
(declare-fun limit (Zone Node Agent) Real)
(declare-fun fits_fails_at_n (Zone Int) Int)
(declare-fun came (Int) Real)
(declare-fun trip (Node Node) Real)
(declare-fun on (Int) Node)
(declare-fun window_of (Node) Real)
(declare-fun left (Int) Real)
(declare-fun has_limit (Zone Node Agent) Bool)
(declare-fun first_stop (Agent) Int)
(declare-fun opening () Real)
(declare-fun is_stop (Int) Bool)
(declare-fun zone () Zone)
(declare-fun is_unnamed_fails_at_a (Zone Node) Agent)
(declare-fun lies_within (Zone Zone) Bool)
(declare-fun lies_within_fails_at_a (Zone Zone) Agent)
(declare-fun lies_within_fails_at_v (Zone Zone) Node)
(declare-fun keeps_windows () Bool)
(assert (let ((a!1 (is_stop (first_stop (who (fits_fails_at_n wider k)))))
      (a!2 (who (first_stop (who (fits_fails_at_n wider k)))))
      (a!3 (never_ends (first_stop (who (fits_fails_at_n wider k)))))
      (a!4 (left (first_stop (who (fits_fails_at_n wider k)))))
      (a!5 (> (fits_fails_at_n wider k)
              (first_stop (who (fits_fails_at_n wider k)))))
      (a!7 (not (never_ends (last_stop k (fits_fails_at_v wider k)))))
      (a!8 (trip (place_in wider (who (fits_fails_at_n wider k)))
                 (on (fits_fails_at_n wider k))))
      (a!11 (and (not (is_unnamed wider (fits_fails_at_v wider k)))
                 (never_ends (last_stop k (fits_fails_at_v wider k)))))
      (a!12 (place_in wider (who (last_stop k (fits_fails_at_v wider k))))))
(let ((a!6 (and (is_stop (fits_fails_at_n wider k))
                (>= (fits_fails_at_n wider k) k)
                a!1
                (= a!2 (who (fits_fails_at_n wider k)))
                (or a!3 (>= a!4 opening))
                a!5
                (has_limit wider
                           (fits_fails_at_v wider k)
                           (who (fits_fails_at_n wider k)))))
      (a!9 (+ (left (last_stop k (fits_fails_at_v wider k)))
              (window_of (fits_fails_at_v wider k))
              a!8)))
(let ((a!10 (<= (- a!9 (came (fits_fails_at_n wider k)))
                (limit wider
                       (fits_fails_at_v wider k)
                       (who (fits_fails_at_n wider k))))))
(let ((a!13 (and (=> a!6 (and a!7 a!10))
                 (=> a!11 (= a!12 (fits_fails_at_v wider k))))))
  (and (=> (fits wider k) a!13) (=> a!13 (fits wider k))))))))
(assert (let ((a!1 (is_stop (first_stop (who (fits_fails_at_n wider k)))))
      (a!2 (who (first_stop (who (fits_fails_at_n wider k)))))
      (a!3 (never_ends (first_stop (who (fits_fails_at_n wider k)))))
      (a!4 (left (first_stop (who (fits_fails_at_n wider k)))))
      (a!5 (> (fits_fails_at_n wider k)
              (first_stop (who (fits_fails_at_n wider k)))))
      (a!7 (not (never_ends (last_stop k (fits_fails_at_v wider k)))))
      (a!8 (trip (place_in zone (who (fits_fails_at_n wider k)))
                 (on (fits_fails_at_n wider k))))
      (a!11 (and (not (is_unnamed zone (fits_fails_at_v wider k)))
                 (never_ends (last_stop k (fits_fails_at_v wider k)))))
      (a!12 (place_in zone (who (last_stop k (fits_fails_at_v wider k)))))
      (a!14 (is_stop (first_stop (who (fits_fails_at_n zone k)))))
      (a!15 (who (first_stop (who (fits_fails_at_n zone k)))))
      (a!16 (never_ends (first_stop (who (fits_fails_at_n zone k)))))
      (a!17 (left (first_stop (who (fits_fails_at_n zone k)))))
      (a!18 (> (fits_fails_at_n zone k)
               (first_stop (who (fits_fails_at_n zone k)))))
      (a!20 (not (never_ends (last_stop k (fits_fails_at_v zone k)))))
      (a!21 (trip (place_in zone (who (fits_fails_at_n zone k)))
                  (on (fits_fails_at_n zone k))))
      (a!24 (and (not (is_unnamed zone (fits_fails_at_v zone k)))
                 (never_ends (last_stop k (fits_fails_at_v zone k)))))
      (a!25 (place_in zone (who (last_stop k (fits_fails_at_v zone k))))))
(let ((a!6 (and (is_stop (fits_fails_at_n wider k))
                (>= (fits_fails_at_n wider k) k)
                a!1
                (= a!2 (who (fits_fails_at_n wider k)))
                (or a!3 (>= a!4 opening))
                a!5
                (has_limit zone
                           (fits_fails_at_v wider k)
                           (who (fits_fails_at_n wider k)))))
      (a!9 (+ (left (last_stop k (fits_fails_at_v wider k)))
              (window_of (fits_fails_at_v wider k))
              a!8))
      (a!19 (and (is_stop (fits_fails_at_n zone k))
                 (>= (fits_fails_at_n zone k) k)
                 a!14
                 (= a!15 (who (fits_fails_at_n zone k)))
                 (or a!16 (>= a!17 opening))
                 a!18
                 (has_limit zone
                            (fits_fails_at_v zone k)
                            (who (fits_fails_at_n zone k)))))
      (a!22 (+ (left (last_stop k (fits_fails_at_v zone k)))
               (window_of (fits_fails_at_v zone k))
               a!21)))
(let ((a!10 (<= (- a!9 (came (fits_fails_at_n wider k)))
                (limit zone
                       (fits_fails_at_v wider k)
                       (who (fits_fails_at_n wider k)))))
      (a!23 (<= (- a!22 (came (fits_fails_at_n zone k)))
                (limit zone
                       (fits_fails_at_v zone k)
                       (who (fits_fails_at_n zone k))))))
(let ((a!13 (and (=> a!6 (and a!7 a!10))
                 (=> a!11 (= a!12 (fits_fails_at_v wider k)))))
      (a!26 (and (=> a!19 (and a!20 a!23))
                 (=> a!24 (= a!25 (fits_fails_at_v zone k))))))
  (and (=> (fits zone k) a!13) (=> a!26 (fits zone k))))))))
(assert (let ((a!1 (not (has_limit wider
                           (fits_fails_at_v wider k)
                           (is_unnamed_fails_at_a
                             wider
                             (fits_fails_at_v wider k))))))
  (and (=> (is_unnamed wider (fits_fails_at_v wider k)) a!1)
       (=> a!1 (is_unnamed wider (fits_fails_at_v wider k))))))
(assert (let ((a!1 (not (has_limit zone
                           (fits_fails_at_v wider k)
                           (is_unnamed_fails_at_a
                             wider
                             (fits_fails_at_v wider k)))))
      (a!2 (not (has_limit zone
                           (fits_fails_at_v wider k)
                           (is_unnamed_fails_at_a
                             zone
                             (fits_fails_at_v wider k))))))
  (and (=> (is_unnamed zone (fits_fails_at_v wider k)) a!1)
       (=> a!2 (is_unnamed zone (fits_fails_at_v wider k))))))
(assert (let ((a!1 (= (place_in zone (who (fits_fails_at_n wider k)))
              (place_in wider (who (fits_fails_at_n wider k)))))
      (a!2 (<= (limit zone
                      (fits_fails_at_v wider k)
                      (who (fits_fails_at_n wider k)))
               (limit wider
                      (fits_fails_at_v wider k)
                      (who (fits_fails_at_n wider k)))))
      (a!5 (and (has_limit zone
                           (lies_within_fails_at_v zone wider)
                           (lies_within_fails_at_a zone wider))
                (<= (limit zone
                           (lies_within_fails_at_v zone wider)
                           (lies_within_fails_at_a zone wider))
                    (limit wider
                           (lies_within_fails_at_v zone wider)
                           (lies_within_fails_at_a zone wider))))))
(let ((a!3 (and (has_limit zone
                           (fits_fails_at_v wider k)
                           (who (fits_fails_at_n wider k)))
                a!2))
      (a!6 (and (= (place_in zone (lies_within_fails_at_a zone wider))
                   (place_in wider (lies_within_fails_at_a zone wider)))
                (=> (has_limit wider
                               (lies_within_fails_at_v zone wider)
                               (lies_within_fails_at_a zone wider))
                    a!5))))
(let ((a!4 (=> (has_limit wider
                          (fits_fails_at_v wider k)
                          (who (fits_fails_at_n wider k)))
               a!3)))
  (and (=> (lies_within zone wider) (and a!1 a!4))
       (=> a!6 (lies_within zone wider)))))))
(assert (let ((a!1 (= (place_in zone
                        (is_unnamed_fails_at_a wider (fits_fails_at_v wider k)))
              (place_in wider
                        (is_unnamed_fails_at_a wider (fits_fails_at_v wider k)))))
      (a!2 (<= (limit zone
                      (fits_fails_at_v wider k)
                      (is_unnamed_fails_at_a wider (fits_fails_at_v wider k)))
               (limit wider
                      (fits_fails_at_v wider k)
                      (is_unnamed_fails_at_a wider (fits_fails_at_v wider k)))))
      (a!5 (and (has_limit zone
                           (lies_within_fails_at_v zone wider)
                           (lies_within_fails_at_a zone wider))
                (<= (limit zone
                           (lies_within_fails_at_v zone wider)
                           (lies_within_fails_at_a zone wider))
                    (limit wider
                           (lies_within_fails_at_v zone wider)
                           (lies_within_fails_at_a zone wider))))))
(let ((a!3 (and (has_limit zone
                           (fits_fails_at_v wider k)
                           (is_unnamed_fails_at_a
                             wider
                             (fits_fails_at_v wider k)))
                a!2))
      (a!6 (and (= (place_in zone (lies_within_fails_at_a zone wider))
                   (place_in wider (lies_within_fails_at_a zone wider)))
                (=> (has_limit wider
                               (lies_within_fails_at_v zone wider)
                               (lies_within_fails_at_a zone wider))
                    a!5))))
(let ((a!4 (=> (has_limit wider
                          (fits_fails_at_v wider k)
                          (is_unnamed_fails_at_a
                            wider
                            (fits_fails_at_v wider k)))
               a!3)))
  (and (=> (lies_within zone wider) (and a!1 a!4))
       (=> a!6 (lies_within zone wider)))))))
(assert (let ((a!1 (place_in zone (who (last_stop k (fits_fails_at_v wider k)))))
      (a!2 (place_in wider (who (last_stop k (fits_fails_at_v wider k)))))
      (a!3 (has_limit wider
                      (fits_fails_at_v wider k)
                      (who (last_stop k (fits_fails_at_v wider k)))))
      (a!4 (has_limit zone
                      (fits_fails_at_v wider k)
                      (who (last_stop k (fits_fails_at_v wider k)))))
      (a!5 (limit zone
                  (fits_fails_at_v wider k)
                  (who (last_stop k (fits_fails_at_v wider k)))))
      (a!6 (limit wider
                  (fits_fails_at_v wider k)
                  (who (last_stop k (fits_fails_at_v wider k)))))
      (a!8 (and (has_limit zone
                           (lies_within_fails_at_v zone wider)
                           (lies_within_fails_at_a zone wider))
                (<= (limit zone
                           (lies_within_fails_at_v zone wider)
                           (lies_within_fails_at_a zone wider))
                    (limit wider
                           (lies_within_fails_at_v zone wider)
                           (lies_within_fails_at_a zone wider))))))
(let ((a!7 (and (= a!1 a!2) (=> a!3 (and a!4 (<= a!5 a!6)))))
      (a!9 (and (= (place_in zone (lies_within_fails_at_a zone wider))
                   (place_in wider (lies_within_fails_at_a zone wider)))
                (=> (has_limit wider
                               (lies_within_fails_at_v zone wider)
                               (lies_within_fails_at_a zone wider))
                    a!8))))
  (and (=> (lies_within zone wider) a!7) (=> a!9 (lies_within zone wider))))))
(assert (let ((a!1 (=> keeps_windows
               (=> (and (fits zone k) (lies_within zone wider)) (fits wider k)))))
  (not a!1)))
(check-sat)

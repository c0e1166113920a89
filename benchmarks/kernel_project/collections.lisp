(defn score (items factor)
  (->> items
       (array/map (lambda (x) (* x factor)))
       (array/filter (lambda (x) (= (mod x 3) 0)))
       (array/fold (lambda (sum x) (+ sum x)))))

(defn run ()
  (let ((items (range 1000)))
    (array/fold #'+ (array/map (lambda (factor) (score items factor)) (range 1 13)) 0)))

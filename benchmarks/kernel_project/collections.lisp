(defn score ((items (Array Int)) (factor Int))
  (->> items
       (array/map (lambda (x) (* x factor)))
       (array/filter (lambda (x) (= (mod x 3) 0)))
       (array/fold (lambda (sum x) (+ sum x)))))

(defn run ((items (Array Int)))
  (array/fold #'+ (array/map (lambda (factor) (score items factor)) (range 1 13)) 0))

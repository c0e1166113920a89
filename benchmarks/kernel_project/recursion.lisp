(defn fib ((n Int))
  (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))

(defn run (_items) (fib 20))

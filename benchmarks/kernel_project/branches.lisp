(defn classify ((x Int) (y Int))
  (cond ((and (> x 50) (< y 20)) 1)
        ((or (= x y) (= (mod x 7) 0)) 2)
        ((and (<= 10 x 40) (or (< y 5) (> y 90))) 3)
        ((not (or (< x y) (> y 60))) 4)
        (#t 5)))

(defn run (_items)
  (let ((sum 0))
    (for x 100
      (for y 100
        (update sum (+ (classify (mod x 100) (mod y 100))))))
    sum))

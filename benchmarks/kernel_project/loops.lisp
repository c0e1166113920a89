(defn total ((items (Array Int)))
  (let ((sum 0))
    (for item items (update sum (+ item)))
    sum))

(defn smooth! ((items (Array Int)))
  (let ((i 1))
    (while (< i (len items))
      (set (elt items i) (/ (+ (elt items i) (elt items (- i 1))) 2))
      (update i (+ 1)))))

(defn run ((items (Array Int)))
  (let ((result 0))
    (for _ 10
      (smooth! items)
      (for i (len items) (update (elt items i) (+ i)))
      (update result (+ (total items))))
    result))

;; The compiler turns a direct call of most of these into an operator. So a body here that seems to call itself
;; does not: it is the function for `#'+`, and for calls with too many operands to write out.

(defn sys/start (operands empty) (if operands (operands:pop-front) empty))

(defn + (&arr operands) (let ((sum (sys/start operands 0))) (for x operands (update sum (+ x))) sum))
(defn * (&arr operands) (let ((product (sys/start operands 1))) (for x operands (update product (* x))) product))
(defn - (first &arr others) (if others (progn (for x others (update first (- x))) first) (- first)))
(defn / (first &arr others) (if others (progn (for x others (update first (/ x))) first) (/ first)))
(defn mod (x y) (mod x y))

(defn min (&arr numbers) (let ((least (sys/start numbers INF))) (for x numbers (update least (min x))) least))
(defn max (&arr numbers) (let ((most (sys/start numbers (- INF)))) (for x numbers (update most (max x))) most))

(defn gcd (&arr numbers)
  (let ((divisor 0))
    (for n numbers
      (while (/= n 0)
        (let ((remainder (mod divisor n)))
          (set divisor n)
          (set n remainder))))
    (if (< divisor 0) (- divisor) divisor)))

(defn lcm (&arr numbers)
  (let ((multiple 1))
    (for n numbers
      (when (= n 0) (return 0))
      (update multiple (* (/ n (gcd multiple n)))))
    (if (< multiple 0) (- multiple) multiple)))

(defn bit-and (&arr masks) (let ((bits -1)) (for mask masks (update bits (bit-and mask))) bits))
(defn bit-or (&arr masks) (let ((bits 0)) (for mask masks (update bits (bit-or mask))) bits))
(defn bit-xor (&arr masks) (let ((bits 0)) (for mask masks (update bits (bit-xor mask))) bits))
(defn bit-not (bits) (bit-not bits))
(defn shift-left (bits count) (shift-left bits count))
(defn shift-right (bits count) (shift-right bits count))

(defn = (first &arr others) (for x others (unless (= first x) (return #f)) (set first x)) #t)
(defn < (first &arr others) (for x others (unless (< first x) (return #f)) (set first x)) #t)
(defn <= (first &arr others) (for x others (unless (<= first x) (return #f)) (set first x)) #t)
(defn > (first &arr others) (for x others (unless (> first x) (return #f)) (set first x)) #t)
(defn >= (first &arr others) (for x others (unless (>= first x) (return #f)) (set first x)) #t)

(defn /= (first &arr others)
  (let ((seen [first]))
    (for x others
      (for earlier seen
        (when (= earlier x) (return #f)))
      (seen:append x))
    #t))

(defn equal? (first &arr others)
  (for x others
    (unless (sys/same-content? first x) (return #f))
    (set first x))
  #t)

(defn sys/same-content? (a b)
  (while (and (is-instance-valid a) (is-instance-valid b) (instance? a Cons) (instance? b Cons))
    (unless (sys/same-content? a:car b:car) (return #f))
    (set a a:cdr)
    (set b b:cdr))
  (let ((kind (sys/kind a)))
    (cond ((/= kind (sys/kind b)) #f)
          ((and (/= kind TYPE_ARRAY) (/= kind TYPE_DICTIONARY)) (= a b))
          ((/= (a:size) (b:size)) #f)
          ((= kind TYPE_ARRAY)
           (for i (a:size)
             (unless (sys/same-content? (elt a i) (elt b i)) (return #f)))
           #t)
          (#t
           (for key a
             (unless (and (member? key b) (sys/same-content? (elt a key) (elt b key))) (return #f)))
           #t))))

(defn not (x) (not x))
(defn bool (x) (bool x))
(defn format (template &arr values) (mod template values))

(defn vector (x y &opt z) (if (= z nil) (vector x y) (vector x y z)))

(defn vector/map (f first &arr others)
  (others:push-front first)
  (let ((axes []))
    (for axis (if (instance? first Vector3) 3 2)
      (axes:append (sys/call f (array/map (lambda (v) (elt v axis)) others))))
    (if (instance? first Vector3)
        (vector (elt axes 0) (elt axes 1) (elt axes 2))
        (vector (elt axes 0) (elt axes 1)))))

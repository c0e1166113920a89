;; The compiler turns a direct call of most of these into an operator. So a body here that seems to call itself
;; does not: it is the function for `#'+`, and for calls with too many operands to write out.

(defn sys/start (operands empty) (if operands (operands:pop-front) empty))

;; The sum, or 0 of nothing. It also joins strings, and arrays.
(defn + (&arr operands) (let ((sum (sys/start operands 0))) (for x operands (update sum (+ x))) sum))

;; The product, or 1 of nothing.
(defn * (&arr operands) (let ((product (sys/start operands 1))) (for x operands (update product (* x))) product))

;; The first minus the others. Of one argument, its negative.
(defn - (first &arr others) (if others (progn (for x others (update first (- x))) first) (- first)))

;; The first divided by the others; integers give an integer. Of one argument, 1 divided by it.
(defn / (first &arr others) (if others (progn (for x others (update first (/ x))) first) (/ first)))

;; The remainder of two integers, with the sign of `x`. `fmod` takes floats.
(defn mod (x y) (mod x y))

;; One more than `n`.
(defn 1+ (n) (+ n 1))

;; One less than `n`.
(defn 1- (n) (- n 1))

;; `x` to the power of `y`. Integers give an integer.
(defn ** (x y) (if (and (instance? x Int) (instance? y Int)) (int (pow x y)) (pow x y)))

;; The least of the numbers, or `INF` of none.
(defn min (&arr numbers) (let ((least (sys/start numbers INF))) (for x numbers (update least (min x))) least))

;; The greatest of the numbers, or the negative of `INF` of none.
(defn max (&arr numbers) (let ((most (sys/start numbers (- INF)))) (for x numbers (update most (max x))) most))

;; The greatest common divisor.
(defn gcd (&arr numbers)
  (let ((divisor 0))
    (for n numbers
      (while (/= n 0)
        (let ((remainder (mod divisor n)))
          (set divisor n)
          (set n remainder))))
    (if (< divisor 0) (- divisor) divisor)))

;; The least common multiple.
(defn lcm (&arr numbers)
  (let ((multiple 1))
    (for n numbers
      (when (= n 0) (return 0))
      (update multiple (* (/ n (gcd multiple n)))))
    (if (< multiple 0) (- multiple) multiple)))

;; The bits that all the integers have: GDScript's `&`.
(defn bit-and (&arr masks) (let ((bits -1)) (for mask masks (update bits (bit-and mask))) bits))

;; The bits that any of the integers has: GDScript's `|`.
(defn bit-or (&arr masks) (let ((bits 0)) (for mask masks (update bits (bit-or mask))) bits))

;; The bits that an odd number of the integers have: GDScript's `^`.
(defn bit-xor (&arr masks) (let ((bits 0)) (for mask masks (update bits (bit-xor mask))) bits))

;; The integer with each bit turned over: GDScript's `~`.
(defn bit-not (bits) (bit-not bits))

;; GDScript's `bits << count`.
(defn shift-left (bits count) (shift-left bits count))

;; GDScript's `bits >> count`.
(defn shift-right (bits count) (shift-right bits count))

;; Whether all are equal by the engine's `==`, which compares pairs by identity and fails on unrelated types.
;; `equal?` takes any values.
(defn = (first &arr others) (for x others (unless (= first x) (return #f)) (set first x)) #t)

;; Whether each is less than the next.
(defn < (first &arr others) (for x others (unless (< first x) (return #f)) (set first x)) #t)

;; Whether each is at most the next.
(defn <= (first &arr others) (for x others (unless (<= first x) (return #f)) (set first x)) #t)

;; Whether each is greater than the next.
(defn > (first &arr others) (for x others (unless (> first x) (return #f)) (set first x)) #t)

;; Whether each is at least the next.
(defn >= (first &arr others) (for x others (unless (>= first x) (return #f)) (set first x)) #t)

;; Whether no two are equal.
(defn /= (first &arr others)
  (let ((seen [first]))
    (for x others
      (for earlier seen
        (when (= earlier x) (return #f)))
      (seen:append x))
    #t))

;; Whether all have equal contents, through lists, arrays and dictionaries. It takes values of any types.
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

;; `#t` for a false value, and `#f` for a true one.
(defn not (x) (not x))

;; `#t` for a true value, and `#f` for a false one.
(defn bool (x) (bool x))

;; The template with the values in place of its `%s`, `%d` and the like: GDScript's `template % values`.
(defn format (template &arr values) (mod template values))

;; A `Vector2`, or with `z` a `Vector3`: what `V{...}` gives.
(defn vector (x y &opt z) (if (= z nil) (vector x y) (vector x y z)))

;; A vector of the results of `f` for each axis. `f` takes that axis of each of the vectors.
(defn vector/map (f first &arr others)
  (others:push-front first)
  (let ((axes []))
    (for axis (if (instance? first Vector3) 3 2)
      (axes:append (sys/call f (array/map (lambda (v) (elt v axis)) others))))
    (if (instance? first Vector3)
        (vector (elt axes 0) (elt axes 1) (elt axes 2))
        (vector (elt axes 0) (elt axes 1)))))

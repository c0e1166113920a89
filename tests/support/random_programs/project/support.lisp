;; What every random program imports.

(deflazy trace-log [])
(defn note (n) (trace-log:append n) n)
(defn digest (numbers) (let ((sum 0)) (for n numbers (set sum (+ (* sum 7) n 1))) sum))
(defn twice (f n) (funcall f (funcall f n)))
(defenum Mode IDLE BUSY (DONE 5))
(defmacro bump! (place amount)
  (let ((held (gensym))) `(let ((,held ,amount)) (set ,place (+ ,place ,held)))))

;; Stands between the steps of a chain. The evaluator gets a call in its place, which keeps them apart.
(defmacro fusible (step) step)

(defclass Bus () (defsignal rang (n)))

;; A tick gives its own number, so a wait that is left out or made twice changes the result.
(defobject clock ()
  (defsignal tick (number))
  (defsignal ended)
  (defvar result))

(defn pause (n) (note (await clock:tick)) n)

;; For a caller that does not wait.
(defn later (n) (await clock:ended) (note n))

(defn begin () (trace-log:clear) (set clock:result ()))
(defn finish (value) (set clock:result (str value ":")) ())

(defn report ()
  (for passed 5000
    (when clock:result (break))
    (clock:emit-signal "tick" (+ passed 1)))
  (clock:emit-signal "ended")
  (let ((text (or clock:result "it never finished:")))
    (for n trace-log (set text (str text " " n)))
    (print text))
  ;; What a faulty program left waiting must not go on during the next one.
  (for _ 100 (clock:emit-signal "tick" 0)))

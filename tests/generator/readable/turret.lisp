(defenum Mode IDLE AIMING (BROKEN 9))
(defconst RANGE 120.0)

(defmacro every (seconds clock &rest body)
  `(when (>= ,clock ,seconds)
     (update ,clock (- ,seconds))
     ,.body))

(defn threat (distance health)
  (cond ((<= health 0) 0)
        ((and (< distance RANGE) (> health 50)) 2)
        (#t 1)))

(defn make-counter ()
  (let ((count 0))
    (lambda () (update count (+ 1)))))

(defclass Turret (Node2D) main
  (defsignal fired (target))
  (defvar reload-time 0.5 (export float 0 2))
  (defvar mode Mode:IDLE)
  (defvar clock 0.0)
  (defvar targets [])

  (defn (get broken?) () (= @mode Mode:BROKEN))

  (defn _process (delta)
    (unless @broken?
      (update @clock (+ delta))
      (every @reload-time @clock (@fire))))

  (defn in-range ()
    (array/filter (lambda (target) (< (@position:distance-to target:position) RANGE)) @targets))

  (defn fire ()
    (for target (@in-range)
      (set @rotation ((- target:position @position):angle))
      (@emit-signal "fired" target)
      (set @mode Mode:AIMING))))

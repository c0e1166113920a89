(defclass Guard ()
  (defvar state 'idle)
  (defvar attacks 0 (type Int))

  (defn step ((tick Int))
    (cond ((= @state 'idle) (when (= (mod tick 3) 0) (set @state 'patrol)))
          ((= @state 'patrol) (set @state (if (= (mod tick 2) 0) 'chase 'idle)))
          ((= @state 'chase) (set @state 'attack))
          ((= @state 'attack) (update @attacks (+ 1)) (set @state 'idle)))))

(defn next-light (light)
  (match light
    ('red 'green)
    ('green 'amber)
    (_ 'red)))

(defn run (_items)
  (let ((guard (Guard:new)) (light 'red) (greens 0))
    (for tick 6000
      (guard:step tick)
      (set light (next-light light))
      (when (= light 'green) (update greens (+ 1))))
    (+ guard:attacks greens)))

(defclass Enemy (CharacterBody2D) main
  (defsignal died (points))
  (defvar health 3)

  (defn _physics-process (delta)
    (update @position:x (+ (* 20 delta))))

  (defn hurt (amount)
    (update @health (- amount))
    (let ((tween (@create-tween)))
      (tween:tween-property $Look "modulate:a" 0.5 0.1))
    (when (<= @health 0)
      (@died:emit 10))))

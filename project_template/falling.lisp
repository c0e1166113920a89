;;; Anything that falls. star.tscn and rock.tscn give its fields their own values.

(use "res://macros.lisp" (animate))

(defclass Falling (Area2D) main
  (defvar points 0 (export int))
  (defvar deadly #f (export))
  (defvar speed 200.0 (export float))

  (defn _physics-process (delta)
    (update @position:y (+ (* @speed delta)))
    (update @rotation (+ delta))
    (when (> @position:y (+ (@get-viewport-rect):size:y 50))
      (@queue-free)))

  (defn vanish ()
    (@set-physics-process #f)
    (@set-deferred "monitorable" #f)
    (let ((tween (animate (@scale V{2 2} 0.25) (@modulate Color:TRANSPARENT 0.25))))
      ;; `await` waits for a signal while the rest of the game goes on.
      (await tween:finished)
      (@queue-free))))

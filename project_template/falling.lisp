;;; Anything that falls. star.tscn and rock.tscn give its fields their own values.

(use "res://macros.lisp" (animate))

(defclass Falling (Area2D) main
  (defvar points 0 (type Int) (export))
  (defvar deadly #f (export))
  (defvar speed 200.0 (type Float) (export))

  (defn _physics-process (delta)
    (update @position:y (+ (* @speed delta)))
    (update @rotation (+ delta))
    (when (> @position:y (+ (@get-viewport-rect):size:y 50))
      (@queue-free)))

  (defn vanish ()
    (@set-physics-process #f)
    (@set-deferred "monitorable" #f)
    ;; `await` waits for a signal while the rest of the game goes on.
    (await (animate (@scale V{2 2} 0.25) (@modulate Color:TRANSPARENT 0.25)):finished)
    (@queue-free)))

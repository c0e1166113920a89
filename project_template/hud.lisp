;;; The score, and the message at the end.

(use "res://macros.lisp" (animate))

(defclass Hud (CanvasLayer) main
  (defn show-score ((score Int))
    (set $Score:text (format "Score: %d" score)))

  (defn show-game-over ()
    ($Help:hide)
    ($GameOver:show)
    (set $GameOver:modulate Color:TRANSPARENT)
    (animate ($GameOver:modulate Color:WHITE 0.4))))

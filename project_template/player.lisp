;;; The basket at the bottom. It moves, and says what has fallen into it.

(use "res://macros.lisp" (animate))

(defconst HALF-WIDTH 55)

(defclass Player (Area2D) main
  (defsignal caught ((points Int)))
  (defsignal crashed)

  ;; In pixels a second. An exported field shows in the Inspector, with this comment.
  (defvar speed 520.0 (type Float) (export float 100 1000))

  ;; `@name` is a field, method or signal of this object.
  (defn _ready ()
    (@area-entered:connect @on-touch))

  (defn _physics-process (delta)
    (let ((step (* (Input:get-axis "move_left" "move_right") @speed delta))
          (width (@get-viewport-rect):size:x))
      (set @position:x (clamp (+ @position:x step) HALF-WIDTH (- width HALF-WIDTH)))))

  (defn on-touch (thing)
    (thing:vanish)
    (if thing:deadly
        (@crash)
        (@catch thing:points)))

  (defn catch ((points Int))
    (set $Look:scale V{1.25 0.75})
    (animate ($Look:scale Vector2:ONE 0.2))
    (@caught:emit points))

  (defn crash ()
    (@set-physics-process #f)
    (@set-deferred "monitoring" #f)
    (animate ($Look:rotation 0.4 0.5) ($Look:modulate Color:DIM_GRAY 0.5))
    (@crashed:emit)))

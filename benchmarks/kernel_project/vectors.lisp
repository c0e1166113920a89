(defconst GRAVITY V{0 9.8})

(defclass Ball ()
  (defvar position V{0 0} (type Vector2))
  (defvar velocity V{3 -20} (type Vector2))

  (defn step ((delta Float))
    (update @velocity (+ (* GRAVITY delta)))
    (update @position (+ (* @velocity delta)))
    (when (> @position:y 10)
      (set @position:y 10)
      (set @velocity:y (* @velocity:y -0.9)))))

(defn run (_items)
  (let ((ball (Ball:new)))
    (for _ 10000 (ball:step 0.016))
    (int ball:position:x)))

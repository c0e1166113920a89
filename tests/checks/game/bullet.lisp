(defclass Shot (Area2D) main
  (defvar velocity V{0 0})

  (defn aim (direction speed)
    (set @velocity (* direction speed)))

  (defn _process (delta)
    (update @position (+ (* @velocity delta))))

  (defn _on-body-entered (body)
    (when (body:is-in-group "enemies")
      (body:hurt 1))))

(defclass Parameters () main
  (defvar amount 0)
  (defn _init (&opt (first 1) &arr more) (set @amount (+ first (more:size))))
  (defn heal (&opt ((amount Int) 5) ((scale Float) 1.5) (tags []) source) (returns Int)
    (+ amount (int scale) (tags:size) (if source 1 0)))
  (defn box (width &opt (height (* width 2)) (corner Vector2:ZERO)) [width height corner])
  (defn log-all ((level Int) &arr parts) (returns Void) (print level parts))
  (defn ignore (delta range) (returns Void))
  (defn sum (&opt (start 0) &arr others) static (+ start (others:size))))

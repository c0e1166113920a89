(use "res://parameters.lisp" (Parameters))

(defclass Overrides (Parameters) main
  (defvar level 3 early)
  (defn heal ((amount Int) &opt ((scale Float) 2.0) tags source) (super:heal amount scale tags source))
  (defn box (w h corner) [w h corner])
  (defn _to-string () "overrides")
  (defn _get (property) (when (= property "one") 1))
  (defn _notification (what) (set @level what)))

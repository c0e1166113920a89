(use "res://enemy.lisp" (Enemy))

(defclass Boss (Enemy) main
  (defn roar ()
    (set $Crown:visible #t)
    (set $Look:flip-h #t)))

(defclass Properties (Node) main
  (defvar _health 10)
  (defn (get health) () (returns Int) (annotate export-range 0 100) @_health)
  (defn (set health) ((value Int)) (set @_health value)))

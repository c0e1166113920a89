(defclass Scores (Node) main
  (defsignal changed (total))
  (defvar total 0)

  (defn add (points)
    (update @total (+ points))
    (@changed:emit @total))

  (defn (get text) ()
    (format "%d points" @total)))

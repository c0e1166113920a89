(defclass Shape () main abstract
  (defn area (&opt ((scale Float) 1.0)) abstract (returns Float))
  (defclass Square (Shape)
    (defn area ((scale Float)) scale)))

(defclass Tool () abstract
  (defenum Size SMALL LARGE)
  (defvar size @Size:LARGE (type @Size))
  (defn use () abstract)
  (defclass Handle () (defconst LENGTH (+ Tool:Size:LARGE 1)))
  (defclass Grip (Tool:Handle) (defvar inner (type Tool:Handle))))

(defclass Hammer (Tool)
  (defvar handle (type Tool:Handle))
  (defn use () @size))

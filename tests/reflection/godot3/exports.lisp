(defenum Mode IDLE (RUN 4))

(defclass Exports (Node) main
  (defenum Size SMALL LARGE)
  (defvar mode Mode:RUN (export Mode))
  (defvar size @Size:LARGE (type @Size) (export))
  (defvar all-ids [] (export (Array Int)))
  (defvar all-modes [] (export (Array Mode)))
  (defvar all-digits [] (export (Array Int) 0 9))
  (defvar all-prices {} (export (Dictionary String Int)))
  (defvar scene (type PackedScene) (export)))

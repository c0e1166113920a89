;; A door.
;;
;; It opens.

(defclass Documented (Node) main global
  ;; When it has opened.
  (defsignal opened)
  ;; How it stands.
  (defenum State
    ;; Not open.
    SHUT
    OPEN)
  ;; In degrees.
  (defconst WIDEST 90)
  (annotate export-group "Motion")
  ;; Degrees in a second.
  ;; Keep it in [0, 90], or [b]else[/b].
  ;; @deprecated is only a word here.
  (defvar speed 45.0 (type Float) (export))
  ;; Opens it.
  (defn open () (returns Void) (annotate rpc) (@opened:emit)))

(defn double ((n Int)) (returns Int)
  "Twice the number."
  (* 2 n))

;; What it turns on.
(defclass Hinge ()
  ;; Whether it squeaks.
  (defvar rusty #f (type Bool)))

;; What the evaluator runs in place of code that only an engine can.

(use "res://support.lisp" (note digest (report as report-now)))
(use "res://gate.lisp" (Gate))

(defclass Typed (Gate)
  (defvar levels [1 2 3])
  (defn total (numbers) (digest numbers))
  (defn call-back (function n) (funcall function n))
  (defn scaled (n factor) (* n factor))
  (defn scaled-as-usual (n) (@scaled n 3)))

(deflazy put-off [])
(defn later (n) (put-off:append n))
(defn report () (for n put-off (note n)) (report-now))

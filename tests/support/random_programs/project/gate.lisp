;; A global class, which programs use with and without an import. typed.gd has the same members, and more.

(use "res://support.lisp" (note pause))

(defclass Gate () main global
  (defvar count 0 (type Int))
  (defvar ratio 0.5 (type Float))
  (defvar spot V{1 2} (type Vector2))
  (defn hook ((n Int)) (returns Int) (+ n 1))
  (defn run ((n Int)) (returns Int) (note (@hook n)))
  (defn poke ((n Int)) (set @count (note n)) ())
  (defn slow ((n Int)) (+ (await (pause n)) @count))
  (defn double ((n Int)) static (returns Int) (* 2 n)))

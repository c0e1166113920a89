;;; A macro that the other modules share. It runs while the game is compiled:
;;; `gdlisp expand hud.lisp` shows the code that it writes.

;; The code for one change. A macro can call any function above it.
;; `node:field` is short for the list (access-slot node field), so it can be taken apart.
(defn tween-step (tween place value seconds) private
  (unpack (_ node field) place
    `((access-slot ,tween tween-property) ,node ,((str field):replace "-" "_") ,value ,seconds)))

;; Like `set`, but gradual. Each change is (place value seconds), and all run at once:
;;
;;   (animate (@rotation PI 0.5) ($Label:modulate Color:RED 0.2))
;;
;; It gives the Tween. A function could not do this: it would get the value of
;; `@rotation`, and never learn which field that was.
(defmacro animate (&rest changes)
  (with-gensyms (tween)
    `(let ((,tween ((@create-tween):set-parallel)))
       ,.(list/map (lambda (change) (apply #'tween-step tween change)) changes)
       ,tween)))

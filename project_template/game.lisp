;;; The rules: catch the stars, and keep clear of the rocks.

(use "res://star.tscn" as Star)
(use "res://rock.tscn" as Rock)

;; Gives a function whose result is a little greater at each call.
;; It is a closure: it keeps `pace` between calls.
(defn make-ramp (step limit)
  (let ((pace 1.0))
    (lambda ()
      (set pace (min limit (+ pace step))))))

(defclass Game (Node2D) main
  (defvar rock-chance 0.3 (export float 0 1 0.05))
  (defvar score 0)
  (defvar is-over #f)
  (defvar next-pace (make-ramp 0.02 2.5))

  (defn _ready ()
    ($DropTimer:timeout:connect @drop)
    ($Player:crashed:connect @end)
    ($Player:caught:connect (lambda (points)
                              (update @score (+ points))
                              ($Hud:show-score @score))))

  (defn _unhandled-input (event)
    (when (and @is-over (event:is-action-pressed "restart"))
      ((@get-tree):reload-current-scene)))

  (defn drop ()
    (let* ((scene (if (< (randf) @rock-chance) Rock Star))
           (thing (scene:instantiate))
           (width (@get-viewport-rect):size:x))
      (set thing:position V{(randf-range 40 (- width 40)) -30})
      (update thing:speed (* (funcall @next-pace)))
      ($Sky:add-child thing)))

  (defn end ()
    (set @is-over #t)
    ($DropTimer:stop)
    ($Hud:show-game-over)))

;;; The rules: catch the stars, and keep clear of the rocks.

(use "res://star.tscn" as Star)
(use "res://rock.tscn" as Rock)

;; Rocks fall only while somebody plays, so the game keeps going while you change it.
(defconst SECONDS-UNTIL-IDLE 2)

;; Gives a function whose result is a little greater at each call.
;; It is a closure: it keeps `pace` between calls.
(defn make-ramp (step limit)
  (let ((pace 1.0))
    (lambda ()
      (set pace (min limit (+ pace step))))))

(defclass Game (Node2D) main
  (defvar rock-chance 0.3 (type Float) (export float 0 1 0.05))
  (defvar score 0)
  (defvar is-over #f)
  (defvar seconds-idle INF)
  (defvar next-pace (make-ramp 0.02 2.5))

  (defn _ready ()
    ($DropTimer:timeout:connect @drop)
    ($Player:crashed:connect @end)
    ($Player:caught:connect (lambda (points)
                              (update @score (+ points))
                              ($Hud:show-score @score))))

  (defn _process (delta)
    (if (= (Input:get-axis "move_left" "move_right") 0)
        (update @seconds-idle (+ delta))
        (set @seconds-idle 0.0)))

  (defn _unhandled-input (event)
    (when (and @is-over (event:is-action-pressed "restart"))
      ((@get-tree):reload-current-scene)))

  (defn drop ()
    (let* ((is-rock (and (< @seconds-idle SECONDS-UNTIL-IDLE) (< (randf) @rock-chance)))
           (thing ((if is-rock Rock Star):instantiate))
           (width (@get-viewport-rect):size:x))
      (set thing:position V{(randf-range 40 (- width 40)) -30})
      (update thing:speed (* (funcall @next-pace)))
      ($Sky:add-child thing)))

  (defn end ()
    (set @is-over #t)
    ($DropTimer:stop)
    ($Hud:show-game-over)))

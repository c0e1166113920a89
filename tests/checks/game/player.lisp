(use "res://bullet.tscn" as Bullet)

(defclass Player (CharacterBody2D) main
  (defsignal fired (bullet))
  (defvar speed 200.0 (export))
  (defvar sprite $Sprite onready)
  (defvar cooldown (Timer:new))
  (defvar items ["key" "map"])

  (defn _ready ()
    (@add-child @cooldown)
    (@cooldown:timeout:connect @reload)
    (@cooldown:start 0.5)
    ($Moves:play "idle"))

  (defn _physics-process (delta)
    (set @velocity:x (* @speed (Input:get-axis "move_left" "move_right")))
    (set @sprite:flip-h (< @velocity:x 0))
    (@move-and-slide))

  (defn _unhandled-input (event)
    (when (event:is-action-pressed "jump")
      (@shoot))
    (when (instance? event InputEventKey)
      (print event:keycode)))

  (defn reload ()
    (for item @items
      (print item)))

  (defn shoot ()
    (let ((bullet (Bullet:instantiate)))
      (bullet:aim V{1 0} 300)
      ((@get-parent):add-child bullet)
      (Sound:beep 440)
      (@emit-signal "fired" bullet))))

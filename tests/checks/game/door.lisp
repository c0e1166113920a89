(defenum Mode OFF ON)

(defclass Door (Area2D) main global
  (defsignal opened)
  (defvar mode Mode:OFF)

  (defn cost () static 3)

  (defn open (by)
    (set @mode Mode:ON)
    (print by:name " opens the door")
    (@emit-signal "opened")))

(defclass Accessors (Node) main
  (defvar radius 1.0 (type Float) (export) (setter (value) (set @radius (max value 0.0))))
  (defvar lives 3 (type Int) (export int 0 10) (getter () @lives) (setter (value) (set @lives value)))
  (defvar title "a" (type String) (export) (setter set-title) (getter get-title))
  (defn set-title ((value String)) (returns Void) (set @title (value:to-upper)))
  (defn get-title () (returns String) @title))

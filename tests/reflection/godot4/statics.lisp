(defclass Statics () main
  (annotate static-unload)
  (defvar count 0 static (type Int))
  (defvar names ["a"] static (type (Array String)))
  (defvar limit 3 static (setter (value) (set @limit (maxi value 0))))
  (defvar named 1 static (setter set-named))
  (defn _static-init () static (set @count 1))
  (defn set-named (value) static (set @named value) value)
  (defn get-name () static "ours"))

;; What the library does in its own way on Godot 3.

(defconst sys/TOOL "tool")
(defconst sys/NO-VALUE "Object") ; The class that GDScript cannot name as a value.
(defconst sys/TYPE_FLOAT TYPE_REAL)
(defconst sys/ONE-SHOT CONNECT_ONESHOT)

;; Each function value is of a class of its own, which adds `call_func`. A `FuncRef` has the same two methods.
(defclass Function ()
  (defn call-funcv (arguments) (@callv "call_func" arguments)))

(defn sys/call (f arguments) (f:call-funcv arguments))
(defn sys/of-class? (value type) (sys/is value type))
(defn sys/convert (value code) ((literally convert) value code))
(defn sys/spaced (texts) ((PoolStringArray texts):join " "))
(defn sys/type-name (code) (elt (sys/type-names) code))

;; Types that `equal?` compares with one another have the same kind.
(defn sys/kind (value)
  (let ((code ((literally typeof) value)))
    (if (= code TYPE_INT) TYPE_REAL code)))

;; Fills a module's table of quoted symbols, the first time that it is needed.
(defn sys/intern-all (table names)
  (for text names (table:append (intern text)))
  table)

;; A connection does not keep its target alive, but it does keep its bound arguments. So the handle binds itself.
(defn sys/connect (source signal-name f flags)
  (let ((handle (lambda (&arr arguments) (arguments:pop-back) (f:call-funcv arguments))))
    (source:connect signal-name handle "call_func" [handle] flags)
    handle))

(defn disconnect>> (source signal-name handle)
  (when (source:is-connected signal-name handle "call_func")
    (source:disconnect signal-name handle "call_func"))
  nil)

;; What the library does in its own way on Godot 4.

(defconst sys/TOOL "@tool")
(defconst sys/NO-VALUE "")
(defconst sys/TYPE_FLOAT TYPE_FLOAT)
(defconst sys/ONE-SHOT CONNECT_ONE_SHOT)

(deflazy Function Callable)

(defn sys/call (f arguments) (f:callv arguments))
(defn sys/of-class? (value type) (is-instance-of value type))
(defn sys/convert (value code) (type-convert value code))
(defn sys/spaced (texts) (" ":join texts))
(defn sys/type-name (code) (type-string code))

;; Types that `equal?` compares with one another have the same kind.
(defn sys/kind (value)
  (let ((code ((literally typeof) value)))
    (cond ((= code TYPE_INT) TYPE_FLOAT)
          ((= code TYPE_STRING_NAME) TYPE_STRING)
          (#t code))))

;; Each connection has its own handle, so that one function can be connected twice.
(defn sys/connect (source signal-name f flags)
  (let ((handle (lambda (&arr arguments) (when (f:is-valid) (f:callv arguments)) nil)))
    (source:connect signal-name handle flags)
    handle))

(defn disconnect>> (source signal-name handle)
  (when (source:is-connected signal-name handle)
    (source:disconnect signal-name handle))
  nil)

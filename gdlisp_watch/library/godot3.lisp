;; What the library does in its own way on Godot 3.

(defconst sys/TOOL "tool")
(defconst sys/NO-VALUE "Object") ; The class that GDScript cannot name as a value.
(defconst sys/TYPE_FLOAT TYPE_REAL)

;; The class of function values. Each is of a subclass of its own, which adds `call_func`.
;; A `FuncRef` has the same methods.
(defclass Function ()
  (defn call-funcv (arguments) (@callv "call_func" arguments))
  (defn is-valid () #t))

(defn sys/call (f arguments) (f:call-funcv arguments))
(defn sys/of-class? (value type) (sys/is value type))
(defn sys/convert (value code) ((literally convert) value code))
(defn sys/spaced (texts) ((PoolStringArray texts):join " "))
(defn sys/type-name (code) (elt (sys/type-names) code))

;; Types that `equal?` compares with one another have the same kind.
(defn sys/kind (value)
  (let ((code ((literally typeof) value)))
    (if (= code TYPE_INT) TYPE_REAL code)))

(defn sys/comparable (value) value)

(defconst sys/MUTEX [()])

;; Gives the library's mutex, locked. No script code runs as a script loads, so a lock of the engine's guards its making.
(defn sys/lock ()
  (let ((holder sys/MUTEX))
    (unless (holder:front)
      (AudioServer:lock)
      (unless (holder:front) (set (elt holder 0) (Mutex:new)))
      (AudioServer:unlock))
    ((holder:front):lock)
    (holder:front)))

(defn sys/drop-at-exit (_lazy) nil)

;; A module's table of quoted symbols starts as [#f name...], and ends as [#t symbol...].
(defn sys/intern-all (table)
  (let* ((symbols sys/symbols)
         (lock (sys/lock)))
    (unless (elt table 0)
      (for i (range 1 (table:size))
        (set (elt table i) (sys/remember symbols (elt table i) (Symbol:new (elt table i)))))
      (set (elt table 0) #t))
    (lock:unlock)
    nil))

;; `#'f` inside a local `f` is a new closure each time. The token gives the first of them, while anything holds it.
(defn sys/token () [()])
(defn sys/identified (token f)
  (or (when (elt token 0) ((elt token 0):get-ref))
      (progn (set (elt token 0) (weakref f)) f)))

(deflazy sys/functions {})

;; Makes `#'f` the same object each time, for as long as anything holds it.
(defn sys/named-function (name f)
  (let* ((functions sys/functions)
         (lock (sys/lock))
         (earlier (when (member? name functions) ((elt functions name):get-ref))))
    (unless earlier (set (elt functions name) (weakref f)))
    (lock:unlock)
    (or earlier f)))

;; A connection does not keep its target alive, but it does keep its bound arguments. So the handle binds itself.
;; The engine would end a one-shot connection only after the call, which may emit the signal again.
(defn sys/connect (source signal-name f once?)
  (let* ((emitter (weakref source))
         (mortal? (f:has-method "is_valid"))
         (ended? #f)
         (handle (lambda (&arr arguments)
                   (let ((handle (arguments:pop-back))
                         (due? (and (not ended?) (or (not mortal?) (f:is-valid)))))
                     (when (and (not ended?) (or once? (not due?)))
                       (set ended? #t)
                       (when (emitter:get-ref) (disconnect>> (emitter:get-ref) signal-name handle)))
                     (when due? (f:call-funcv arguments))))))
    (source:connect signal-name handle "call_func" [handle])
    handle))

;; Ends the connection that `connect>>` or `connect1>>` gave this handle for, if it has not ended.
(defn disconnect>> (source signal-name handle)
  (when (source:is-connected signal-name handle "call_func")
    (source:disconnect signal-name handle "call_func"))
  nil)

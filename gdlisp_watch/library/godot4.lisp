;; What the library does in its own way on Godot 4.

(defconst sys/TOOL "@tool")
(defconst sys/NO-VALUE "")
(defconst sys/TYPE_FLOAT TYPE_FLOAT)

;; The library's lazy values are made as it loads, in order, so this one comes before any that takes the lock.
(deflazy sys/mutex (Mutex:new))

;; Gives the library's mutex, locked.
(defn sys/lock ()
  (let ((mutex sys/mutex))
    (mutex:lock)
    mutex))

;; The type of function values: `Callable`.
(deflazy Function Callable)

(deflazy sys/debugging? (OS:is-debug-build))

;; A call whose function may wait gives the signal of its end, which `await` takes. A debug build refuses the result
;; of `call` there, and `callv` says nothing of wrong arguments. `map` does neither.
(defn sys/last-call (f &opt arguments)
  (unless sys/debugging? (return (sys/settled (f:callv (or arguments [])))))
  (let ((results ([()]:map ((if arguments (f:bindv arguments) f):unbind 1))))
    (when results (sys/settled (elt results 0)))))

;; The same for a method of any value.
(defn sys/send (owner method &opt arguments)
  (if (instance? owner Object)
      (sys/send-to-object owner method (or arguments []))
      (sys/last-call (Callable:create owner method) arguments)))

(defn sys/send-to-object ((owner Object) method arguments) (sys/settled (owner:callv method arguments)))

(defn sys/settled (result)
  (if (and (is-instance-valid result) (result:is-class "GDScriptFunctionState")) (Signal result "completed") result))

(defn sys/call (f arguments) (sys/last-call f arguments))

;; A call for no result, which is faster.
(defn sys/run (f arguments)
  (let ((count (arguments:size)))
    (cond ((= count 0) (funcall f))
          ((= count 1) (funcall f (elt arguments 0)))
          ((= count 2) (funcall f (elt arguments 0) (elt arguments 1)))
          (#t (funcall (f:bindv arguments))))
    nil))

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

;; The engine orders StringNames by their addresses.
(defn sys/comparable (value) (if (instance? value StringName) (str value) value))

;; `#'f` inside a local `f` is a new closure each time.
;; Those of one token are equal, since the engine does not compare bound arguments.
(defn sys/token () (lambda (&arr arguments) (let ((f (arguments:pop-back))) (sys/last-call f arguments))))
(defn sys/identified (token f) (token:bind f))

(deflazy sys/functions {})

;; Makes `#'f` the same each time, where it takes a lambda to gather the arguments.
(defn sys/named-function (name f)
  (let* ((functions sys/functions)
         (lock (sys/lock))
         (earlier (functions:get name))
         (chosen (if (and earlier (earlier:is-valid)) earlier (set (elt functions name) f))))
    (unless earlier (sys/watch-for-exit))
    (lock:unlock)
    chosen))

;; The engine can corrupt its memory if a static variable still leads to a lambda when it frees the scripts.
;; The main loop goes before that, and takes an instance of this class with it.
(defclass sys/Exit ()
  (defn _notification (what)
    (when (= what NOTIFICATION_PREDELETE) (sys/drop-all))
    nil))

(deflazy sys/kept [])
(deflazy sys/watching [])

(defn sys/drop-at-exit (lazy)
  (let ((lock (sys/lock)))
    (sys/kept:append lazy)
    (sys/watch-for-exit)
    (lock:unlock)
    nil))

;; Deferred, since this may be another thread, or there may be no main loop yet.
(defn sys/watch-for-exit ()
  (unless sys/watching
    (sys/watching:append #t)
    (let ((join #'sys/join-main-loop)) (join:call-deferred)))
  nil)

(defn sys/join-main-loop ()
  (let ((exit (sys/Exit:new)))
    ((Engine:get-main-loop):set-meta (str "_gdlisp_exit_" (absi (exit:get-instance-id))) exit)
    nil))

;; The latest goes first. One that is made again by another's last words goes in the second round.
(defn sys/drop-all ()
  (for _ 2
    (for lazy (array/reverse sys/kept)
      (set (elt lazy 0) #f)
      (set (elt lazy 2) nil)))
  (sys/functions:clear)
  nil)

;; Each connection has its own handle, so that one function can be connected twice. A lambda cannot name itself,
;; so it is bound to itself. It ends its connection when it finds that the function's object is gone.
(defn sys/connect (source signal-name f once?)
  (let* ((emitted (Signal source signal-name))
         (listener (f:get-object-id))
         (handle (lambda (&arr arguments)
                   (let ((handle (arguments:pop-back)))
                     (cond ((or (= listener 0) (is-instance-id-valid listener)) (sys/run f arguments))
                           ((and (emitted:get-object) (emitted:is-connected handle)) (emitted:disconnect handle)))
                     nil))))
    (source:connect signal-name (handle:bind handle) (if once? CONNECT_ONE_SHOT 0))
    handle))

;; Ends the connection that `connect>>` or `connect1>>` gave this handle for, if it has not ended.
(defn disconnect>> (source signal-name handle)
  (when (source:is-connected signal-name handle)
    (source:disconnect signal-name handle))
  nil)

;; A literal for a field of an object whose class the compiler could not see. It gets the type that the field holds.
(defn sys/typed-for-field (owner name literal)
  (let ((held (when (instance? owner Object) (owner:get name))))
    (if (and (= ((literally typeof) held) ((literally typeof) literal)) (held:is-typed))
        (let ((typed (held:duplicate)))
          (typed:assign literal)
          typed)
        literal)))

;; The same for an argument. Reflection gives only the name of an element's type.
(defn sys/typed-argument (owner name index literal)
  (for method (cond ((instance? owner Script) (owner:get-script-method-list))
                    ((instance? owner Object) (owner:get-method-list))
                    (#t []))
    (when (and (= method:name name) (< index (len method:args)))
      (let* ((parameter (elt method:args index))
             (types (array/map #'sys/element-type (Array (parameter:hint-string:split ";")))))
        (return (cond ((and (= parameter:hint PROPERTY_HINT_ARRAY_TYPE) (instance? literal Array))
                       (let ((a (elt types 0))) (Array literal (elt a 0) (elt a 1) (elt a 2))))
                      ((and (= parameter:hint PROPERTY_HINT_DICTIONARY_TYPE) (instance? literal Dictionary))
                       (let ((k (elt types 0)) (v (elt types 1)))
                         (Dictionary literal (elt k 0) (elt k 1) (elt k 2) (elt v 0) (elt v 1) (elt v 2))))
                      (#t literal))))))
  literal)

;; Its code, engine class and script, as the constructors of typed collections take them. An enum is an integer.
(defn sys/element-type (name)
  (when (= name "Variant") (return [TYPE_NIL "" ()]))
  (when (ClassDB:class-exists name) (return [TYPE_OBJECT name ()]))
  (for global (ProjectSettings:get-global-class-list)
    (when (= (elt global "class") name)
      (let ((script (load global:path))) (return [TYPE_OBJECT (script:get-instance-base-type) script]))))
  (for code TYPE_MAX
    (when (= (type-string code) name) (return [code "" ()])))
  [TYPE_INT "" ()])

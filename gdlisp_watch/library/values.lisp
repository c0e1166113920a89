;; The runtime of GDLisp: pairs, symbols, types, and the functions that are not GDScript's own.

;; A pair, with the fields `car` and `cdr`. Getters such as `cdar` read from left to right: `x:cdr:car`.
(defclass Cons ()
  (defvars car cdr)
  (defn _init (@car @cdr))

  (defn (get caar) () @car:car)
  (defn (get cadr) () @car:cdr)
  (defn (get cdar) () @cdr:car)
  (defn (get cddr) () @cdr:cdr)
  (defn (get caaar) () @car:car:car)
  (defn (get caadr) () @car:car:cdr)
  (defn (get cadar) () @car:cdr:car)
  (defn (get caddr) () @car:cdr:cdr)
  (defn (get cdaar) () @cdr:car:car)
  (defn (get cdadr) () @cdr:car:cdr)
  (defn (get cddar) () @cdr:cdr:car)
  (defn (get cdddr) () @cdr:cdr:cdr)

  (defn _to-string ()
    (let ((parts [])
          (rest self))
      (while (and (is-instance-valid rest) (instance? rest Cons))
        (parts:append (str rest:car))
        (set rest rest:cdr))
      (unless (instance? rest Null) (parts:append (str ". " rest)))
      (str "(" (sys/spaced parts) ")")))

  ;; The engine would free a list by recursion, and a long one would overflow its stack. So the first pair to go
  ;; lets go of the others in a loop, and each that goes hands its cdr back through `_orphaned-pairs`.
  ;; This cannot name `Cons`: when Godot 3 exits, it frees a script's constants before the last instances.
  (defvar _orphaned-pairs)
  (defn _notification (what)
    (when (and (= what NOTIFICATION_PREDELETE) (is-instance-valid @cdr) (member? "_orphaned_pairs" @cdr))
      (if @_orphaned-pairs
          (@_orphaned-pairs:append @cdr)
          (let ((pairs (@cdr:get-script))
                (orphans [#t @cdr]))
            (set @cdr nil)
            (while (> (orphans:size) 1) (pairs:_let-go orphans))
            (orphans:clear))))
    nil)
  (defn _let-go (orphans) static (set (orphans:pop-back):_orphaned-pairs orphans) nil))

;; A box, `(Cell:new value)`, with the field `contents`.
(defclass Cell ()
  (defvar contents)
  (defn _init (@contents)))

;; Symbols

;; The class of symbols. There is one for each name, and none equals a string.
(defclass Symbol ()
  (defvar contents)
  (defn _init (@contents))
  (defn _to-string () @contents))

(deflazy sys/symbols {})
(deflazy sys/gensym-count [0])

;; The symbol whose name is this text.
(defn intern (text)
  (let ((key (str text)))
    (or (sys/recall sys/symbols key) (sys/remember sys/symbols key (Symbol:new key)))))

;; A new symbol that is unlike any other. Its name starts with the prefix.
(defn gensym (&opt prefix)
  (let* ((count sys/gensym-count)
         (lock (sys/lock))
         (number (update (elt count 0) (+ 1))))
    (lock:unlock)
    (Symbol:new (str (or prefix "g") "#" number))))

;; Whether the value is a symbol.
(defn symbol? (value) (and (is-instance-valid value) (instance? value Symbol)))

;; The name of a symbol, as a string.
(defn symbol-name (symbol)
  (if (symbol? symbol) symbol:contents (error "`symbol-name` takes a symbol, not " symbol)))

;; State that threads share. No code of the program's runs while `sys/lock` is held.

(defn sys/recall (table key)
  (let* ((lock (sys/lock))
         (value (table:get key)))
    (lock:unlock)
    value))

;; Gives what the table holds afterwards: another thread may have come first.
(defn sys/remember (table key value)
  (let* ((lock (sys/lock))
         (first (or (table:get key) (set (elt table key) value))))
    (lock:unlock)
    first))

;; A lazy value is kept as [is it ready, its own lock, the value]. This says whether the caller is to compute it.
;; Then other threads wait here, until `sys/keep`.
(defn sys/claim (lazy)
  (let* ((lock (sys/lock))
         (own (or (elt lazy 1) (set (elt lazy 1) (Mutex:new)))))
    (lock:unlock)
    (own:lock)
    (unless (elt lazy 0) (return #t))
    (own:unlock)
    #f))

(defn sys/keep (lazy value)
  (set (elt lazy 2) value)
  (set (elt lazy 0) #t)
  (sys/drop-at-exit lazy)
  ((elt lazy 1):unlock)
  nil)

;; Functions

;; Its argument.
(defn identity (value) value)

;; Calls the function value `f` with these arguments.
(defn funcall (f &arr arguments) (sys/call f arguments))

;; Calls `f`. The last argument is a list or an array, whose elements become the last arguments.
(defn apply (f first &arr arguments)
  (arguments:push-front first)
  (sys/call f (sys/spread arguments)))

(defn sys/spread (arguments)
  (let ((spread (sys/spliced (arguments:pop-back))))
    (+ arguments spread)))

;; Types

(defclass sys/Type ()
  (defvars title codes engine-class)
  (defn _init (@title @codes @engine-class))
  (defn _to-string () @title)

  (defn includes? (value)
    (and (member? ((literally typeof) value) @codes)
         (or (not @engine-class) (and (is-instance-valid value) (value:is-class @engine-class)))))

  ;; A stored type still holds its constants, such as `UP`.
  (defn _get (constant)
    (when (= constant ((str constant):to-upper))
      (sys/evaluate (str @title "." constant)))))

(deflazy sys/types {})

(defn sys/primitive-type (code)
  (or (sys/recall sys/types code)
      (sys/remember sys/types code (sys/Type:new (sys/type-name code) [code] ""))))

(defn sys/engine-type (title)
  (or (sys/recall sys/types title)
      (let ((plain (title:trim-prefix "_")))
        (sys/remember sys/types title
                      (if (or (Engine:has-singleton plain) (not (ClassDB:class-exists title)) (= title sys/NO-VALUE))
                          (sys/Type:new title [TYPE_OBJECT] title)
                          (sys/evaluate plain))))))

;; GDScript can name an engine class, but cannot look one up by its name.
(defn sys/evaluate (expression)
  (let ((script (GDScript:new)))
    (set script:source-code (str sys/TOOL "\nstatic func value(): return " expression))
    (script:reload)
    (script:call "value")))

;; The type that holds no value.
(deflazy Nothing (sys/Type:new "Nothing" [] ""))

;; The type that holds every value. As a hint, it is GDScript's `Variant`.
(deflazy Any (sys/Type:new "Any" (range TYPE_MAX) ""))

;; The type that holds every object.
(deflazy AnyRef (sys/Type:new "AnyRef" [TYPE_OBJECT] ""))

;; The type that holds `()`, and every other value that is not an object.
(deflazy AnyVal (sys/Type:new "AnyVal" (+ (range TYPE_OBJECT) (range (+ TYPE_OBJECT 1) TYPE_MAX)) ""))

;; The type that holds integers and floats.
(deflazy Number (sys/Type:new "Number" [TYPE_INT sys/TYPE_FLOAT] ""))

;; The type that holds plain and packed arrays.
(deflazy BaseArray (sys/Type:new "BaseArray" (range TYPE_ARRAY TYPE_MAX) ""))

;; Whether the value has this type or class.
(defn instance? (value type)
  (cond ((instance? type sys/Type) (type:includes? value))
        ((and (= ((literally typeof) value) TYPE_OBJECT) (not (is-instance-valid value))) #f)
        (#t (sys/of-class? value type))))

;; The value's script, engine class or primitive type. `((literally typeof) x)` gives the engine's number.
(defn typeof (value)
  (let ((code ((literally typeof) value)))
    (cond ((/= code TYPE_OBJECT) (sys/primitive-type code))
          ((not (is-instance-valid value)) Null)
          ((value:get-script))
          (#t (sys/engine-type (value:get-class))))))

;; The value, converted by the engine to a type such as `Int` or `Type:INT`.
(defn convert (value type)
  (sys/convert value (if (instance? type sys/Type) (elt type:codes 0) type)))

;; Hides a value's type from the engine's parser, where the parser would reject code that may never run.
(defn sys/any (value) value)

;; Whether a change to one of its parts shows through every reference to it.
(defn sys/shared? (value)
  (member? ((literally typeof) value) [TYPE_OBJECT TYPE_ARRAY TYPE_DICTIONARY]))

;; A field that is named like one of the engine's own words is declared with an underscore before its name.
(defn sys/field-name (holder word)
  (when (instance? holder Object)
    (for declared [(str "_" word) (str "_" word "_")]
      (when (member? declared holder) (return declared))))
  word)

;; The engine

;; Calls `f` at each emission of the signal, until `source` or the object that made `f` is freed.
;; Gives a handle for `disconnect>>`.
(defn connect>> (source signal-name f) (sys/connect source signal-name f #f))

;; Calls `f` at the next emission of the signal only. Gives a handle for `disconnect>>`.
(defn connect1>> (source signal-name f) (sys/connect source signal-name f #t))

;; Joins the parts as `str` does. In a macro, that text is a compile error at the macro's call.
;; In a game it goes to `push-error`, and the result is `()`.
(defn error (&arr parts) (push-error (sys/join parts "")) nil)

;; The form, expanded until its head is no macro of the program. It works in a macro and in the REPL.
(defn macroexpand (form) (error "`macroexpand` only works in a macro or the REPL: " form))

;; The text of a project file. It works only at compile time, in a macro.
(defn read-resource (path)
  (assert #f (str "read-resource only works at compile time, in a macro: " path)))

(defn sys/quit () ((Engine:get-main-loop):quit) nil)

;; Pairs, symbols, functions and types. Macros use the evaluator's own versions of most of these.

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
      (while (instance? rest Cons)
        (parts:append (str rest:car))
        (set rest rest:cdr))
      (unless (= rest nil) (parts:append (str ". " rest)))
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

(defclass Cell ()
  (defvar contents)
  (defn _init (@contents)))

;; Symbols

(defclass Symbol ()
  (defvar contents)
  (defn _init (@contents))
  (defn _to-string () @contents))

(deflazy sys/symbols {})
(deflazy sys/gensym-count [0])

(defn intern (text)
  (let ((symbols sys/symbols)
        (key (str text)))
    (or (symbols:get key)
        (set (elt symbols key) (Symbol:new key)))))

(defn gensym (&opt prefix)
  (let ((count sys/gensym-count))
    (Symbol:new (str (or prefix "g") "#" (update (elt count 0) (+ 1))))))

;; Functions

(defn funcall (f &arr arguments) (sys/call f arguments))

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
  (let ((types sys/types))
    (or (types:get code)
        (set (elt types code) (sys/Type:new (sys/type-name code) [code] "")))))

(defn sys/engine-type (title)
  (let ((types sys/types)
        (plain (title:trim-prefix "_")))
    (or (types:get title)
        (set (elt types title)
             (if (or (Engine:has-singleton plain) (not (ClassDB:class-exists title)) (= title sys/NO-VALUE))
                 (sys/Type:new title [TYPE_OBJECT] title)
                 (sys/evaluate plain))))))

;; GDScript can name an engine class, but cannot look one up by its name.
(defn sys/evaluate (expression)
  (let ((script (GDScript:new)))
    (set script:source-code (str sys/TOOL "\nstatic func value(): return " expression))
    (script:reload)
    (script:call "value")))

(deflazy Nothing (sys/Type:new "Nothing" [] ""))
(deflazy Any (sys/Type:new "Any" (range TYPE_MAX) ""))
(deflazy AnyRef (sys/Type:new "AnyRef" [TYPE_OBJECT] ""))
(deflazy AnyVal (sys/Type:new "AnyVal" (+ (range TYPE_OBJECT) (range (+ TYPE_OBJECT 1) TYPE_MAX)) ""))
(deflazy Number (sys/Type:new "Number" [TYPE_INT sys/TYPE_FLOAT] ""))
(deflazy BaseArray (sys/Type:new "BaseArray" (range TYPE_ARRAY TYPE_MAX) ""))

(defn instance? (value type)
  (if (instance? type sys/Type) (type:includes? value) (sys/of-class? value type)))

(defn typeof (value)
  (let ((code ((literally typeof) value)))
    (cond ((/= code TYPE_OBJECT) (sys/primitive-type code))
          ((not (is-instance-valid value)) Null)
          ((value:get-script))
          (#t (sys/engine-type (value:get-class))))))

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

(defn connect>> (source signal-name f) (sys/connect source signal-name f 0))
(defn connect1>> (source signal-name f) (sys/connect source signal-name f sys/ONE-SHOT))

(defn read-resource (path)
  (assert #f (str "read-resource only works at compile time, in a macro: " path)))

(defn sys/quit () ((Engine:get-main-loop):quit) nil)

;; Lists, arrays and dictionaries. Nothing here recurses over a list's length.

(defn len (x)
  (unless (or (= x nil) (instance? x Cons))
    (return ((literally len) x)))
  (let ((count 0))
    (while (instance? x Cons)
      (update count (+ 1))
      (set x x:cdr))
    count))

(defn elt (collection key) (elt collection key))
(defn dict/elt (dictionary key) (elt dictionary key))
(defn set-elt (value collection key) (set-elt value collection key))
(defn set-dict/elt (value dictionary key) (set-elt value dictionary key))
(defn member? (value collection) (member? value collection))
(defn array (&arr items) items)

(defn dict (&arr items)
  (let ((dictionary {}))
    (for i (range 0 (items:size) 2)
      (set (elt dictionary (elt items i)) (elt items (+ i 1))))
    dictionary))

;; Lists

(defn cons (car cdr) (Cons:new car cdr))
(defn list (&rest items) items)

(defn sys/list* (items tail)
  (for i (range (- ((literally len) items) 1) -1 -1)
    (set tail (Cons:new (elt items i) tail)))
  tail)

(defn array->list (items) (sys/list* items nil))

(defn list->array (items)
  (let ((result []))
    (list/for item items (result:append item))
    result))

;; What `,.` inserts.
(defn sys/spliced (items)
  (cond ((or (= items nil) (instance? items Cons)) (list->array items))
        ((instance? items BaseArray) (array/concat items))
        (#t (assert #f "Only a list or an array can be spliced.") [])))

(defn list/copy (items) (append items nil))

(defn append (&arr lists)
  (let ((tail (if lists (lists:pop-back)))
        (items []))
    (for part lists
      (list/for item part (items:append item)))
    (sys/list* items tail)))

(defn snoc (items item) (append items (Cons:new item nil)))

(defn last (items)
  (while (instance? items:cdr Cons)
    (set items items:cdr))
  items:car)

(defn init (items)
  (let ((kept (list->array items)))
    (kept:pop-back)
    (array->list kept)))

(defn list/tail (items count)
  (for _ count (set items items:cdr))
  items)

(defn list/elt (items index) (list/tail items index):car)

(defn list/reverse (items)
  (let ((reversed nil))
    (list/for item items (set reversed (Cons:new item reversed)))
    reversed))

;; The compiler writes a loop in place of each inner call below, since it is given a literal lambda.

(defn list/map (f items) (list/map (lambda (item) (funcall f item)) items))
(defn list/filter (keep? items) (list/filter (lambda (item) (funcall keep? item)) items))
(defn list/find (wanted? items &opt default) (list/find (lambda (item) (funcall wanted? item)) items default))
(defn list/fold (f items &opt start) (list/fold (lambda (so-far item) (funcall f so-far item)) items start))
(defn array/map (f items) (array/map (lambda (item) (funcall f item)) items))
(defn array/filter (keep? items) (array/filter (lambda (item) (funcall keep? item)) items))
(defn array/find (wanted? items &opt default) (array/find (lambda (item) (funcall wanted? item)) items default))
(defn array/fold (f items &opt start) (array/fold (lambda (so-far item) (funcall f so-far item)) items start))

;; Arrays and dictionaries

(defn array/reverse (items)
  (let ((reversed []))
    (for i (range (- (items:size) 1) -1 -1)
      (reversed:append (elt items i)))
    reversed))

(defn array/concat (&arr arrays)
  (let ((joined []))
    (for part arrays (joined:append-array (Array part)))
    joined))

(defn dict/find (wanted? dictionary &opt default)
  (for key dictionary
    (when (funcall wanted? key (elt dictionary key))
      (return key)))
  default)

(defn sys/join (items separator)
  (let ((text "") (before ""))
    (for item items
      (update text (+ (str before item)))
      (set before separator))
    text))

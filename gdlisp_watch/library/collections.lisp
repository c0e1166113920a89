;; Lists, arrays and dictionaries. Nothing here recurses over a list's length.

;; The length of a list, a string, an array or a dictionary.
(defn len (x)
  (unless (or (= x nil) (instance? x Cons))
    (return ((literally len) x)))
  (let ((count 0))
    (while (instance? x Cons)
      (update count (+ 1))
      (set x x:cdr))
    count))

;; GDScript's `collection[key]`. `set` can assign it.
(defn elt (collection key) (elt collection key))

;; GDScript's `dictionary[key]`. `set` can assign it.
(defn dict/elt (dictionary key) (elt dictionary key))

;; Stores the value, and gives it. Write `(set (elt collection key) value)`.
(defn set-elt (value collection key) (set-elt value collection key))

;; Stores the value, and gives it. Write `(set (dict/elt dictionary key) value)`.
(defn set-dict/elt (value dictionary key) (set-elt value dictionary key))

;; GDScript's `value in collection`.
(defn member? (value collection) (member? value collection))

;; A new array of the items: what `[...]` gives.
(defn array (&arr items) items)

;; A new dictionary of alternating keys and values: what `{...}` gives.
(defn dict (&arr items)
  (let ((dictionary {}))
    (for i (range 0 (items:size) 2)
      (set (elt dictionary (elt items i)) (elt items (+ i 1))))
    dictionary))

;; Lists

;; A new pair. If `cdr` is a list, so is the pair.
(defn cons (car cdr) (Cons:new car cdr))

;; A new list of the items.
(defn list (&rest items) items)

;; Whether the value is a pair.
(defn cons? (value) (and (is-instance-valid value) (instance? value Cons)))

;; Whether the value is `()`, or a chain of pairs that ends in `()`.
(defn list? (value)
  (let ((behind value) (steps 0))
    (while (cons? value)
      (set value value:cdr)
      (when (= 0 (mod (update steps (+ 1)) 2)) (set behind behind:cdr))
      ;; In a circle, the walk comes up behind the one that goes at half its speed.
      (when (and (cons? value) (= value behind)) (return #f)))
    (instance? value Null)))

(defn sys/list* (items tail)
  (for i (range (- ((literally len) items) 1) -1 -1)
    (set tail (Cons:new (elt items i) tail)))
  tail)

;; A new list of the array's elements.
(defn array->list (items) (sys/list* items nil))

;; A new array of the list's elements.
(defn list->array (items)
  (let ((result []))
    (list/for item items (result:append item))
    result))

;; What `,.` inserts.
(defn sys/spliced (items)
  (cond ((or (= items nil) (instance? items Cons)) (list->array items))
        ((instance? items BaseArray) (array/concat items))
        (#t (assert #f "Only a list or an array can be spliced.") [])))

;; The elements that `unpack` binds. `most` is -1 for no limit.
(defn sys/parts (value least most)
  (unless (or (list? value) (instance? value BaseArray))
    (return (error "Only a list or an array can be unpacked, not " value)))
  (let* ((items (sys/spliced value))
         (count (items:size)))
    (when (or (< count least) (< -1 most count))
      (let ((wanted (cond ((< most 0) (str "at least " least)) ((= least most) least) (#t (str least " to " most)))))
        (return (error "The pattern takes " wanted " of the elements, and there are " count ": " value))))
    items))

(defn sys/drop (items count)
  (let ((rest []))
    (for i (range count (max count (items:size))) (rest:append (elt items i)))
    rest))

;; A new list of the same elements.
(defn list/copy (items) (append items nil))

;; The lists, joined. The result shares the last one.
(defn append (&arr lists)
  (let ((tail (if lists (lists:pop-back)))
        (items []))
    (for part lists
      (list/for item part (items:append item)))
    (sys/list* items tail)))

;; A copy of the list, with the item added at its end.
(defn snoc (items item) (append items (Cons:new item nil)))

;; The last element of a list.
(defn last (items)
  (while (instance? items:cdr Cons)
    (set items items:cdr))
  items:car)

;; A copy of the list, without its last element.
(defn init (items)
  (let ((kept (list->array items)))
    (kept:pop-back)
    (array->list kept)))

;; The list without its first `count` elements.
(defn list/tail (items count)
  (for _ count (set items items:cdr))
  items)

;; The element at this index, counted from 0.
(defn list/elt (items index) (list/tail items index):car)

;; A new list of the elements, last first.
(defn list/reverse (items)
  (let ((reversed nil))
    (list/for item items (set reversed (Cons:new item reversed)))
    reversed))

;; The compiler writes a loop in place of each inner call below, since it is given a literal lambda.

;; A new list of the results of `f` for each element.
(defn list/map (f items) (list/map (lambda (item) (funcall f item)) items))

;; A new list of the elements that pass the test.
(defn list/filter (keep? items) (list/filter (lambda (item) (funcall keep? item)) items))

;; The first element that passes the test, or else the default.
(defn list/find (wanted? items &opt default) (list/find (lambda (item) (funcall wanted? item)) items default))

;; The last of the results of `(f result element)`. With no start, or `()`, the first element is the start.
(defn list/fold (f items &opt start) (list/fold (lambda (so-far item) (funcall f so-far item)) items start))

;; A new array of the results of `f` for each element.
(defn array/map (f items) (array/map (lambda (item) (funcall f item)) items))

;; A new array of the elements that pass the test.
(defn array/filter (keep? items) (array/filter (lambda (item) (funcall keep? item)) items))

;; The first element that passes the test, or else the default.
(defn array/find (wanted? items &opt default) (array/find (lambda (item) (funcall wanted? item)) items default))

;; The last of the results of `(f result element)`. With no start, or `()`, the first element is the start.
(defn array/fold (f items &opt start) (array/fold (lambda (so-far item) (funcall f so-far item)) items start))

;; Arrays and dictionaries

;; A new array of the elements, last first.
(defn array/reverse (items)
  (let ((reversed []))
    (for i (range (- (items:size) 1) -1 -1)
      (reversed:append (elt items i)))
    reversed))

;; A new array of the elements of all the arrays.
(defn array/concat (&arr arrays)
  (let ((joined []))
    (for part arrays (joined:append-array (Array part)))
    joined))

;; Whether some element passes the test. It stops at the first that does.
(defn array/any? (test items)
  (for item items (when (funcall test item) (return #t)))
  #f)

;; Whether every element passes the test. It stops at the first that does not.
(defn array/all? (test items)
  (for item items (unless (funcall test item) (return #f)))
  #t)

;; A new array, ascending by each element, or by what the function `key` gives for it. Equal ones keep their order.
(defn array/sort (items &opt key)
  (let ((keys (array/map (lambda (item) (sys/comparable (if key (funcall key item) item))) items))
        (order (range (items:size)))
        (width 1))
    (while (< width (order:size))
      (set order (sys/merge-runs keys order width))
      (update width (* 2)))
    (array/map (lambda (index) (elt items index)) order)))

;; `order` holds indices of `keys`, in sorted runs of this width. The engine's own sort is not stable.
(defn sys/merge-runs (keys order width)
  (let ((merged []) (count (order:size)))
    (for start (range 0 count (* 2 width))
      (let* ((middle (min (+ start width) count))
             (end (min (+ middle width) count))
             (left start)
             (right middle))
        (for _ (- end start)
          (cond ((or (= left middle) (and (< right end) (< (elt keys (elt order right)) (elt keys (elt order left)))))
                 (merged:append (elt order right))
                 (update right (+ 1)))
                (#t
                 (merged:append (elt order left))
                 (update left (+ 1)))))))
    merged))

;; An array of arrays: the first elements, the second elements and so on, for as long as the shortest array lasts.
(defn array/zip (&arr arrays)
  (let ((rows [])
        (count (array/fold (lambda (least items) (min least (items:size))) arrays (if arrays ((elt arrays 0):size) 0))))
    (for i count
      (rows:append (array/map (lambda (items) (elt items i)) arrays)))
    rows))

;; A new dictionary with the same keys, and `(f key value)` as the values.
(defn dict/map (f dictionary)
  (let ((mapped {}))
    (for key (dictionary:keys)
      (set (elt mapped key) (funcall f key (elt dictionary key))))
    mapped))

;; The first key for which `(wanted? key value)` is true, or else the default.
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

(defclass Stats (Resource) main global
  (annotate icon "res://icon.svg")
  (defenum Rank LOW (HIGH 5))
  (defvar speed 1.5 (type Float) (export))
  (defvar rank @Rank:HIGH (export @Rank))
  (defclass Bonus () (defvar amount 1 (type Int))))

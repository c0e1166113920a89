"""From the tree of a script to Lisp forms."""

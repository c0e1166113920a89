"""From Lisp forms to lines of text, with the comments of the script."""

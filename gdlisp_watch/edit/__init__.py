"""What the editor plugin asks for when it must understand or change Lisp. Requests and answers are JSON objects."""

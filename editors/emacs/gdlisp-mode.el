;;; gdlisp-mode.el --- GDLisp, with eglot  -*- lexical-binding: t -*-

;;; Commentary:

;; Load this file from your init file.  It takes over only the Lisp files of a Godot project.

;;; Code:

(require 'eglot)

(define-derived-mode gdlisp-mode lisp-data-mode "GDLisp"
  "Edit GDLisp, with `gdlisp lsp'."
  (modify-syntax-entry ?\{ "(}")
  (modify-syntax-entry ?\} "){")
  (dolist (mark '(?: ?@ ?$))
    (modify-syntax-entry mark "'"))
  (modify-syntax-entry ?# "' 14")
  (modify-syntax-entry ?| ". 23b")
  (setq-local indent-tabs-mode nil)
  (font-lock-add-keywords nil '(("(\\(def[a-z-]*\\|use\\)\\_>" 1 font-lock-keyword-face)))
  (eglot-ensure))

(defun gdlisp--in-project-p ()
  "Whether this buffer holds a Lisp file of a Godot project."
  (and buffer-file-name
       (string-suffix-p ".lisp" buffer-file-name)
       (locate-dominating-file buffer-file-name "project.godot")))

(add-to-list 'magic-mode-alist '(gdlisp--in-project-p . gdlisp-mode))
(add-to-list 'eglot-server-programs '(gdlisp-mode "gdlisp" "lsp"))

(provide 'gdlisp-mode)

;;; gdlisp-mode.el ends here

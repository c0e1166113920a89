from gdlisp_watch.ide.features.folding import folds


def test_imports_comments_and_half_typed_forms_fold():
    text = '(use "a")\n(use "b")\n;; One,\n;; two.\n(defn f () ; No\n  (when x ; fold.\n    y\n#| a\nb |#\n(defn g ())'
    assert folds(text, "") == [(1, 2, "imports"), (3, 4, "comment"), (5, 7, "code"), (6, 7, "code"), (8, 9, "comment")]

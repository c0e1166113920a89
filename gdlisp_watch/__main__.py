"""`python -m gdlisp_watch` is the `gdlisp` command."""

from gdlisp_watch.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())

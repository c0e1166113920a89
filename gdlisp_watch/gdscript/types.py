"""Moved to `analyze.types`."""

from gdlisp_watch.analyze.types import NUMBERS, element_type, title, type_text

__all__ = ["NUMBERS", "element_type", "title", "type_text"]

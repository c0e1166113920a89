"""Asks the real engines what they offer, and writes the tables that `gdlisp_watch.engine.api` reads."""

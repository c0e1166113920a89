"""The forms that define something: a module's, a class's, and parameter lists."""

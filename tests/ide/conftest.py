from tests.ide.editing import project  # noqa: F401

from tests.ide.editing import game, project  # noqa: F401

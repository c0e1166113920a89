"""How a request fails."""


class Declined(Exception):
    """The request was not carried out. The text is a sentence for the plugin's user."""

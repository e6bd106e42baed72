"""What chargerplace raises and warns about."""


class ScenarioError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to a user."""


class ScenarioWarning(UserWarning):
    """Input that was read, but deserves a second look."""


class ItemError(ScenarioError):
    """A fault in one item of a list. A file reader uses the position to add the item's line."""

    def __init__(self, message: str, section: str = "", index: int = 0) -> None:
        super().__init__(message)
        self.section = section
        self.index = index


def quoted(value: object) -> str:
    """A user's value as it appears in a message, cut short if it is long."""
    text = "".join(c if c.isprintable() else repr(c)[1:-1] for c in str(value)[:61])
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"

"""A setting that was given as text, and came to a number."""


class Resolved(float):
    """The number, which also equals the text."""

    text: str

    def __new__(cls, number: float, text: str = "") -> "Resolved":
        self = super().__new__(cls, number)
        self.text = text
        return self

    def __eq__(self, other: object) -> bool:
        return other == (self.text if isinstance(other, str) else float(self))

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = float.__hash__

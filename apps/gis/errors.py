class Refusal(Exception):
    """Becomes a JSON error with this status."""

    def __init__(self, description: str, status: int = 400) -> None:
        super().__init__(description)
        self.status = status


class BadToken(Refusal):
    """A token was sent, but it admits nobody."""

    def __init__(self, description: str) -> None:
        super().__init__(description, 401)

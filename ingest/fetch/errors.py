"""Why a download can fail."""


class FetchError(Exception):
    """A source did not deliver. The message gives cause and remedy, and holds no secret; commands exit with 1."""


class RefusedError(FetchError):
    """The server answered with an error. `body` is the start of its answer, which may echo a secret."""

    def __init__(self, message: str, status: int, body: bytes = b"") -> None:
        super().__init__(message)
        self.status, self.body = status, body

    def __reduce__(self) -> tuple:
        return RefusedError, (str(self), self.status)


class UnusableError(FetchError):
    """One address or file is of no use, though the source may hold others that are."""

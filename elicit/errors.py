"""The error that users are meant to read."""


class Refused(Exception):
    """Bad input or a blocked action. Each problem names its place and its cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(" ".join(problems))
        self.problems = problems


class NotInstalled(Refused):
    """A study uses a method that an app added elsewhere, or that a later release has."""

    def __init__(self, method: str) -> None:
        super().__init__(
            f"The study uses the method “{method}”, which this installation lacks. Ask whoever "
            "runs it to install the app, or the release of Elicit, that has the method."
        )

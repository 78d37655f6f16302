"""The error that users are meant to read."""


class Refused(Exception):
    """Bad input or a blocked action. Each problem names its place and its cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(" ".join(problems))
        self.problems = problems

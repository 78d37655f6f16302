"""The ways in which a panel can work through an exercise."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Protocol:
    title: str
    # Whether an answer from an earlier round stands when its expert does not submit again.
    carries_forward: bool


PROTOCOLS = {"individual": Protocol(title="Individual", carries_forward=True)}

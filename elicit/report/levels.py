"""The four documentation levels."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Level:
    name: str
    audience: str
    contents: str
    # Single experts' answers, scores and rationales, and known values.
    in_full: bool = True
    is_for_one_expert: bool = False
    links_names: bool = False

    @property
    def title(self) -> str:
        return self.name.capitalize()


SUMMARY = Level(
    name="summary",
    audience="For anyone",
    contents="The roster, methods, pooled results, checks and deviations.",
    in_full=False,
)
FULL = Level(
    name="full",
    audience="For anyone",
    contents=(
        "Adds the study's documents, true values, and answers, scores and rationales by number."
    ),
)
PERSONAL = Level(
    name="personal",
    audience="For one expert",
    contents="The full report with their own number and feedback, less any value still sealed.",
    is_for_one_expert=True,
)
REVIEW = Level(
    name="review",
    audience="For appointed reviewers only",
    contents="Adds the name key, consents, selection records, comments and every answer's history.",
    links_names=True,
)
LEVELS = {level.name: level for level in (SUMMARY, FULL, PERSONAL, REVIEW)}

from elicit.judgments.models.answers import Draft, Judgment, PracticeAnswer, Submission
from elicit.judgments.models.exercises import Exercise, Question, Round
from elicit.judgments.models.group import Comment, Idea, Item, Presence, Turn

__all__ = [
    "Comment",
    "Draft",
    "Exercise",
    "Idea",
    "Item",
    "Judgment",
    "PracticeAnswer",
    "Presence",
    "Question",
    "Round",
    "Submission",
    "Turn",
]

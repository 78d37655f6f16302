"""What an exercise shows now. Templates take from it only what their phase needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from elicit.judgments import ideas
from elicit.judgments.answer_form import ProfileForm
from elicit.judgments.discussion import dissent_in, thread
from elicit.judgments.guide import Exhibit, Guide, Step
from elicit.judgments.methods.ballot import tally_of
from elicit.judgments.models import Comment, Exercise, Idea, Question, Round
from elicit.judgments.standing import Asking, history
from elicit.live.profiles import Profiles
from elicit.live.revealed import YOU, Revealed, shared
from elicit.live.spread import Spread
from elicit.studies.access import Right, labels, may
from elicit.studies.models import Member
from scoring.methods.votes import Placing


@dataclass(frozen=True)
class Tallied:
    placing: Placing
    idea: Idea
    first_vote: Placing | None


class Screen:
    """For an expert, for staff or, with no viewer, for the room: what every expert may see."""

    def __init__(self, exercise: Exercise, viewer: Member | None, item: str = "") -> None:
        self.exercise, self.viewer, self.chosen = exercise, viewer, item
        self.is_staff = viewer is not None and may(viewer, Right.SEE_STUDY)
        self.can_lead = (
            viewer is not None and may(viewer, Right.MANAGE) and not viewer.study.is_read_only
        )
        self.is_expert = viewer is not None and viewer.is_expert
        self._is_anonymous = exercise.protocol.is_anonymous

    @property
    def template(self) -> str:
        return f"live/screens/{self.exercise.phase.screen}.html"

    @property
    def reveal_template(self) -> str:
        """For looking back at what was last revealed, whatever the phase; empty if nothing was."""
        screens = (
            phase.screen for phase in self.exercise.protocol.phases.values() if phase.reveals
        )
        return f"live/screens/{next(screens)}.html" if self.items else ""

    @cached_property
    def items(self) -> list[Question]:
        """The revealed questions in view: the last round's or, where rounds shrink or at the
        end, all of them."""
        exercise, last = self.exercise, self.exercise.last_revealed_round
        if not last or (self.viewer and not may(self.viewer, Right.SEE_REVEAL, last)):
            return []
        return shared(exercise, "items", lambda: _in_view(exercise, last))

    @cached_property
    def item(self) -> Question | None:
        by_subject = {question.subject: question for question in self.items}
        led = self.exercise.protocol.is_live or not self.is_expert
        shown = by_subject.get(self.exercise.current_item) if led else None
        return by_subject.get(self.chosen) or shown or next(iter(self.items), None)

    @property
    def place(self) -> int:
        return self.items.index(self.item) + 1 if self.item else 0

    @property
    def subject(self) -> str:
        in_view = self.item and self.exercise.phase.screen != "session"
        return self.item.subject if self.item and in_view else ""

    @cached_property
    def spread(self) -> Spread | None:
        anonymous = self._is_anonymous and not self.is_staff
        if not (revealed := self._revealed):
            return None
        kind = Profiles if issubclass(revealed.last.question.form_class, ProfileForm) else Spread
        return kind(revealed, self._others_label, anonymous=anonymous, reader=self._reader)

    @cached_property
    def guide(self) -> Guide | None:
        return self.exercise.guide

    @cached_property
    def step(self) -> Step | None:
        return self.guide.in_view[0] if self.guide else None

    @cached_property
    def exhibit(self) -> Exhibit | None:
        if not self.guide or not self.step:
            return None
        return self.guide.exhibit(self.step, self.guide.in_view[1])

    @cached_property
    def step_spread(self) -> Profiles | None:
        return self.spread_of(self.step) if self.step else None

    def spread_of(self, step: Step) -> Profiles | None:
        """The revealed private answers to a step."""
        askings = self.guide.private_answers(step) if self.guide else []
        if not askings:
            return None
        return Profiles(Revealed(askings), self._others_label, reader=self._reader)

    @cached_property
    def dissent(self) -> list[tuple[Comment, str, str]]:
        """With the member and the step's title."""
        if not self.guide:
            return []
        return [
            (
                each,
                self.label(each.dissenter),
                self.guide.title_of(each.subject, each.event.sequence),
            )
            for each in dissent_in(self.exercise)
            if each.dissenter
        ]

    @cached_property
    def tally(self) -> list[Tallied]:
        *earlier, last = [tally_of(asking) for asking in self._askings]
        first = {placing.item: placing for placing in earlier[0]} if earlier else {}
        listed = {str(idea.number): idea for idea in self.ideas}
        return [Tallied(placing, listed[placing.item], first.get(placing.item)) for placing in last]

    @property
    def ballots(self) -> int:
        return sum(bool(each.value) for each in self._askings[-1].judgments.values())

    @cached_property
    def comments(self) -> list[tuple[Comment, str]]:
        exercise, subject = self.exercise, self.subject
        found = (
            thread(self.viewer, exercise, subject)
            if self.is_staff
            else shared(exercise, ("thread", subject), lambda: thread(None, exercise, subject))
        )
        return [(comment, self.label(comment.author)) for comment in found]

    @cached_property
    def ideas(self) -> list[Idea]:
        return list(ideas.listed_ideas(self.exercise).prefetch_related("originals"))

    @cached_property
    def own_ideas(self) -> list[Idea]:
        return list(ideas.own_ideas(self.viewer, self.exercise)) if self.viewer else []

    @cached_property
    def turn(self) -> Member | None:
        return ideas.whose_turn(self.exercise)

    def label(self, member: Member) -> str:
        return YOU if member == self.viewer else self._others_label(member)

    @property
    def _reader(self) -> Member | None:
        return self.viewer if self.is_expert else None

    def _others_label(self, member: Member) -> str:
        if self.is_staff:
            return self._labels[member.key]
        if not member.is_expert:
            return "Facilitator"
        return "" if self._is_anonymous else member.pseudonym

    @cached_property
    def _labels(self) -> dict[str, str]:
        return labels(self.viewer) if self.viewer else {}

    @cached_property
    def _revealed(self) -> Revealed | None:
        last = self.exercise.last_revealed_round
        if not last or not self.item:
            return None
        subject = self.item.subject
        return shared(self.exercise, ("answers", subject), lambda: _answers_to(subject, last))

    @property
    def _askings(self) -> Sequence[Asking]:
        return self._revealed.askings if self._revealed else []


def _in_view(exercise: Exercise, last: Round) -> list[Question]:
    revealed = Question.objects.filter(round__exercise=exercise, round__is_revealed=True)
    if exercise.is_running and not exercise.protocol.has_stopping_rules:
        revealed = revealed.filter(round=last)
    in_order = revealed.order_by("round__number", "position")
    return list({each.subject: each for each in in_order}.values())


def _answers_to(subject: str, last: Round) -> Revealed:
    return Revealed([each for each in history(last, [subject])[subject] if each.round.is_revealed])

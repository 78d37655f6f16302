"""Revealed answers that hold a number for each of several rows: ratings, or weights."""

from functools import cached_property

from elicit.charts.dots import DotRow, dot_rows
from elicit.charts.drawing import Drawing
from elicit.judgments.answer_form import Offer, ProfileForm
from elicit.judgments.standing import Asking
from elicit.live.revealed import YOU
from elicit.live.spread import Spread
from elicit.studies.models import Member
from elicit.text.display import count


class Profiles(Spread):
    verdict = ""

    @property
    def form(self) -> type[ProfileForm]:
        form = self.last.question.form_class
        assert issubclass(form, ProfileForm)
        return form

    @property
    def sentence(self) -> str:
        return (
            f"{count(len(self.last.values()), 'member')} answered. {self.form.legend(self.asked)}"
        )

    @property
    def explanation(self) -> str:
        own = ", the large one yours" * any(answer.is_own for answer in self.answers)
        told = f"A dot is a member's answer{own}. The square marks the {self.form.pool_name}."
        return told + "".join(
            f" Faint dots below the line are from round {each.round.number}."
            for each in self._first
        )

    @property
    def movement(self) -> str:
        if len(self.askings) < 2 or self.askings[-2].question.definition != self.asked:
            return ""
        before, after = self.askings[-2].values(), self.last.values()
        returning = [e for e in after if e in before and not self.last.is_carried(e)]
        changed = sum(before[expert] != after[expert] for expert in returning)
        if not returning:
            return "Nobody answered again."
        return f"{changed} of {len(returning)} who answered again changed something."

    @property
    def has_chart(self) -> bool:
        return bool(self.last.values())

    @cached_property
    def offer(self) -> Offer:
        return self.form.offer(self.asked, list(self.last.values().values()))

    def profiles(self, asking: Asking) -> dict[Member, dict[str, float]]:
        return {e: self.form.profile(self.asked, value) for e, value in asking.values().items()}

    def series(self) -> dict[str, list[dict[Member, float]]]:
        by_round = list(map(self.profiles, self.askings))
        rows = dict.fromkeys(row for each in by_round for own in each.values() for row in own)
        return {
            row: [
                {
                    e: 10 ** own[row] if self.is_log else own[row]
                    for e, own in each.items()
                    if row in own
                }
                for each in by_round
            ]
            for row in rows
        }

    @property
    def is_log(self) -> bool:
        return self.form.is_log

    def chart(self, chart_width: int = 520) -> Drawing | None:
        if not (profiles := self.profiles(self.last)):
            return None
        earlier = [own for asking in self._first for own in self.profiles(asking).values()]
        numbers = [number for own in (*profiles.values(), *earlier) for number in own.values()]
        labels = dict.fromkeys(row for each in profiles.values() for row in each)
        reader = next((expert for expert in profiles if self.label(expert) == YOU), None)
        own, ends = profiles.pop(reader) if reader else {}, self.form.ends(self.asked)
        rows = [
            DotRow(
                row,
                [each[row] for each in profiles.values() if row in each],
                own.get(row),
                self.offer.profile.get(row),
                [each[row] for each in earlier if row in each],
                ends.get(row),
            )
            for row in labels
        ]
        title = f"Answers in round {self.last.round.number}"
        return dot_rows(title, rows, self.form.marks_around(self.asked, numbers), chart_width)

    @property
    def _first(self) -> list[Asking]:
        """The first asking in these words, unless it is the last."""
        return [each for each in self.askings[:-1] if each.question.definition == self.asked][:1]

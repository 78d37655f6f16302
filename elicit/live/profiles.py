"""Revealed answers that hold a number for each of several rows: ratings, or weights."""

from functools import cached_property

from elicit.charts.dots import DotRow, dot_rows
from elicit.charts.drawing import Drawing
from elicit.judgments.answer_form import Offer, ProfileForm
from elicit.live.spread import YOU, Spread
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
        return f"A dot is a member's answer{own}. The square marks the {self.form.pool_name}."

    @property
    def movement(self) -> str:
        if len(self.askings) < 2 or self.askings[-2].question.definition != self.asked:
            return ""
        before, after = self.askings[-2].values(), self.last.values()
        returning = [e for e in after if e in before and not self.last.is_carried(e)]
        changed = sum(before[expert] != after[expert] for expert in returning)
        return f"{changed} of {len(returning)} who answered again changed something."

    @property
    def has_chart(self) -> bool:
        return bool(self.last.values())

    @cached_property
    def offer(self) -> Offer:
        return self.form.offer(self.asked, list(self.last.values().values()))

    def chart(self, chart_width: int = 520) -> Drawing | None:
        profiles = {
            self.label(expert): self.form.profile(self.asked, value)
            for expert, value in self.last.values().items()
        }
        labels = dict.fromkeys(row for each in profiles.values() for row in each)
        own = profiles.pop(YOU, {})
        rows = [
            DotRow(
                row,
                [each[row] for each in profiles.values() if row in each],
                own.get(row),
                self.offer.profile.get(row),
            )
            for row in labels
        ]
        title = f"Answers in round {self.last.round.number}"
        return dot_rows(title, rows, self.form.marks(self.asked), chart_width)

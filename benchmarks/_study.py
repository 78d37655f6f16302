"""A synthetic study of any size, built by the functions that the pages call."""

import math
import random
from collections.abc import Iterable

from elicit import stored
from elicit.accounts.links import mint_links
from elicit.accounts.models import PersonalLink, User
from elicit.judgments.answers import store_submission
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.methods.quantiles import Quantiles
from elicit.judgments.models import Exercise, Judgment, Submission
from elicit.judgments.sitting import Sitting
from elicit.studies.access import changing
from elicit.studies.members import Person, accept_terms, add_experts
from elicit.studies.models import Member, Variable, random_key
from elicit.studies.studies import Brief, create_study
from elicit.studies.variables import Known, add_variables
from scoring.methods.four_step import Answer

CENTRE = 0.002
REASON = "Synthetic rationale: scaled from similar drills, and widened for night shifts."


def account(name: str) -> User:
    return User.objects.create(name=name, email=f"{random_key()}@example.org")


class SyntheticStudy:
    """Every variable is a task, and every second one a seed. The experts have consented."""

    def __init__(self, experts: int, variables: int) -> None:
        self.chance = random.Random(11)
        self.facilitator = create_study(account("Facilitator"), Brief(title="Synthetic study"))
        self.study = self.facilitator.study
        self.variables = add_variables(
            self.facilitator, [self._variable(n) for n in range(1, variables + 1)]
        )
        numbers = range(1, experts + 1)
        people = [Person(f"Synthetic {n:03}", groups=(f"Group {n % 2}",)) for n in numbers]
        self.experts = add_experts(self.facilitator, people, numbers)
        for expert in self.experts:
            accept_terms(expert, self.study.terms_digest)
        links = mint_links(self.facilitator, self.experts, PersonalLink.Channel.COPY, "")
        self.links = [link.url for link in links]

    def exercise(self, method: str, protocol: str) -> Exercise:
        plan = Plan(title=f"Synthetic {protocol}", method=method, protocol=protocol)
        return create_exercise(self.facilitator, plan)

    def estimate(self) -> tuple[float, float, float]:
        """A low, a middle and a high value."""
        middle, factor = CENTRE * math.exp(self.chance.gauss(0, 0.6)), self.chance.uniform(2, 6)
        low, middle, high = (float(f"{v:.3g}") for v in (middle / factor, middle, middle * factor))
        return low, middle, high

    def answer(self, exercise: Exercise, experts: Iterable[Member]) -> None:
        """Submit an answer to every question of the open round."""
        round = exercise.open_round
        assert round
        questions = list(round.questions.all())
        with changing(self.facilitator):
            for expert in experts:
                judgments = [
                    Judgment(
                        question=question, value=self._value(exercise), rationale=self._reason()
                    )
                    for question in questions
                ]
                sitting = Sitting(round, expert, expert)
                store_submission(sitting, judgments, Submission.Origin.EXPERT)

    def _reason(self) -> str:
        return f"{REASON} See drill {self.chance.randrange(10**6)}."

    def _value(self, exercise: Exercise) -> dict[str, object]:
        low, middle, high = self.estimate()
        if exercise.method_name == "classical":
            return stored.dump(Quantiles((low, middle, high)))
        return stored.dump(Answer(lowest=low, best=middle, highest=high, confidence=80))

    def _variable(self, number: int) -> tuple[Variable, Known | None]:
        role = Variable.Role.SEED if number % 2 else Variable.Role.QUERY
        text = f"With what probability does the crew fail at synthetic task {number}?"
        variable = Variable(code=f"V{number}", text=text, scale=Variable.Scale.TASK, role=role)
        return variable, Known(self.estimate()[1], "Invented") if number % 2 else None

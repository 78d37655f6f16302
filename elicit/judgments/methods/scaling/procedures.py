"""What each procedure asks, with the judged bounds that can accompany any of them."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from elicit.judgments.answer_form import AnswerForm
from elicit.judgments.methods.scaling.base import ScalingForm, question
from elicit.judgments.methods.scaling.estimates import Odds, OddsForm, ask_odds
from elicit.judgments.methods.scaling.grades import Categories, CategoriesForm, Order, OrderForm
from elicit.judgments.methods.scaling.pairs import Pairs, PairsForm
from elicit.judgments.methods.scaling.ratios import Chain, RatiosForm
from elicit.judgments.methods.scaling.utility import (
    Influence,
    InfluenceForm,
    Scores,
    ScoresForm,
    rank_factors,
)
from elicit.judgments.methods.tasks import as_tasks
from elicit.judgments.models import Question
from elicit.judgments.protocols.machine import Options
from elicit.studies.definition import Definition
from elicit.studies.models import Variable
from scoring.methods.scaling import Design, blocks

_FORMS: dict[type[Definition], type[ScalingForm]] = {
    Pairs: PairsForm,
    Order: OrderForm,
    Categories: CategoriesForm,
    Odds: OddsForm,
    Chain: RatiosForm,
    Influence: InfluenceForm,
    Scores: ScoresForm,
}


def form_for(definition: Definition) -> type[ScalingForm]:
    return _FORMS[type(definition)]


class Procedure(AnswerForm):
    """It only puts the questions; `form_for` names the form that answers each."""

    fewest_tasks: ClassVar[int] = 3

    @classmethod
    def own_questions(
        cls, variables: Sequence[Variable], options: Options, panel: Sequence[int]
    ) -> list[Question]:
        raise NotImplementedError

    @classmethod
    def questions(
        cls, variables: Sequence[Variable], options: Options, panel: Sequence[int]
    ) -> list[Question]:
        limits = (
            ask_odds(each, options, hep=False, limits=True)
            for each in _with_limits(variables, options)
        )
        return [
            *cls.own_questions(variables, options, panel),
            *_doubts(variables, options),
            *limits,
        ]

    @classmethod
    def asks_one_by_one(cls, options: Options) -> bool:
        return False

    @classmethod
    def obstacles(cls, variables: Sequence[Variable], options: Options) -> list[str]:
        fewest = 3 if options.bounds in ("ranks", "ratios") else cls.fewest_tasks
        problems = [f"This needs at least {fewest} tasks"] * (0 < len(variables) < fewest)
        named = {*options.bound_tasks, *options.standards}
        if not named <= {variable.subject for variable in variables}:
            problems.append(
                "Edit the exercise: a standard, or a task ticked for limits, is not among its tasks"
            )
        return problems


class PairedComparison(Procedure):
    @classmethod
    def own_questions(
        cls, variables: Sequence[Variable], options: Options, panel: Sequence[int]
    ) -> list[Question]:
        codes = [variable.code for variable in variables]
        designs: dict[str, Callable[[], Design]] = {
            "full": Design,
            "standards": lambda: Design(
                "standards",
                standards=tuple(v.code for v in variables if v.subject in options.standards),
            ),
            "rotation": lambda: Design(
                "rotation", judgments=min(options.judgments, len(panel) or 1)
            ),
            "subsets": lambda: Design(
                "subsets",
                blocks=tuple(map(tuple, blocks(codes, min(options.block_size, len(codes))))),
            ),
        }
        asked = Pairs(
            code="Pairs",
            text="Which task is likelier to fail?",
            tasks=as_tasks(variables),
            design=designs[options.design](),
            seats=tuple(panel),
        )
        return [question("pairs", asked)]


class RankingOrRating(Procedure):
    @classmethod
    def own_questions(
        cls, variables: Sequence[Variable], options: Options, panel: Sequence[int]
    ) -> list[Question]:
        tasks = as_tasks(variables)
        if options.grade_by == "rating":
            return [
                question(
                    "grades",
                    Categories(code="Ratings", text="How often would each task fail?", tasks=tasks),
                )
            ]
        return [
            question(
                "grades",
                Order(
                    code="Ranking",
                    text="Put the tasks in order, with the likeliest to fail on top.",
                    tasks=tasks,
                ),
            )
        ]


class DirectEstimation(Procedure):
    fewest_tasks = 1

    @classmethod
    def questions(
        cls, variables: Sequence[Variable], options: Options, panel: Sequence[int]
    ) -> list[Question]:
        limited = _with_limits(variables, options)
        return [
            *(ask_odds(each, options, hep=True, limits=each in limited) for each in variables),
            *_doubts(variables, options),
        ]

    @classmethod
    def asks_one_by_one(cls, options: Options) -> bool:
        return options.bounds in ("none", "limits")


class IndirectEstimation(Procedure):
    fewest_tasks = 2

    @classmethod
    def own_questions(
        cls, variables: Sequence[Variable], options: Options, panel: Sequence[int]
    ) -> list[Question]:
        asked = Chain(
            code="Ratios",
            text="Which task is likelier to fail, and by how many times?",
            tasks=as_tasks(variables),
        )
        return [question("ratios", asked)]


class MultiattributeUtility(Procedure):
    """This is its first round. The factors that it keeps make the second."""

    @classmethod
    def own_questions(
        cls, variables: Sequence[Variable], options: Options, panel: Sequence[int]
    ) -> list[Question]:
        return [rank_factors(options)]


def _with_limits(variables: Sequence[Variable], options: Options) -> list[Variable]:
    """Comparisons of uncertainty are tied down by the limits of two tasks, and ratios by one."""
    if options.bounds in ("none", "limits") or not variables:
        return list(variables) * (options.bounds == "limits")
    ticked = [each for each in variables if each.subject in options.bound_tasks]
    chosen = ticked or [variables[0], variables[-1]]
    return chosen[:1] if options.bounds == "ratios" else chosen


def _doubts(variables: Sequence[Variable], options: Options) -> list[Question]:
    tasks = as_tasks(variables)
    if options.bounds == "ranks":
        text = "Now order the tasks by how unsure you are of their chance of error."
        return [
            question(
                "doubts", Order(code="Uncertainty", text=text, tasks=tasks, about="uncertainty")
            )
        ]
    if options.bounds == "ratios":
        text = "Which task's chance of error is more uncertain, and by how many times?"
        return [
            question(
                "doubts", Chain(code="Uncertainty", text=text, tasks=tasks, about="uncertainty")
            )
        ]
    return []

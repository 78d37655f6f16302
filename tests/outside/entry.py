from elicit.results.plain import PlainDashboard
from elicit.text.display import figure
from elicit.text.tables import Cell
from scoring.registry import Method, Scoring
from tests.outside.calculation import Estimates, Medians, calculate
from tests.outside.form import GuessForm, gather


class MedianDashboard(PlainDashboard):
    template = "outside/medians.html"

    def summary(self):
        medians = self.analysis.result.by_code.items()
        return {f"Median of {code}": Cell(value, figure(value)) for code, value in medians}


METHOD = Method(
    name="outside-median",
    title="Median of best guesses",
    summary="Each expert gives one number, and the middle one stands.",
    protocols={"individual": GuessForm},
    scoring=Scoring(
        gather=gather,
        calculate=calculate,
        input_type=Estimates,
        result_type=Medians,
        dashboard=MedianDashboard,
    ),
)

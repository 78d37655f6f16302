"""An expert's home page and receipts."""

from dataclasses import dataclass

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from elicit.accounts.experts import expert_page
from elicit.judgments.answers import confirm_interview
from elicit.judgments.models import Draft, Exercise, Round, Submission
from elicit.judgments.queries import visible
from elicit.judgments.views.listing import list_submission
from elicit.judgments.views.lookups import find_submission
from elicit.studies.models import Member
from elicit.web.errors import refusal_as_message
from elicit.web.polling import state_of, unchanged


@dataclass(frozen=True)
class Assignment:
    exercise: Exercise
    round: Round | None
    submission: Submission | None
    begun: bool

    @property
    def is_submitted(self) -> bool:
        """Whether the open round, if there is one, has the expert's answers."""
        return self.submission is not None and self.round in (None, self.submission.round)

    @property
    def needs_confirming(self) -> bool:
        return self.submission is not None and self.submission.awaits_confirmation


@expert_page()
def start(request: HttpRequest, expert: Member) -> HttpResponse:
    """Straight to the work, when there is just one thing to do."""
    todo = [
        a for a in _assignments(expert) if a.needs_confirming or (a.round and not a.is_submitted)
    ]
    if len(todo) == 1 and todo[0].submission and todo[0].needs_confirming:
        return redirect("receipt", expert.key, todo[0].submission.number)
    if len(todo) == 1 and todo[0].round:
        return redirect(
            reverse("answer:start", kwargs={"expert": expert.key, **todo[0].round.refs})
        )
    return redirect("expert_home", expert.key)


@expert_page()
def home(request: HttpRequest, expert: Member) -> HttpResponse:
    assignments = _assignments(expert)
    state = state_of(
        [
            (a.exercise.number, a.round and a.round.number, a.submission and a.submission.number)
            for a in assignments
        ]
    )
    context = {"assignments": assignments, "state": state, **_frame(expert)}
    return unchanged(request, state) or render(request, "judgments/expert_home.html", context)


@expert_page()
def receipt(request: HttpRequest, expert: Member, submission: int) -> HttpResponse:
    found = find_submission(expert, submission)
    if request.method == "POST":
        with refusal_as_message(request):
            confirm_interview(expert, found)
            messages.success(request, "Thank you. These answers now stand as your own.")
            return redirect("receipt", expert.key, submission)
        return redirect("expert_start", expert.key)
    context = {
        "submission": found,
        "listed": list_submission(found),
        "newest": found.round.submissions.filter(expert=expert).last(),
        "can_revise": found.round.is_open
        and found.round.exercise.panel.filter(pk=expert.pk).exists(),
        **_frame(expert),
    }
    return render(request, "judgments/receipt.html", context)


def _frame(expert: Member) -> dict[str, object]:
    return {
        "study": expert.study,
        "expert": expert,
        "home": reverse("expert_home", args=[expert.key]),
    }


def _assignments(expert: Member) -> list[Assignment]:
    submitted = {each.round.exercise_id: each for each in visible(expert, expert.submissions.all())}
    begun = set(Draft.objects.filter(author=expert).values_list("question__round", flat=True))
    assignments = []
    for exercise in expert.study.exercises.prefetch_related("rounds"):
        round = exercise.open_round if exercise.panel.filter(pk=expert.pk).exists() else None
        if round or exercise.pk in submitted:
            started = round is not None and round.pk in begun
            assignments.append(Assignment(exercise, round, submitted.get(exercise.pk), started))
    return assignments

"""An expert's own page: what there is to do, and what came back."""

from dataclasses import dataclass

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from elicit.accounts.experts import expert_frame, expert_page
from elicit.judgments.models import Draft, Exercise, Submission
from elicit.judgments.queries import visible
from elicit.report.rationales import has_checked, own_rationales
from elicit.studies.access import Right, may
from elicit.studies.models import Member
from elicit.training.practice import own_questions
from elicit.web.polling import state_of, unchanged
from scoring.analyses import released_to


@dataclass(frozen=True)
class Assignment:
    exercise: Exercise
    on_panel: bool
    submission: Submission | None
    # Something is typed in the open round and not submitted.
    begun: bool

    @property
    def is_to_answer(self) -> bool:
        round = self.exercise.open_round
        answered = self.submission is not None and self.submission.round == round
        return self.on_panel and round is not None and not answered

    @property
    def has_changes(self) -> bool:
        return self.on_panel and self.begun and not self.is_to_answer

    @property
    def needs_confirming(self) -> bool:
        return self.submission is not None and self.submission.awaits_confirmation

    @property
    def is_current(self) -> bool:
        between_rounds = self.exercise.is_running and not self.exercise.open_round
        to_submit = self.is_to_answer or self.has_changes
        return self.needs_confirming or to_submit or (self.on_panel and between_rounds)


@expert_page()
def start(request: HttpRequest, expert: Member) -> HttpResponse:
    """Straight to the work, when there is just one thing to do; first to training, if it is set."""
    todo = [each for each in _assignments(expert) if each.is_current]
    is_new = not any(
        each.begun or each.submission or each.exercise.protocol.is_live for each in todo
    )
    if (
        is_new
        and "trained" not in request.GET
        and own_questions(expert.study)
        and not expert.practice_answers.exists()
    ):
        return redirect("primer", expert.key)
    if len(todo) != 1:
        return redirect("expert_home", expert.key)
    if todo[0].submission and todo[0].needs_confirming:
        return redirect("receipt", expert.key, todo[0].submission.number)
    if todo[0].has_changes:
        return redirect("expert_home", expert.key)
    return redirect("stage", expert.key, todo[0].exercise.number)


@expert_page()
def home(request: HttpRequest, expert: Member) -> HttpResponse:
    assignments, feedback = _assignments(expert), released_to(expert)
    shown = [
        (a.exercise.number, a.exercise.step, a.submission and a.submission.number)
        for a in assignments
    ]
    rationales = own_rationales(expert)
    # Nobody is asked to check while they are still at work on the answers.
    to_check = not has_checked(expert, rationales) and not any(
        a.exercise.is_running for a in assignments
    )
    state = state_of((shown, [analysis.number for analysis in feedback], to_check))
    context = {
        "assignments": assignments,
        "feedback": feedback,
        "state": state,
        "has_rationales": bool(rationales),
        "to_check": to_check,
        **expert_frame(expert),
    }
    return unchanged(request, state) or render(request, "home/expert.html", context)


def _assignments(expert: Member) -> list[Assignment]:
    submitted = {each.round.exercise_id: each for each in visible(expert, expert.submissions.all())}
    drafts = Draft.objects.filter(author=expert, question__round__closed_at=None, is_pending=True)
    begun = set(drafts.values_list("question__round__exercise", flat=True))
    assignments = (
        Assignment(
            each, may(expert, Right.SEE_EXERCISE, each), submitted.get(each.pk), each.pk in begun
        )
        for each in expert.study.exercises.filter(step__gt=0).prefetch_related("rounds")
    )
    own = (each for each in assignments if each.on_panel or each.submission)
    return sorted(own, key=lambda each: not each.is_current)

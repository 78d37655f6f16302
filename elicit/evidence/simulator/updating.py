"""From the register: update one result with the plant's own counts, on a single page."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from elicit.evidence.simulator import METHOD_NAME
from elicit.evidence.simulator.content import Trials
from elicit.evidence.simulator.estimates import CONFIDENCE, is_judgment, proposed
from elicit.evidence.worksheet import create_sheet
from elicit.register.reading import Register
from elicit.studies.access import Right, changing
from elicit.studies.models import Member, Variable
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_on
from elicit.web.forms import CountField, ErrorFactorField, HepField, TextField
from elicit.web.http import posted
from scoring.analyses import request_analysis
from scoring.methods import bayes
from scoring.models import Analysis


class UpdateForm(forms.Form):
    failures = CountField()
    trials = CountField()
    origin = TextField(label="Source of the counts", rows=2)
    estimate = HepField(help_text="The result's central value.")
    error_factor = ErrorFactorField(help_text=CONFIDENCE)

    def clean(self) -> None:
        if not self.errors and self.cleaned_data["failures"] > self.cleaned_data["trials"]:
            self.add_error("failures", "There cannot be more failures than trials.")
        elif self.cleaned_data.get("trials") == 0:
            self.add_error("trials", "There must be at least one.")


def update_with_counts(
    actor: Member, task: Variable, record: bayes.Record, judgment: bayes.Judgment, source: str
) -> Analysis:
    content = Trials(target=task.subject, source=source, records=(record,), judgments=(judgment,))
    with changing(actor):
        sheet = create_sheet(actor, METHOD_NAME, f"Counts for {task.code}", content)
        return request_analysis(actor, sheet, bayes.Settings(model="stage2", checks=("experts",)))


@staff_page(Right.MANAGE)
def update_hep(request: HttpRequest, member: Member) -> HttpResponse:
    found = Register(member, every_run=True).result(request.GET.get("result", ""))
    if not found or not is_judgment(found[1]):
        messages.error(request, "Choose a task, and then the experts' result to update.")
        return redirect("register", member.study.key)
    entry, result = found
    form = UpdateForm(posted(request), initial=proposed(entry, result))
    if form.is_valid():
        data, code = form.cleaned_data, entry.task.code
        record = bayes.Record(code, failures=data["failures"], trials=data["trials"], at_plant=True)
        judgment = bayes.Judgment(
            code,
            estimate=data["estimate"],
            error_factor=data["error_factor"],
            source=result.source,
            at_plant=True,
        )
        with refusal_on(form):
            analysis = update_with_counts(member, entry.task, record, judgment, data["origin"])
            return redirect("analysis", member.study.key, analysis.number)
    return render_staff(
        request, member, "evidence/simulator/update.html", form=form, entry=entry, result=result
    )

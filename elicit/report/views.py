"""The page that hands out reports, and the page on which an expert checks their rationales."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string

from elicit.accounts.experts import expert_frame, expert_page
from elicit.judgments.answers import redact_rationale
from elicit.report import rationales
from elicit.report.compose import issue_report
from elicit.report.levels import FULL, LEVELS
from elicit.report.word import MEDIA_TYPE, as_word
from elicit.review.names import Names
from elicit.studies.access import Right, labels
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.text.display import listing
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.forms import explained, set_choices
from elicit.web.http import download, posted, posted_number
from scoring.analyses import results_for


class ReportForm(forms.Form):
    level = forms.ChoiceField(
        label="Documentation level",
        initial=FULL.name,
        widget=forms.RadioSelect,
        choices=[
            (name, explained(each.title, f"{each.audience}. {each.contents}"))
            for name, each in LEVELS.items()
        ],
    )
    expert = forms.ChoiceField(label="Whose personal report", required=False)

    def __init__(self, data: Any, experts: dict[str, str]) -> None:
        super().__init__(data)
        set_choices(self, "expert", {"": "Choose an expert", **experts})

    def clean(self) -> None:
        level = LEVELS.get(self.cleaned_data.get("level", ""))
        if level and level.is_for_one_expert and self.cleaned_data.get("expert") == "":
            self.add_error("expert", "Choose the expert whom this report is for.")


@staff_page(Right.REVIEW)
def report(request: HttpRequest, member: Member) -> HttpResponse:
    study, names = member.study, labels(member)
    experts = {each.key: each for each in study.members.experts()}
    form = ReportForm(posted(request), {key: names[key] for key in experts})
    if form.is_valid():
        level = LEVELS[form.cleaned_data["level"]]
        expert = experts.get(form.cleaned_data["expert"]) if level.is_for_one_expert else None
        with refusal_on(form, "expert"):
            document = issue_report(member, level, expert)
            name = f"{document.title[:50]} {level.name} report {expert.pseudonym if expert else ''}"
            if request.POST.get("format") == "html":
                page = render_to_string("report/document.html", {"document": document})
                return download(page, name, "html", "text/html")
            return download(as_word(document), name, "docx", MEDIA_TYPE)
    exercises = study.exercises.prefetch_related("rounds")
    scored = set(results_for(member).values_list("exercise", flat=True))
    return render_staff(
        request,
        member,
        "report/report.html",
        form=form,
        running=[each for each in exercises if each.is_running],
        unscored=[each for each in exercises if each.scorable and each.pk not in scored],
        unchecked=[names[each.key] for each in rationales.yet_to_check(member)],
        mentions=[
            (each.judgment, names[each.judgment.submission.expert.key], listing(each.kinds))
            for each in rationales.mentions(member)
        ],
    )


@expert_page()
def own_rationales(request: HttpRequest, expert: Member) -> HttpResponse:

    written = rationales.own_rationales(expert)
    by_key = {f"{each.submission.number}-{each.question.position}": each for each in written}
    if request.method == "POST":
        with refusal_as_message(request):
            if doomed := by_key.get(request.POST.get("erase", "")):
                redact_rationale(expert, doomed, "The expert erased it before release.")
                messages.success(request, "The reason is erased. Your answer stays.")
            elif "seen" in request.POST:
                rationales.confirm_rationales(expert, seen=posted_number(request, "seen"))
                messages.success(request, "Thank you. Your facilitator can see that you checked.")
        return redirect("rationales", expert.key)
    # Only their own: trying out others' names must not tell them who is on the panel.
    own, withheld = Names([expert.identity]), Names.of(expert.study)

    def gives_away(text: str) -> str:
        return listing([kind for kind in own.found_in(text) if kind in withheld.found_in(text)])

    context = {
        "rows": [(key, j, gives_away(j.rationale)) for key, j in by_key.items()],
        "seen": rationales.newest(written),
        "has_checked": rationales.has_checked(expert, written),
    }
    return render(request, "report/rationales.html", {**expert_frame(expert), **context})

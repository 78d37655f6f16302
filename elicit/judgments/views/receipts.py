"""An expert's receipt, which is also where they confirm an interview."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from elicit.accounts.experts import expert_frame, expert_page
from elicit.judgments.answers import confirm_interview
from elicit.judgments.sitting import Sitting
from elicit.judgments.views.listing import list_submission
from elicit.judgments.views.lookups import find_submission
from elicit.studies.access import Right, may
from elicit.studies.models import Member
from elicit.web.errors import refusal_as_message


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
        "newest": Sitting(found.round, expert, expert).last_submission(),
        "can_revise": found.round.is_open and may(expert, Right.SEE_EXERCISE, found.round.exercise),
        **expert_frame(expert),
    }
    return render(request, "judgments/receipt.html", context)

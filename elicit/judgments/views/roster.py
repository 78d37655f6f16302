"""The study's people, with how far each has come."""

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from elicit.judgments.models import Round
from elicit.judgments.progress import invitations, round_progress
from elicit.studies.access import Right, may
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page


@staff_page(Right.SEE_STUDY)
def roster(request: HttpRequest, member: Member) -> HttpResponse:
    people = member.study.members.current().select_related("identity")
    if not may(member, Right.SEE_NAMES):
        return render_staff(
            request,
            member,
            "judgments/roster_by_number.html",
            experts=people.experts(),
            staff=people.staff(),
        )
    rounds = Round.objects.filter(exercise__study=member.study, closed_at=None)
    progress = [(round, round_progress(member, round)) for round in rounds]
    by_expert = [{row.expert: row for row in rows} for _, rows in progress]
    experts = invitations(member, people.experts().order_by("identity__name"))
    return render_staff(
        request,
        member,
        "judgments/roster.html",
        rounds=[round for round, _ in progress],
        experts=[
            (expert, status, [rows.get(expert) for rows in by_expert])
            for expert, status in experts.items()
        ],
        staff=invitations(member, people.staff()).items(),
        mail=settings.MAIL_IS_SET_UP,
    )

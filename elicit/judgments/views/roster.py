"""The study's people, with how far each has come."""

from django.conf import settings
from django.db.models import Count
from django.http import HttpRequest, HttpResponse

from elicit.judgments.models import PracticeAnswer, Round
from elicit.judgments.progress import exercise_progress, invitations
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
    progress = [(round, exercise_progress(member, round.exercise)) for round in rounds]
    by_expert = [{row.expert: row for row in rows} for _, rows in progress]
    practised = dict(
        PracticeAnswer.objects.filter(expert__study=member.study)
        .values_list("expert")
        .annotate(Count("pk"))
    )
    experts = invitations(member, people.experts().order_by("identity__name"))
    return render_staff(
        request,
        member,
        "judgments/roster.html",
        rounds=[round for round, _ in progress],
        experts=[
            (expert, status, practised.get(expert.pk, 0), [rows.get(expert) for rows in by_expert])
            for expert, status in experts.items()
        ],
        training=bool(practised),
        staff=invitations(member, people.staff()).items(),
        mail=settings.MAIL_IS_SET_UP,
    )

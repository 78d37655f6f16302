"""Scenes of whole studies: empty, under way, and the finished examples."""

from functools import partial
from unittest.mock import patch

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicit.examples.stories import STORIES, example_of
from elicit.procedure.attachments import add_attachment
from elicit.procedure.candidates import Nomination, save_candidate
from elicit.procedure.notes import add_target
from elicit.register.adoptions import adopt
from elicit.review.comments import add_comment
from elicit.review.signing import last_change, sign
from elicit.studies.models import Role
from elicit.studies.studies import Brief, create_study
from elicit.training.practice import practice_questions
from scoring.analyses import release_feedback, request_check
from scoring.methods.classical import Request
from scoring.methods.distributions import Lognormal
from tests.cast import ANSWERS, account, entries, signed_in
from tests.journeys.tour.walking import addresses, after, walk


def facilitators_of_the_examples():
    user = account("Newcomer")
    for name in STORIES:
        example_of(user, name)
    return list(user.memberships.filter(role=Role.FACILITATOR))


def empty_study(cast):
    member = create_study(account("Beginner"), Brief(title="Nothing yet"))
    starts = [*addresses(), *addresses(study=member.study.key)]
    yield from walk(signed_in(member.user), starts, mistakes=True)


def examples(within, cast):
    for member in facilitators_of_the_examples():
        client, key = signed_in(member.user), member.study.key
        starts = list(addresses(study=key))
        for exercise in member.study.exercises.all():
            if exercise.method.preparation:
                starts += addresses(study=key, exercise=exercise.number)
        yield from walk(client, starts, f"/{key}/{within}")


def scored_study(cast):
    """It stands on its own, whatever the examples come to hold."""
    actor, expert, key = cast.facilitator, cast.experts[0], cast.study.key
    add_attachment(actor, "notes.txt", b"Notes", "Some notes")
    add_target(actor, {"name": "Time", "matters": "", "existing": "None", "unused": ""})
    candidate = save_candidate(actor, Nomination(name="Synthetic nominee"))
    own, _ = cast.run_round(rationale="Synthetic rationale.")
    release_feedback(actor, analysis := cast.score())
    cast.score(weights="equal")
    hep = Lognormal(median=0.01, error_factor=3)
    adopt(actor, cast.variables[2], analysis, 0, hep, reason="The only result.")
    add_comment(cast.reviewer, "Why are there so few seeds?")
    numbers = ("exercise", "round", "variable", "position", "analysis")
    values = {
        **dict.fromkeys((*numbers, "attachment", "target"), 1),
        "submission": own.number,
        "task": 3,
        "name": "scores",
        "candidate": candidate.key,
        "person": expert.key,
    }
    client, reviewer = cast.client(actor), cast.client(cast.reviewer)
    yield from walk(client, addresses(study=key, **values), f"/{key}/", mistakes=True)
    yield from walk(reviewer, [cast.url("overview")], f"/{key}/")
    yield from walk(cast.client(expert), addresses(expert=expert.key, **values), "/expert/")
    yield client.post(cast.url("report"), {"level": "review", "format": "html"})
    yield reviewer.post(cast.url("name_key"))
    yield client.get(cast.url("results_compare"), {"run": [1, 2]})
    for channel in "copy", "card":
        people = [each.key for each in cast.experts]
        yield client.post(cast.url("links_issue"), {"channel": channel, "person": people})
    yield after(client.get(cast.url("variables")), click="#edit-1", shows=".editor")

    sign(actor, "prepared", "", seen=last_change(cast.study))
    yield client.get(cast.url("review"))
    yield client.get(cast.url("overview"))
    yield client.post(cast.url("variable_move", 1))


def long_work(cast):
    cast.enlarge_panel(3)
    cast.open()
    for expert, answers in zip(cast.experts, [*ANSWERS, ANSWERS[0]], strict=True):
        cast.submit(expert, answers)
    cast.close()
    analysis, client = cast.score(), cast.client(cast.facilitator)
    for kind in "seeds", "experts", "cross_validation", "random_experts":
        check = request_check(cast.facilitator, analysis, Request(kind=kind, shuffles=100))
        yield client.get(cast.url("analysis", check.number))
    yield from walk(client, [cast.url("analysis", 1)], "/results/1/(checks/)?$")
    with patch("scoring.tasks.send"):
        waiting = cast.score(weights="equal")
    yield client.get(cast.url("analysis", waiting.number))
    yield client.post(cast.url("analysis_cancel", waiting.number), follow=True)


def practice(cast):
    expert = cast.experts[0]
    client = cast.client(expert)
    for position, _ in enumerate(practice_questions(cast.study), 1):
        url = reverse("practice", args=[expert.key, position])
        yield client.post(url, entries((0.01, 0.2, 0.9)), follow=True)
    yield client.get(reverse("primer", args=[expert.key]))


def uploads(cast):
    levels = range(5, 100, 5)
    wide = [
        "expert,variable,scale,A remark that nobody asked for," + ",".join(f"q{n}" for n in levels),
        "Synthetic A,RESTORE-FLOW,uni,Seen on many night shifts," + ",".join(map(str, levels)),
    ]
    tied = ["expert,variable,scale,q5,q50,q95", "Synthetic A,WALK,uni,2,2,4"]
    for rows in wide, tied:
        file = SimpleUploadedFile("answers.csv", "\n".join(rows).encode())
        yield cast.client(cast.facilitator).post(
            reverse("import"), {"files": file, "preview": "yes"}
        )


def scenes():
    listed = empty_study, scored_study, long_work, practice, uploads
    return {
        **{scene.__name__: scene for scene in listed},
        "example_results": partial(examples, "results/"),
        # The other pages of an exercise are in the scenes that lead one.
        "example_studies": partial(examples, r"(?!results/|exercises/\d+/(edit|rounds|steps)/)"),
    }

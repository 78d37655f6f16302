"""What a benchmark does on the database itself. `Site.inside` calls these; they return JSON."""

import secrets
from collections import defaultdict
from importlib import import_module
from typing import Any

from benchmarks._pages import Walk
from elicit.accounts.links import mint_links
from elicit.accounts.models import PersonalLink, User
from elicit.bundle.checking import faults_in
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.models import Draft, Submission
from elicit.studies.members import Person, add_experts
from elicit.studies.models import Study, Variable
from elicit.studies.studies import Brief, create_study
from elicit.studies.variables import Known, add_variables


def set_up(experts: int, seeds: int, targets: int, protocol: str) -> dict[str, Any]:
    """A study whose one exercise has not started. Seed n has the true value 100 + n."""
    password = secrets.token_urlsafe(12)
    user = User(name="Synthetic facilitator", email=f"{secrets.token_hex(4)}@example.org")
    user.set_password(password)
    user.save()
    actor = create_study(user, Brief(title="Benchmark (synthetic)"))
    variables: list[tuple[Variable, Known | None]] = [
        (Variable(code=f"S{n}", text=f"Seed {n}?", role="seed"), Known(100.0 + n))
        for n in range(1, seeds + 1)
    ]
    variables += [
        (Variable(code=f"T{n + 1}", text=f"Target {n + 1}?"), None) for n in range(targets)
    ]
    add_variables(actor, variables)
    numbers = range(1, experts + 1)
    people = [Person(f"Synthetic {n}", f"expert-{n}@example.org") for n in numbers]
    panel = add_experts(actor, people, numbers)
    create_exercise(actor, Plan(title="Benchmark", method="classical", protocol=protocol))
    minted = mint_links(actor, panel, PersonalLink.Channel.COPY, "")
    return {
        "study": actor.study.key,
        "email": user.email,
        "password": password,
        "links": {each.link.member.key: each.url for each in minted},
    }


def stored(key: str) -> dict[str, Any]:
    """The study's faults, its drafts and submissions by expert's key, and its analyses."""
    study = Study.objects.get(key=key)
    drafts: dict[str, dict[str, Any]] = defaultdict(dict)
    for draft in Draft.objects.filter(expert__study=study).select_related(
        "expert", "question__round"
    ):
        place = f"{draft.question.round.number}/{draft.question.position}"
        drafts[draft.expert.key][place] = draft.entries
    submissions = defaultdict(list)
    for each in Submission.objects.filter(expert__study=study).select_related(
        "expert", "event", "round"
    ):
        values = dict(each.judgments.values_list("question__position", "value"))
        submissions[each.expert.key].append(
            {"number": each.number, "round": each.round.number, "values": values}
        )
    ended = study.events.filter(action__in=["analysis.done", "analysis.failed"])
    return {
        "faults": faults_in(study),
        "drafts": drafts,
        "submissions": submissions,
        "analyses": dict(study.analyses.values_list("number", "status")),
        "analyses_ended": [refs["analysis"] for refs in ended.values_list("refs", flat=True)],
    }


def is_recomputed(key: str, number: int) -> bool:
    """Whether the stored result is the one that an undisturbed calculation gives."""
    analysis = Study.objects.get(key=key).analyses.get(number=number)
    again = analysis.scoring.calculate(analysis.input, analysis.settings, lambda *_: None)
    return bool(analysis.result == again)


def page_costs(experts: int, variables: int, brief: bool) -> dict[str, tuple[int, float, int]]:
    """Each kind of page's queries, processor seconds and peak bytes."""
    import_module("elicit.wsgi")  # The collector works as it does in a server.
    tour = Walk(experts, variables, "classical", "nominal").tour(brief=brief)
    return {name: (len(queries), page.seconds(), page.peak_bytes()) for name, page, queries in tour}

"""The people and the small study that most tests share."""

from functools import cached_property
from html import unescape

from django.test import Client
from django.urls import reverse

from elicit.accounts.links import mint_links
from elicit.accounts.models import PersonalLink, User
from elicit.judgments.answers import Base, save_draft, submit_judgments
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.phases import advance
from elicit.judgments.protocols.machine import Options
from elicit.judgments.sitting import Sitting, Typed
from elicit.studies.members import Person, accept_terms, add_experts, add_staff, join_as_staff
from elicit.studies.models import Role, Variable
from elicit.studies.studies import Brief, create_study
from elicit.studies.variables import Known, add_variables
from scoring.analyses import request_analysis

PASSWORD = "a long passphrase"
SEED_VALUE = 7391.5
ANSWERS = [
    [(1000, 5000, 9000), (1, 3, 9), (0.001, 0.01, 0.1)],
    [(6000, 6500, 7000), (2, 4, 5), (0.002, 0.004, 0.9)],
]


def account(name):
    user = User(name=name, email=f"{name.lower().replace(' ', '-')}@example.org")
    user.set_password(PASSWORD)
    user.save()
    return user


def signed_in(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def entries(values):
    return dict(zip(("q5", "q50", "q95"), map(str, values), strict=True))


def text(response):
    return unescape(response.content.decode())


class Cast:
    """Two seeds and a task, two consenting experts, and an exercise with no round yet."""

    def __init__(self, title="Alarm study"):
        self.facilitator = create_study(account(f"Facilitator of {title}"), Brief(title=title))
        self.study = self.facilitator.study
        self.variables = add_variables(
            self.facilitator,
            [
                (
                    Variable(code="S1", text="How many?", role="seed"),
                    Known(SEED_VALUE, "Sealed source"),
                ),
                (Variable(code="S2", text="How long?", role="seed", scale="log"), Known(4.5)),
                (Variable(code="T1", text="How likely?", scale="task"), None),
            ],
        )
        people = [
            Person(f"Synthetic {x}", f"{x.lower()}@example.org", groups=(f"Group {x}",))
            for x in "AB"
        ]
        self.experts = add_experts(self.facilitator, people, [4, 9])
        for expert in self.experts:
            accept_terms(expert, self.study.terms_digest)
        self.exercise = create_exercise(
            self.facilitator, Plan(title="First exercise", method="classical")
        )

    def staff(self, role, name):
        user = account(f"{name} of {self.study.title}")
        member = add_staff(self.facilitator, Person(user.name), role)
        join_as_staff(member, user)
        return member

    @cached_property
    def reviewer(self):
        return self.staff(Role.REVIEWER, "Reviewer")

    @cached_property
    def colleague(self):
        return self.staff(Role.FACILITATOR, "Colleague")

    def link(self, member):
        return mint_links(self.facilitator, [member], PersonalLink.Channel.COPY, "")[0].url

    def client(self, member):
        if member.user:
            return signed_in(member.user)
        client = Client()
        client.post(self.link(member), {"terms": self.study.terms_digest})
        return client

    def url(self, name, *arguments):
        return reverse(name, args=[self.study.key, *arguments])

    def enlarge_panel(self, size):
        numbers = range(10 + len(self.experts), 10 + size)
        added = add_experts(self.facilitator, [Person(f"Synthetic {n}") for n in numbers], numbers)
        for expert in added:
            accept_terms(expert, self.study.terms_digest)
        self.experts += added

    def use(self, protocol, method="classical", *, variables=None, **options):
        """Go on with a further exercise."""
        plan = Plan(
            title=f"{protocol} exercise",
            method=method,
            protocol=protocol,
            options=Options(**options),
            variables=variables,
        )
        self.exercise = create_exercise(self.facilitator, plan)
        return self.exercise

    def advance(self, times=1, **options):
        for _ in range(times):
            advance(self.facilitator, self.exercise, **options)
        self.round = self.exercise.rounds.last()
        return self.round

    open = close = advance

    def type(self, expert, answers, *, author=None, rationale=""):
        """Drafts for the first questions: three quantiles, a form's entries, or None to abstain."""
        sitting = Sitting(self.round, expert, author or expert)
        for working, values in zip(sitting.answers(), answers, strict=False):
            given = values if isinstance(values, dict) else entries(values) if values else {}
            typed = Typed(given, rationale, abstained=values is None)
            save_draft(sitting, working.question, typed, Base(working.version))
        return sitting

    def submit(self, expert, answers, **options):
        return submit_judgments(self.type(expert, answers, **options))

    def run_round(self, **options):
        self.open()
        submissions = [
            self.submit(e, a, **options) for e, a in zip(self.experts, ANSWERS, strict=True)
        ]
        self.close()
        return submissions

    def score(self, basis="usual", **settings):
        analysis = request_analysis(
            self.facilitator,
            self.round,
            self.exercise.method.scoring.settings_type(**settings),
            basis,
        )
        analysis.refresh_from_db()
        return analysis

    def actions(self):
        return list(self.study.events.values_list("action", flat=True))

"""Every call with who may make it, and a request that succeeds in the world of the role test."""

import json

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.utils import timezone

from elicit.accounts.links import find_link, redeem_link
from elicit.accounts.tokens import make_token
from elicit.api.docs import document
from elicit.judgments.exercises import Plan, create_exercise
from elicit.judgments.phases import advance
from elicit.studies.members import remove_member
from elicit.studies.models import Role, Study, Variable
from elicit.studies.variables import add_variables
from scoring.models import Analysis
from tests.test_access import ACCOUNT, FACILITATOR, OWNER, REVIEWER, STAFF, World

ROOT = "/api/v1/"
TABLE = b"expert,variable,scale,realization,q5,q50,q95\nA,S,uni,4,1,3,9\nB,S,uni,4,2,5,6\n"
ANSWER = {"question": 1, "entries": {"q5": 1, "q50": 2, "q95": 3}, "rationale": "Why"}

RULES = {
    ACCOUNT: "studies_list studies_create files_import",
    STAFF: """studies_read members_list members_read variables_list variables_read exercises_list
        exercises_read rounds_list rounds_read judgments_list analyses_list analyses_read
        analyses_result register_list events_list files_export""",
    FACILITATOR: """studies_edit members_add members_edit members_remove members_make_link
        members_revoke_links variables_add variables_edit variables_delete exercises_methods
        exercises_create exercises_edit exercises_advance rounds_open rounds_edit rounds_close
        judgments_read_form judgments_submit analyses_settings analyses_request analyses_cancel
        register_adopt studies_copy studies_archive studies_unarchive studies_delete""",
    REVIEWER: "members_name_key",
    OWNER: "expert_read expert_consent expert_read_form expert_submit",
}
RULE_OF = {name: rule for rule, names in RULES.items() for name in names.split()}
BODIES = {
    "studies_create": {"title": "New"},
    "studies_edit": {"purpose": "Other"},
    "studies_copy": {"title": "Copy", "with_values": True, "with_experts": True},
    "members_add": [{"name": "Synthetic C"}],
    "members_edit": {"affiliation": "Plant"},
    "variables_add": [{"code": "S3", "text": "How far?", "role": "seed", "known": {"value": 3}}],
    "variables_edit": {"text": "How many now?"},
    "exercises_create": {
        "title": "New",
        "method": "classical",
        "protocol": "delphi",
        "options": {"days": 3, "most_rounds": 3, "variable-1": 2},
    },
    "exercises_edit": {"title": "Other"},
    "exercises_advance": {},
    "rounds_edit": {"deadline": "2999-01-01T00:00:00Z"},
    "judgments_submit": {"answers": [ANSWER]},
    "expert_submit": {"answers": [ANSWER]},
    "analyses_request": {"settings": {"weights": "global", "alpha": 0, "power": 1, "overshoot": 1}},
    "register_adopt": {"analysis": 1, "finding": 0, "reason": "The only one", "shape": "lognormal"},
    "files_export": {"format": "bundle"},
}
# Where a call needs something other than the usual address to succeed.
TARGETS = {
    "variables_delete": {"variable": 4},
    "rounds_open": {"exercise": 3},
    "analyses_cancel": {"analysis": 2},
    "register_adopt": {"variable": 3},
}


def operations():
    """By name, each with its method and the pattern of its address."""
    return {
        operation["operationId"]: (method, path)
        for path, methods in document()["paths"].items()
        for method, operation in methods.items()
    }


def token_of(cast, member):
    if member.user:
        return make_token(member.user, "Tests")
    token = cast.link(member).split("/")[-2]
    redeem_link(find_link(token))
    return token


class Caller:
    """Paths that do not start with a slash lie under `base`."""

    def __init__(self, token, base=ROOT):
        self.token, self.base = token, base
        self.client = Client(headers={"Authorization": f"Bearer {token}"} if token else {})

    @classmethod
    def of(cls, cast, member):
        base = f"{ROOT}expert/" if member.is_expert else f"{ROOT}studies/{member.study.key}/"
        return cls(token_of(cast, member), base)

    def send(self, method, path, body=None):
        url = path if path.startswith("/") else self.base + path
        content = body if isinstance(body, bytes) else "" if body is None else json.dumps(body)
        return self.client.generic(method.upper(), url, content, "application/json")

    def __call__(self, method, path, body=None):
        response = self.send(method, path, body)
        assert response.status_code < 300, response.content
        return response.json() if response.content else None

    def listed(self, path):
        return self("get", path)["results"]

    def refused(self, method, path, body=None):
        """The error's code, and its causes by place."""
        error = self.send(method, path, body).json()
        return error["code"], {each["place"]: each["cause"] for each in error["problems"]}

    def upload(self, files, **more):
        uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
        return self.client.post(f"{ROOT}import/", {"files": uploads, **more})


class ApiWorld(World):
    """With an unasked variable, an exercise not yet started, and an analysis still running."""

    def __init__(self, cast):
        super().__init__(cast)
        add_variables(cast.facilitator, [(Variable(code="Q4", text="Spare?"), None)])
        create_exercise(cast.facilitator, Plan(title="Later", method="classical"))
        cast.study.analyses.filter(number=2).update(
            status=Analysis.Status.RUNNING, lease_until="2999-01-01T00:00Z"
        )
        gone, far = cast.staff(Role.FACILITATOR, "Gone"), self.elsewhere
        remove_member(cast.facilitator, gone)
        self.callers = {
            "nobody": Caller(""),
            "outsider": Caller.of(far, far.facilitator),
            "removed": Caller.of(cast, gone),
            "outside expert": Caller.of(far, far.experts[0]),
            "expert": Caller.of(cast, self.mine),
            "reviewer": Caller.of(cast, cast.reviewer),
            "facilitator": Caller.of(cast, cast.facilitator),
        }
        self.operations = operations()

    def address(self, name):
        usual = {key: values[0] for key, values in self.usual().items()}
        return usual | TARGETS.get(name, {})

    def body(self, name):
        consent = {"expert_consent": {"terms_digest": self.cast.study.terms_digest}}
        return (BODIES | consent).get(name)

    def prepare(self, name):
        study = Study.objects.filter(pk=self.cast.study.pk)
        if name == "files_export":  # No bundle is given while a round is open.
            advance(self.cast.facilitator, self.cast.exercise)
        elif name == "studies_archive":
            self.cast.exercise.rounds.update(closed_at=timezone.now())
            self.cast.study.analyses.update(status=Analysis.Status.DONE)
        elif name == "studies_delete":  # Only an example can go with its answers.
            study.update(is_example=True)

    def attempt(self, who, name, **address):
        """One call whose changes are undone."""
        (method, path), caller = self.operations[name], self.callers[who]
        with transaction.atomic():
            if not address:
                self.prepare(name)
            before = self.cast.study.events.count()
            if name == "files_import":
                response = caller.upload({"table.csv": TABLE})
            else:
                url = path.format_map(self.address(name) | address)
                response = caller.send(method, url, self.body(name))
            response.new_events = self.cast.study.events.count() - before
            transaction.set_rollback(True)
        return response

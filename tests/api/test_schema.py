"""Schemathesis, in process. API_EXAMPLES=100 makes it a long run, and -s prints the counts."""

import os
from collections import Counter, defaultdict
from copy import deepcopy

import pytest
import schemathesis
from django.core.wsgi import get_wsgi_application
from django.db import connection, transaction
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.validation import validate_schema
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from elicit.api.docs import document
from tests.api.calls import RULE_OF, TABLE
from tests.test_access import OWNER, REVIEWER

EXAMPLES = int(os.environ.get("API_EXAMPLES", 5))
CHECKS = [
    not_a_server_error,
    status_code_conformance,
    content_type_conformance,
    response_schema_conformance,
]
ODD = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False),
    st.floats(0, 1),
    st.integers(-1, 5),
    st.text(max_size=8),
    st.sampled_from([None, True, [], [1], {}, 10**30]),
)


@pytest.fixture
def application(monkeypatch):
    """As under Django's test client, a request leaves the test's connection open."""
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    return get_wsgi_application()


def leaves(value):
    for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(inner) if isinstance(inner, dict | list) else [(value, key)]


def near(valid, generated, draw):
    """No schema knows a method's inputs, so generated bodies alone would stop at the door."""
    body = deepcopy(valid)
    own, other = (
        each[0] if isinstance(each, list) and each else each for each in (body, generated)
    )
    if isinstance(other, dict) and other and draw(st.booleans()):
        key = draw(st.sampled_from(sorted(other)))
        own[key] = other[key]
    elif places := list(leaves(body)):
        holder, key = places[draw(st.integers(0, len(places) - 1))]
        holder[key] = draw(ODD)
    return body


def test_the_schema_is_valid_and_was_made_with_no_guess():
    validate_schema(document())
    assert not GENERATOR_STATS


def test_no_request_meets_a_server_error_or_a_reply_outside_the_schema(world, application):
    schema = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", application)
    # A spoilt token would stop the request at the door.
    schema.config.generation.update(with_security_parameters=False)
    statuses = defaultdict(Counter)

    def send(name, case):
        who = {OWNER: "expert", REVIEWER: "reviewer"}.get(RULE_OF[name], "facilitator")
        with transaction.atomic():
            world.prepare(name)
            response = case.call(headers={"Authorization": f"Bearer {world.callers[who].token}"})
            transaction.set_rollback(True)
        case.validate_response(response, checks=CHECKS)
        statuses[name][response.status_code] += 1

    def probe(name, operation):
        real = {
            key: value
            for key, value in world.address(name).items()
            if f"{{{key}}}" in operation.path
        }
        valid = world.body(name)
        if name == "files_import":
            assert world.callers["facilitator"].upload({"a.csv": TABLE}).status_code == 201
        else:
            body = {} if valid is None else {"body": valid, "media_type": "application/json"}
            send(name, operation.Case(path_parameters=real, **body))
            assert max(statuses[name]) < 300, name
        modes = [operation.as_strategy(generation_mode=mode) for mode in GenerationMode]

        @settings(
            max_examples=EXAMPLES * (3 if operation.body else 1),
            suppress_health_check=list(HealthCheck),
            phases=[Phase.generate],
        )
        @given(st.one_of(modes if real or operation.body else modes[:1]), st.data())
        def generated(case, data):
            for key, value in real.items():
                nearby = data.draw(st.integers(1, 4)) if isinstance(value, int) else value
                choices = [value] * 7 + [nearby] * 2 + [(case.path_parameters or real)[key]]
                case.path_parameters[key] = data.draw(st.sampled_from(choices))
            if valid is not None and data.draw(st.booleans()):
                case.body = near(valid, case.body, data.draw)
                case.media_type = "application/json"
            send(name, case)

        generated()

    for name, (method, path) in world.operations.items():
        probe(name, schema[path][method])
    total = sum(statuses.values(), Counter())
    print(total.total(), "requests:", dict(sorted(total.items())))
    assert set(statuses) == set(RULE_OF)
    assert total[401] + total[404] < total.total() / 3

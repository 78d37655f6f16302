"""What all calls share: tokens, paging, limits and the shape of errors."""

import hashlib
import re

import pytest

from elicit.accounts.links import revoke_links
from elicit.accounts.models import ApiToken, User
from elicit.studies.members import Person, add_staff
from elicit.studies.models import Role
from tests.api.calls import ROOT, TABLE, Caller
from tests.cast import PASSWORD, text


def test_a_token_is_shown_once_stored_hashed_and_revoked_by_its_owner_alone(cast):
    client = cast.client(cast.facilitator)
    page = text(client.post("/tokens/", {"name": "Nightly <b>", "password": PASSWORD}))
    [token] = re.findall(r'value="(elicit_[\w-]{43})"', page)
    row = ApiToken.objects.values().get()
    assert row["token_hash"] == hashlib.sha256(token.encode()).hexdigest()
    assert token not in str(row) + str(dict(client.session)) + text(client.get("/tokens/"))
    assert b"Nightly &lt;b&gt;" in client.get("/tokens/").content
    assert "Never" in text(client.get("/tokens/"))

    other = cast.client(cast.reviewer)
    assert "Nightly" not in text(other.post("/tokens/", {"revoke": row["key"]}, follow=True))
    assert [each["title"] for each in Caller(token).listed("studies/")] == ["Alarm study"]
    assert "Never" not in text(client.get("/tokens/"))
    client.post("/tokens/", {"revoke": row["key"]})
    assert Caller(token).refused("get", "studies/")[0] == "unauthenticated"


def test_no_cookie_closed_account_staff_invitation_or_revoked_link_opens_the_api(cast, api):
    response = cast.client(cast.facilitator).get(f"{ROOT}studies/")
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")
    invited = add_staff(cast.facilitator, Person("Invited"), Role.FACILITATOR)
    expert = Caller.of(cast, cast.experts[0])
    revoke_links(cast.facilitator, cast.experts[0])
    User.objects.update(is_active=False)
    for caller in (api, expert, Caller(cast.link(invited).split("/")[-2], expert.base)):
        assert caller.refused("get", "")[0] == "unauthenticated"


def test_pages_lead_through_a_whole_list(cast, api):
    numbers, address = [], "events/?limit=5"
    while address:
        page = api("get", address.removeprefix("http://testserver"))
        assert len(page["results"]) <= 5
        numbers, address = numbers + [each["number"] for each in page["results"]], page["next"]
    assert numbers == list(range(1, page["count"] + 1)) == list(range(1, len(cast.actions()) + 1))
    assert set(api.refused("get", "events/?limit=1001&offset=x")[1]) == {
        "query.limit",
        "query.offset",
    }


def test_throttling_counts_by_person(cast, api, monkeypatch):
    monkeypatch.setattr("elicit.api.authentication.Throttle.THROTTLE_RATES", {"calls": "2/day"})
    first, second = (Caller.of(cast, expert) for expert in cast.experts)
    callers = [api, api, Caller.of(cast, cast.facilitator), first, first, first, second]
    statuses = [caller.send("get", "").status_code for caller in callers]
    assert statuses == [200, 200, 429, 200, 200, 429, 200]
    response = api.send("get", "")
    assert (response.json()["code"], int(response["Retry-After"]) > 0) == ("throttled", True)


BAD_BODIES = [
    (b'{"title": ', "invalid", "body", "Line 1, column 11"),
    (b'{"title": "\xe9"}', "invalid", "body", "Byte 12 is not UTF-8"),
    (b"[" * 17 + b"]" * 17, "invalid", "body", "nested more than 16"),
    (b"[" * 500_000, "invalid", "body", "nested more than 16"),
    (b"[" * 16 + b"]" * 16, "invalid", "body", "Expected a dictionary"),
    (b" " * 2_000_001, "too_large", "body", "2 MB"),
    (b'{"minutes": NaN}', "invalid", "body.minutes", "finite"),
    (b'{"minutes": ' + b"9" * 5000 + b"}", "invalid", "body.minutes", "finite"),
    (b'{"title": "\\ud800"}', "invalid", "body.title", "surrogate"),
    (b'{"title": "a\\u0000"}', "invalid", "body.title", "null character"),
    (b'{"titel": "Slip"}', "invalid", "body.titel", "Use title, purpose"),
]


def test_a_bad_body_is_refused_with_its_place_and_cause(cast, api):
    before = cast.actions()
    for body, code, place, cause in BAD_BODIES:
        found, problems = api.refused("patch", "", body)
        assert (found, list(problems)) == (code, [place])
        assert cause in problems[place]
    assert cast.actions() == before


@pytest.mark.parametrize(
    ("method", "path", "code", "cause"),
    [
        ("post", "variables", "not_found", "end with a slash"),
        ("get", "nothing/", "not_found", "nothing at this address"),
        ("get", f"variables/{10**30}/", "not_found", "nothing at this address"),
        ("delete", "variables/", "method_not_allowed", "DELETE"),
        ("post", f"{ROOT}import/", "unsupported_type", "application/json"),
    ],
)
def test_a_bad_address_gets_the_same_shape(api, method, path, code, cause):
    found, problems = api.refused(method, path, {})
    assert found == code
    assert cause in "".join(problems.values())


def test_an_upload_past_the_limit_is_refused(api, monkeypatch):
    monkeypatch.setattr("elicit.api.parsing.LARGEST_UPLOAD", len(TABLE))
    assert api.upload({"a.csv": TABLE}).json()["code"] == "too_large"

"""Scenes of the ways in, and of the pages that turn people away."""

from unittest.mock import patch

from django.core.exceptions import BadRequest
from django.db import OperationalError
from django.test import Client
from django.urls import reverse

from elicit.studies.members import Person, add_staff
from elicit.studies.models import Role
from tests.accounts.test_passwords import account_link
from tests.accounts.test_two_steps import Holder
from tests.cast import PASSWORD
from tests.journeys.tour.walking import addresses, after, walk


def signing_in(cast):
    yield from walk(Client(), addresses(), mistakes=True)
    with patch("elicit.home.first_start.may_set_up", return_value=True):
        yield from walk(Client(), [reverse("setup", args=["token"])], "/setup/", mistakes=True)
    yield from walk(Client(), [account_link(cast.facilitator.user.email)], mistakes=True)

    holder = Holder()
    yield holder.confirm(holder.code())
    yield holder.browser.get(reverse("two_steps"))
    yield holder.browser.post(reverse("api_tokens"), {"name": "Notebook", "password": PASSWORD})
    given = {"username": holder.user.email, "password": PASSWORD}
    yield Client().post(reverse("sign_in"), given, follow=True)
    for _ in range(10):
        yield Client().post(reverse("sign_in"), {**given, "password": "wrong"})


def joining(cast):
    invited, expert = add_staff(cast.facilitator, Person("Invited"), Role.REVIEWER), cast.experts[0]
    yield from walk(Client(), [cast.link(invited)], mistakes=True)
    yield Client().get(cast.link(expert))
    yield Client().post(cast.link(expert), {"decline": "yes"}, follow=True)
    yield cast.client(expert).post(reverse("expert_leave", args=[expert.key]))
    yield Client().get(reverse("expert_home", args=[expert.key]))
    for attempt in range(32):
        yield Client().get(reverse("join", args=[f"wrong{attempt}"]))


def errors(cast):
    yield cast.client(cast.facilitator).get("/no-such-page/")
    yield cast.client(cast.reviewer).get(cast.url("study_edit"))
    yield Client(enforce_csrf_checks=True).post(reverse("sign_in"))
    for fault in BadRequest, RuntimeError, OperationalError:
        with patch("elicit.accounts.views.joining.find_link", side_effect=fault):
            response = Client(raise_request_exception=False).get(reverse("join", args=["any"]))
        yield response
    client = cast.client(cast.facilitator)
    with patch.dict("scoring.registry._methods", clear=True):
        response = client.get(cast.url("exercise", 1))
    yield response


def opened(cast):
    client = cast.client(cast.facilitator)
    yield after(client.get(reverse("studies")), click=".menu summary", shows=".menu a")
    for words in "calibration", "zzz":
        yield client.get(reverse("manual"), {"q": words})
    docs = client.get(reverse("api_docs"))
    yield after(docs, click=".opblock-post button", shows=".responses-table .model-box")


def scenes():
    return {scene.__name__: scene for scene in (signing_in, joining, errors, opened)}

"""Find pages from the routes and by following links, so that a new one is found unasked.

A page is a response of the test client. It knows its client, its route and its templates.
"""

import re
from html import unescape
from html.parser import HTMLParser
from urllib.parse import parse_qsl, urljoin, urlsplit

from django.db import transaction
from django.urls import Resolver404, resolve, reverse

from tests.pages import fields_of
from tests.test_access import routes

LINK = re.compile(r'<a [^>]*href="([/?][^"#]*)')
OWN_FORM = re.compile(r'<form method="post"(?![^>]*(?:action=|data-download))')
# These arguments only choose whom or what a page is about. Any other may choose another page.
ALIKE = {"person", "variable", "submission", "task", "candidate", "attachment", "target", "round"}


def is_page(response):
    return not response.streaming and response.content.lstrip().startswith(b"<!doctype html>")


def route_of(response):
    match = response.wsgi_request.resolver_match
    return match.view_name if match else ""


def addresses(**values):
    """Of every route that takes the first of these arguments, and none but these."""
    for name, parameters in routes():
        if values.keys() >= {*parameters} and (not values or next(iter(values)) in parameters):
            yield reverse(name, kwargs={each: values[each] for each in parameters})


def walk(client, starts, within="", *, mistakes=False):
    """What these addresses give, and one of each kind of page that they lead to."""
    waiting, seen = list(starts), set()
    for address in waiting:
        kind = _kind(address)
        if not kind or kind in seen or not re.search(within, address):
            continue
        response = client.get(address)
        if response.status_code == 404:
            continue
        seen.add(kind)
        yield response
        if response.status_code == 302:
            waiting.append(urljoin(address, response.url))
        elif response.status_code == 200 and is_page(response):
            page = response.content.decode()
            waiting += [urljoin(address, unescape(link)) for link in LINK.findall(page)]
            if mistakes and OWN_FORM.search(page):
                yield from _with_mistakes(client, address, response)


def after(page, *, click, shows):
    """The page as it is once the browser has clicked on one selector and another has appeared."""
    page.opening = click, shows
    return page


def _with_mistakes(client, address, page):
    hidden = re.findall(r'type="hidden" name="([^"]+)"', page.content.decode())
    sent = {name: given if name in hidden else "\0" for name, given in fields_of(page).items()}
    with transaction.atomic():
        response = client.post(address, sent)
        transaction.set_rollback(True)
    if response.status_code == 200 and "Content-Disposition" not in response:
        yield response


def _kind(address):
    parts = urlsplit(address)
    try:
        match = resolve(parts.path)
    except Resolver404:
        return None
    query = dict(parse_qsl(parts.query, keep_blank_values=True))
    if "names" in query:  # It would change the session, and so the pages that follow.
        return None
    if re.search(r"\.(csv|svg|json)$", parts.path):
        return match.view_name
    telling = [
        re.sub(r"(?<=-)\d+", "", str(value))
        for name, value in match.kwargs.items()
        if name not in ALIKE
    ]
    return match.view_name, *telling, *query


class Traits(HTMLParser):
    """A page's route, its templates, and each kind of element in each kind of parent.

    A page with no new trait is an earlier one with other words in it.
    """

    def __init__(self, page):
        super().__init__()
        self.found = {(route_of(page), page.status_code), *(each.name for each in page.templates)}
        self.found.add(getattr(page, "opening", ""))
        self._open = [("", "")]
        self.feed(page.content.decode())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        marks = (name for name in given if name.startswith("aria-") or name == "hidden")
        kind = (tag, given.get("class") or "", given.get("type"), given.get("role"), *marks)
        self.found.add((self._open[-1][:2], kind))
        if tag not in ("input", "img", "br", "meta", "link"):
            self._open.append(kind)

    def handle_endtag(self, tag):
        if self._open[-1][0] == tag:
            self._open.pop()


def novel(responses, known):
    """The pages that bring a trait which is not yet in `known`."""
    for response in filter(is_page, responses):
        if new := Traits(response).found - known:
            yield response
            known |= new

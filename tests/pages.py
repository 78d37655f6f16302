"""Use pages through the test client as a browser would: send a form back as it came."""

import csv
import io
import re
from html import unescape
from html.parser import HTMLParser

from tests.cast import text


class _Fields(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values, self._open = {}, None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, kind = given.get("name"), given.get("type")
        if tag == "input" and name and kind != "file":
            if kind not in ("checkbox", "radio") or "checked" in given:
                default = "on" if kind == "checkbox" else ""
                self.values.setdefault(name, []).append(given.get("value", default))
        elif tag in ("select", "textarea"):
            self._open = tag, name
        elif (
            tag == "option"
            and self._open
            and ("selected" in given or self._open[1] not in self.values)
        ):
            self.values[self._open[1]] = [given.get("value", "")]

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = [data.removeprefix("\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None


def fields_of(response):
    return _Fields(response.content.decode()).values


def send(client, url, **changes):
    """The page that follows, or the same one with its errors."""
    return client.post(url, fields_of(client.get(url)) | changes, follow=True)


def address(response):
    return response.redirect_chain[-1][0]


def rows(response):
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig"))))


def crawl(client, start, within):
    """Every page and download that links lead to under `within`, all as one text."""
    seen, waiting, found = set(), [start], []
    while waiting:
        url = waiting.pop()
        if url in seen or not url.startswith(within):
            continue
        seen.add(url)
        response = client.get(url)
        assert response.status_code == 200, url
        if "spreadsheetml" not in response["Content-Type"]:
            found.append(text(response))
            links = map(
                unescape,
                re.findall(r'href="([/?][^"#]*)[^>]*(?<!data-leave)>', response.content.decode()),
            )
            waiting += [url.split("?")[0] * link.startswith("?") + link for link in links]
    return "\n".join(found)

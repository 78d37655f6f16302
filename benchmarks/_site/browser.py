"""As little of a browser as the pages need: cookies, forms and one kept connection."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from email.message import Message
from html import unescape
from html.parser import HTMLParser
from http.client import HTTPConnection, HTTPException
from http.cookies import SimpleCookie
from select import select
from urllib.parse import urlencode

Fields = Mapping[str, str | int | list[str]]


class Unanswered(Exception):
    """The connection failed, so the request may or may not have been carried out."""


class Unexpected(Exception):
    def __init__(self, reply: "Reply") -> None:
        super().__init__(f"{reply.path} answered {reply.status}: {reply.words[:300]}")
        self.reply = reply


@dataclass(frozen=True)
class Reply:
    path: str
    status: int
    headers: Message
    text: str

    @property
    def location(self) -> str:
        return self.headers.get("Location", "")

    @property
    def words(self) -> str:
        main = self.text.partition("<main")[2].partition(">")[2] or self.text
        return " ".join(unescape(re.sub("<[^>]*>", " ", main)).split())

    def expect(self, *statuses: int) -> "Reply":
        if self.status not in statuses:
            raise Unexpected(self)
        return self

    def find(self, pattern: str) -> str:
        found = re.search(pattern, self.text)
        return unescape(found[1]) if found else ""

    def fields(self) -> dict[str, list[str]]:
        """What the page's inputs would send if nobody touched them."""
        parser = _Inputs()
        parser.feed(self.text)
        return parser.fields


class Browser:
    """For one thread at a time."""

    def __init__(self, port: int) -> None:
        self.connection = HTTPConnection("127.0.0.1", port, timeout=60)
        self.cookies: dict[str, str] = {}

    def get(self, path: str, **headers: str) -> Reply:
        return self._send("GET", path, None, headers)

    def open(self, path: str) -> Reply:
        """Get a page, through its redirects."""
        reply = self.get(path)
        return self.open(reply.location) if reply.location else reply

    def post(self, path: str, fields: Fields) -> Reply:
        token = next((v for name, v in self.cookies.items() if "csrf" in name), "")
        body = urlencode({**fields, "csrfmiddlewaretoken": token}, doseq=True)
        return self._send("POST", path, body, {"Content-Type": "application/x-www-form-urlencoded"})

    def fill_in(self, path: str, fields: Fields | None = None) -> Reply:
        """Open a form, change these fields, and send it."""
        return self.post(path, {**self.get(path).expect(200).fields(), **(fields or {})})

    def _send(self, verb: str, path: str, body: str | None, headers: dict[str, str]) -> Reply:
        cookie = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        if self.connection.sock and select([self.connection.sock], [], [], 0)[0]:
            self.connection.close()  # The server has hung up on an idle connection.
        try:
            self.connection.request(
                verb, path, body and body.encode(), {**headers, "Cookie": cookie}
            )
            response = self.connection.getresponse()
            text = response.read().decode()
        except (OSError, HTTPException) as error:
            self.connection.close()
            raise Unanswered(f"{verb} {path}: {error!r}") from None
        for line in response.headers.get_all("Set-Cookie", []):
            self.cookies |= {name: each.value for name, each in SimpleCookie(line).items()}
        return Reply(path, response.status, response.headers, text)


class _Inputs(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.fields: dict[str, list[str]] = {}
        self.select = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {name: value or "" for name, value in attrs}
        if tag == "select":
            self.select = given.get("name", "")
        elif tag == "option" and ("selected" in given or self.select not in self.fields):
            self.fields[self.select] = [given.get("value", "")]
        elif tag == "input" and "name" in given:
            is_ticked = given.get("type") in ("checkbox", "radio")
            if "checked" in given or not is_ticked:
                self.fields.setdefault(given["name"], []).append(
                    given.get("value", "on" * is_ticked)
                )

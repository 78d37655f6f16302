"""Text that looks like markup, a formula or a mail header stays text wherever Elicit writes it."""

import csv
import io
import re
import zipfile
from html import unescape
from xml.etree import ElementTree

import pytest
from django.test import Client
from django.urls import reverse
from openpyxl import load_workbook

from elicit.accounts.mail import mail_links
from elicit.judgments.exercises import Plan, create_exercise
from elicit.register.adoptions import adopt
from elicit.studies.members import Person, edit_member
from elicit.studies.models import Variable
from elicit.studies.studies import Brief, edit_study
from elicit.studies.variables import Known, add_variables
from scoring.methods.distributions import Lognormal
from tests.cast import ANSWERS
from tests.report.reading import request_report

LINE = "=1+1\"'><odd>&]]>\x0b{{7}}"
LINES = f"{LINE}\r\nBcc: other@example.org\n{LINE}"


@pytest.fixture
def odd(cast, monkeypatch):
    monkeypatch.setattr("elicit.report.pictures._ZOOM", 0.2)
    edit_study(cast.facilitator, Brief(title=LINES, purpose=LINES))
    edit_member(cast.facilitator, cast.experts[0], Person(LINE, "a@example.org", LINE, (LINE,)))
    words = {"text": LINES, "conditions": LINES}
    _, task = add_variables(
        cast.facilitator,
        [
            (Variable(code=LINE, unit=LINE, role="seed", **words), Known(2, LINES)),
            (Variable(code=LINE + "2", scale="task", **words), None),
        ],
    )
    cast.exercise = create_exercise(cast.facilitator, Plan(title=LINE, method="classical"))
    cast.open()
    for expert, answers in zip(cast.experts, ANSWERS, strict=True):
        cast.submit(expert, [*answers, (1, 3, 4), answers[2]], rationale=LINES)
    cast.close()
    adopt(
        cast.facilitator,
        task,
        cast.score(),
        1,
        Lognormal(median=0.01, error_factor=3),
        reason=LINES,
    )
    return cast


def check(response):
    """Returns the kind of document, once it is found to hold the text as text."""
    kind, content = response["Content-Type"].split(";")[0], response.content
    assert not re.search("[\r\n]", "".join(response.headers.values()))
    if kind == "text/html":
        assert b"<odd" not in content
    elif kind == "text/csv":
        cells = [c for row in csv.reader(io.StringIO(content.decode("utf-8-sig"))) for c in row]
        assert not [cell for cell in cells if cell.startswith("=")]
    elif kind.endswith("sheet"):
        cells = [c for sheet in load_workbook(io.BytesIO(content)) for row in sheet for c in row]
        assert not [cell for cell in cells if cell.data_type == "f"]
    elif kind.endswith("document"):
        with zipfile.ZipFile(io.BytesIO(content)) as file:
            body = ElementTree.fromstring(file.read("word/document.xml"))
        assert "<odd>&]]>" in "".join(body.itertext())
    elif kind.endswith("xml"):
        assert not [each for each in ElementTree.fromstring(content).iter() if "odd" in each.tag]
    return re.split("[/.]", kind)[-1]


def test_in_every_page_chart_and_download(odd):
    client, start = odd.client(odd.facilitator), odd.url("overview")
    seen, waiting, kinds = set(), [start], set()
    while waiting:
        url = waiting.pop()
        # The record's filters multiply without end, and show the same sentences.
        if url not in seen and url.startswith(start) and not re.search("record/.*=|names=", url):
            seen.add(url)
            response = client.get(url)
            kinds.add(check(response))
            links = map(
                unescape, re.findall(r'href="([/?][^"#]*)', response.content.decode("latin-1"))
            )
            waiting += [url.split("?")[0] * link.startswith("?") + link for link in links]
    kinds |= {check(request_report(odd, "review", format)) for format in ("html", "docx")}
    assert kinds >= {"html", "csv", "svg+xml", "xml", "sheet", "document"}


def test_in_an_experts_pages(odd):
    expert = odd.experts[0]
    odd.open()
    pages = [Client().get(odd.link(expert))]
    for route in ("expert_home", "expert_start"):
        pages.append(odd.client(expert).get(reverse(route, args=[expert.key]), follow=True))
    assert all(check(page) == "html" and b"&lt;odd&gt;" in page.content for page in pages)


def test_in_a_mails_headers(odd, mail_server):
    assert mail_links(odd.facilitator, odd.experts[:1]).sent
    message = mail_server[0].message()
    assert ("<odd>" in message["Subject"], message["To"], message["Bcc"]) == (
        True,
        "a@example.org",
        None,
    )

"""The manual's pages, their links, and the Help link of every other page."""

import re
from html import unescape
from urllib.parse import urlsplit

import pytest
from django.template.loader import render_to_string
from django.test import RequestFactory
from django.urls import resolve

from elicit.evidence.simulator.content import Trials
from elicit.evidence.worksheet import create_sheet
from elicit.manual.pages import MARKDOWN, all_pages, anchor_for, menu, read_page
from elicit.manual.sources import CONTENTS, FOLDER, file_paths, page_paths
from elicit.manual.targets import TARGETS, help_address
from scoring.registry import all_methods
from tests.cast import ANSWERS, text
from tests.docs.commands import PAGES
from tests.needs import ROOT
from tests.test_access import routes

HEADINGS = ["When to use it", "Formulas", "Limits", "Differences from the sources"]
# They lead to the contents, or show no page of their own: files, fragments and buttons.
WITHOUT_A_TARGET = """studies manual manual_page manual_file health api_schema sign_out
    example example_role study_archive study_unarchive
    variables_csv variable_row variable_move preview_playback practice_playback step_playback
    answer:save interview:save follow comment dissent idea staff_comment staff_dissent show_item
    timer deadline pass_turn list_idea adopt_ideas slim_enough slim_technique tally_csv
    analysis_status analysis_cancel analysis_json analysis_table analysis_chart recompute
    candidates_seat attachment attachment_withdraw expert_attachment document_finalise"""


def help_of(client, url):
    [address] = re.findall(
        r'<a[^>]* href="([^"]*)" target="_blank"[^>]*>Help<', text(client.get(url, follow=True))
    )
    return address


def leads_somewhere(client, address):
    link = urlsplit(address)
    response = client.get(link.path)
    is_there = response.status_code == 200
    return is_there and (not link.fragment or f' id="{link.fragment}"' in text(response))


def links_in(path):
    for token in MARKDOWN.parse(path.read_text("utf-8")):
        for child in token.children or ():
            if target := child.attrs.get("href") or child.attrs.get("src"):
                yield urlsplit(target)


# None of these asks for the database, so a query would fail them.


def test_every_link_and_anchor_in_the_served_manual_exists(client):
    links = set()
    for page in [read_page(CONTENTS), *all_pages()]:
        html = text(client.get(page.address))
        ids = re.findall(r' id="([^"]*)"', html)
        assert (len(ids), html.count("<h1")) == (len(set(ids)), 1), page.address
        assert " style=" not in html
        found = map(unescape, re.findall(r' (?:href|src)="([^"]*)"', page.html))
        links |= {page.address * link.startswith("#") + link for link in found}
    assert {"/manual/slim/#score-a-file", "/manual/files/quantiles.csv"} <= links
    assert [link for link in links if not leads_somewhere(client, link)] == []


def test_every_link_and_anchor_exists_in_a_checkout_and_every_file_is_linked():
    linked = set()
    for page in PAGES:
        for link in links_in(page):
            target = (page.parent / link.path).resolve() if link.path else page
            assert target.is_file(), (page.name, link.geturl())
            assert target.is_relative_to(FOLDER) or target == page
            if link.fragment:
                assert link.fragment in [section.anchor for section in read_page(target).sections]
            linked.add(target)
    assert linked == {path for path in FOLDER.rglob("[!.]*") if path.is_file()}
    # Addresses go by name, so no two files may share one.
    assert linked == {CONTENTS, *page_paths().values(), *file_paths().values()}


def test_the_menu_holds_every_page_once():
    listed = [page.address for _, pages in menu() for page in pages]
    assert sorted(listed) == sorted(page.address for page in all_pages())


@pytest.mark.parametrize(
    ("title", "taken", "anchor"),
    [
        ("Other programs' files", [], "other-programs-files"),
        ("Format, version 1", [], "format-version-1"),
        ("A — b_c: SLIM-MAUD?", [], "a--b_c-slim-maud"),
        ("Cramér–von Mises", [], "cramérvon-mises"),
        ("Limits", ["limits", "limits-1"], "limits-2"),
    ],
)
def test_anchors_follow_githubs_rule(title, taken, anchor):
    assert anchor_for(title, taken) == anchor


def test_raw_html_stays_text_and_wide_parts_take_the_focus(tmp_path):
    path = tmp_path / "page.md"
    path.write_text('# A "b"\n\n<script>x</script>\n\n| | n |\n|---|--:|\n| a | 1 |\n\n    <i>\n')
    html = read_page(path).html
    assert "&lt;script&gt;x" in html
    assert 'tabindex="0" role="group" aria-label="Table: A &quot;b&quot;"><table>' in html
    assert '<td></td>\n<th class="num">n</th>' in html
    assert re.search('<pre tabindex="0"[^>]*><code>&lt;i&gt;', html)


def test_example_files_download_and_nothing_else_does(client):
    response = client.get("/manual/files/study.dtt")
    assert response.content == (FOLDER / "examples/study.dtt").read_bytes()
    assert response["Content-Disposition"] == 'attachment; filename="study.dtt"'
    assert client.get("/manual/files/dashboard.png")["Content-Type"] == "image/png"
    for wrong in ("nothing/", "README/", "files/api.md", "files/..", "files/..%2Fpyproject.toml"):
        assert client.get(f"/manual/{wrong}").status_code == 404


def test_search_puts_a_heading_first_and_keeps_the_query_as_text(client):
    def found(query):
        return client.get("/manual/", {"q": query}).text.split("<main")[1]

    assert re.findall('href="(.*?)"', found("METALOG"))[0] == "/manual/classical-model/#the-metalog"
    assert "/manual/slim/#limits" in found("slim-maud limits")
    assert "No section holds every word of “metalog &lt;b&gt;”" in found("metalog <b>")
    assert "For experts" in found("  ")


def test_each_method_has_a_page_with_the_same_four_headings():
    pages = {path.stem for path in (FOLDER / "methods").iterdir()} - {"choosing"}
    assert {method.manual for method in all_methods()} == pages - {"checks"}
    for name in pages:
        titles = [section.title for section in read_page(page_paths()[name]).outline]
        assert [title for title in titles if title in HEADINGS] == HEADINGS, name


def test_every_route_has_a_help_target_that_exists_or_is_known_to_need_none(client):
    names = {name for name, _ in routes()}
    assert names - set(TARGETS) == set(WITHOUT_A_TARGET.split())
    assert set(TARGETS) <= names
    addresses = {help_address(name) for name in names}
    assert [address for address in addresses if not leads_somewhere(client, address)] == []


def test_an_experts_pages_lead_to_the_experts_tutorial():
    own = {name for name, parameters in routes() if "expert" in parameters} & set(TARGETS)
    assert {TARGETS[name].split("#")[0] for name in own} == {"expert"}


@pytest.mark.parametrize("page", ["", "no-such-page"])
def test_a_method_without_a_page_gets_the_general_one(page):
    assert help_address("analysis", page) == "/manual/running-a-study/#results"


def test_an_error_page_leads_to_the_contents():
    assert 'href="/manual/"' in render_to_string("500.html")


def test_help_follows_the_page_and_its_method(cast, django_assert_num_queries):
    staff, expert = cast.client(cast.facilitator), cast.experts[0]
    sheet = create_sheet(cast.facilitator, "simulator", "Drills", Trials())
    cast.open()
    question = f"/expert/{expert.key}/exercises/1/rounds/1/questions/1/"
    assert help_of(cast.client(expert), question) == "/manual/expert/#answer"
    for each, answers in zip(cast.experts, ANSWERS, strict=False):
        cast.submit(each, answers)
    cast.close()
    analysis = cast.score()
    assert help_of(staff, cast.url("variables")) == "/manual/running-a-study/#variables"
    assert help_of(staff, cast.url("exercise", 1)) == "/manual/classical-model/"
    assert help_of(staff, cast.url("analysis", 1)) == "/manual/classical-model/"
    assert help_of(staff, cast.url("check_new", 1)) == "/manual/checks/"
    assert help_of(staff, cast.url("sheet", sheet.number)) == "/manual/simulator-evidence/"

    request = RequestFactory().get("/")
    request.resolver_match = resolve(cast.url("analysis", 1))
    context = {"request": request, "analysis": cast.study.analyses.get(pk=analysis.pk)}
    with django_assert_num_queries(0):
        assert "classical-model" in render_to_string("manual/_link.html", context)


def test_the_labels_in_the_manual_are_the_applications():
    sources = [*ROOT.glob("templates/**/*.html"), *ROOT.glob("static/js/*.js")]
    sources += [*ROOT.glob("elicit/**/*.py"), *ROOT.glob("scoring/entries/*.py")]
    product = "\n".join(path.read_text("utf-8") for path in sources)
    labels = {
        " ".join(unescape(label).split())
        for page in all_pages()
        for label in re.findall(r"<em>([A-Z][a-z][^<]*)</em>", page.html)
    }
    assert len(labels) > 100
    # Two sources' titles, and two labels that a template puts in the plural.
    others = ("Procedures Guide for", "Reducing Overconfidence in", "Copy links", "Print cards")
    assert {each for each in labels if each not in product and not each.startswith(others)} == set()

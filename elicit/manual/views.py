"""Open to all. These pages never ask who reads them, so they also work without the database."""

from pathlib import Path
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from elicit.manual.pages import menu, read_page
from elicit.manual.search import LONGEST_QUERY, search
from elicit.manual.sources import CONTENTS, file_paths, page_paths
from elicit.web.http import download


def contents(request: HttpRequest) -> HttpResponse:
    if query := request.GET.get("q", "").strip()[:LONGEST_QUERY]:
        return _render(request, "manual/search.html", query=query, hits=search(query))
    return _render(request, "manual/page.html", page=read_page(CONTENTS), is_contents=True)


def page(request: HttpRequest, name: str) -> HttpResponse:
    return _render(request, "manual/page.html", page=read_page(_find(page_paths(), name)))


def file(request: HttpRequest, name: str) -> HttpResponse:
    path = _find(file_paths(), name)
    if path.suffix == ".png":
        return HttpResponse(path.read_bytes(), content_type="image/png")
    return download(path.read_bytes(), path.stem, path.suffix[1:], "application/octet-stream")


def _find(paths: dict[str, Path], name: str) -> Path:
    if name not in paths:
        raise Http404
    return paths[name]


def _render(request: HttpRequest, template: str, **context: Any) -> HttpResponse:
    return render(request, template, {"menu": menu(), "longest": LONGEST_QUERY, **context})

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect

from elicit.exchange.formats.workbook import CONTENT_TYPE
from elicit.register import charts, exports, tables
from elicit.register.adoptions import borrow_anchor, withdraw
from elicit.register.forms import AdoptionForm, BorrowingForm, WithdrawalForm
from elicit.register.reading import Register
from elicit.results.dashboard import Exhibit, made
from elicit.studies.access import Right, may
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.studies.studies import memberships
from elicit.web.errors import refusal_on
from elicit.web.http import csv_download, download, posted, signed_in, svg_download


@staff_page(Right.SEE_RESULTS)
def listing(request: HttpRequest, member: Member) -> HttpResponse:
    register = Register(member)
    if wanted := request.GET.get("download"):
        return _file(register, wanted)
    graph, agreement = charts.side_by_side(register.entries), tables.agreement(register)
    return render_staff(
        request,
        member,
        "register/list.html",
        register=register,
        overview=tables.overview(register),
        agreement=agreement,
        verdict=tables.agreement_verdict(agreement),
        graph=graph and Exhibit(graph, "?download=results.svg"),
    )


@staff_page(Right.SEE_RESULTS)
def task(request: HttpRequest, member: Member, task: int) -> HttpResponse:
    register = Register(member, every_run="every" in request.GET)
    entry = register.entry(task)
    adoption, graph = entry.adoption, charts.side_by_side([entry])
    fit, figures = (
        (charts.fit(adoption), tables.figures(entry, adoption)) if adoption else (None, None)
    )
    if wanted := request.GET.get("download"):
        makers = {
            "results.svg": lambda: svg_download(graph, "") if graph else None,
            "fit.svg": lambda: svg_download(fit, "") if fit else None,
            "results.csv": lambda: csv_download(exports.results_table([entry]), entry.task.code),
            "figures.csv": lambda: csv_download(figures, entry.task.code) if figures else None,
        }
        return made(makers, wanted)
    others = memberships(signed_in(request)).exclude(study=member.study_id)
    every = "&every" * ("every" in request.GET)
    return render_staff(
        request,
        member,
        "register/task.html",
        register=register,
        entry=entry,
        adoption=adoption,
        graph=graph and Exhibit(graph, f"?download=results.svg{every}"),
        fit=fit and Exhibit(fit, "?download=fit.svg"),
        figures=figures,
        exported=next((each for each in exports.exported(register) if each.entry == entry), None),
        history=[
            (each, register.names[each.author.key])
            for each in reversed(register.history)
            if each.task == entry.task
        ],
        borrowers=[other.study for other in others if may(other, Right.MANAGE)],
    )


@staff_page(Right.MANAGE)
def adoption(request: HttpRequest, member: Member) -> HttpResponse:
    found = Register(member, every_run=True).result(request.GET.get("result", ""))
    if not found:
        messages.error(request, "Choose a task, and then the result to adopt.")
        return redirect("register", member.study.key)
    entry, result = found
    form = AdoptionForm(posted(request), result)
    if form.is_valid():
        with refusal_on(form):
            form.adopt(member, entry.task)
            messages.success(request, f"Adopted for {entry.task.code}.")
            return redirect(entry.url)
    return render_staff(
        request, member, "register/adopt.html", form=form, entry=entry, result=result
    )


@staff_page(Right.MANAGE)
def withdrawal(request: HttpRequest, member: Member, task: int) -> HttpResponse:
    entry, form = Register(member).entry(task), WithdrawalForm(posted(request))
    if not entry.adoption:
        return redirect(entry.url)
    if form.is_valid():
        with refusal_on(form):
            withdraw(member, entry.task, form.cleaned_data["reason"])
            messages.success(request, "Withdrawn.")
            return redirect(entry.url)
    return render_staff(request, member, "register/withdraw.html", form=form, entry=entry)


@staff_page(Right.MANAGE)
def borrowing(request: HttpRequest, member: Member) -> HttpResponse:
    form = BorrowingForm(posted(request), member, request.GET.get("adoption", ""))
    if form.is_valid():
        with refusal_on(form):
            data = form.cleaned_data
            anchor = borrow_anchor(
                member, form.offers[data["adoption"]], form.tasks.get(data["task"])
            )
            messages.success(
                request, f"{anchor.code} is now an anchor. Its source says where it came from."
            )
            return redirect("register", member.study.key)
    return render_staff(request, member, "register/borrow.html", form=form)


def _file(register: Register, name: str) -> HttpResponse:
    title = register.study.title
    if name == "adopted.xml" and not register.adopted:
        raise Http404
    if name == "results.svg" and (graph := charts.side_by_side(register.entries)):
        return svg_download(graph, title)
    makers = {
        "adopted.csv": lambda: csv_download(exports.adopted_table(register), title),
        "results.csv": lambda: csv_download(exports.results_table(register.entries), title),
        "agreement.csv": lambda: csv_download(tables.agreement(register), title),
        "adopted.xlsx": lambda: download(
            exports.workbook(register), f"{title} HEPs", "xlsx", CONTENT_TYPE
        ),
        "adopted.xml": lambda: download(
            exports.open_psa(register), f"{title} HEPs", "xml", "application/xml"
        ),
    }
    return made(makers, name)

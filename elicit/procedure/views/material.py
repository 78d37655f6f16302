"""What experts are given to read: the background, attachments and the elicitation document."""

from base64 import b64encode
from pathlib import Path

from django.contrib import messages
from django.contrib.staticfiles import finders
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header
from django.views.decorators.http import require_POST

from elicit.accounts.experts import expert_frame, expert_page
from elicit.judgments.views.lookups import find_exercise
from elicit.judgments.views.reference import background_of
from elicit.procedure import attachments
from elicit.procedure.document import Document, compose, finalise_document
from elicit.procedure.forms import AttachmentForm
from elicit.procedure.views.steps import to_step
from elicit.studies import data_tables
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.studies.pages import render_staff, staff_page
from elicit.web.errors import refusal_as_message, refusal_on
from elicit.web.http import download, posted, posted_text


@staff_page(Right.SEE_STUDY)
def listing(request: HttpRequest, member: Member) -> HttpResponse:
    form = AttachmentForm(None, None, member.study, request.GET.get("variable", ""))
    return _listing(request, member, form)


@staff_page(Right.MANAGE)
def add(request: HttpRequest, member: Member) -> HttpResponse:
    form = AttachmentForm(posted(request), request.FILES or None, member.study)
    if form.is_valid():
        file, description = form.cleaned_data["file"], form.cleaned_data["description"]
        with refusal_on(form, "file"):
            added = attachments.add_attachment(
                member, file.name, file.read(), description, form.chosen_variable()
            )
            is_image = added.media_type != attachments.OTHER_TYPE
            how = "see it as an image" if is_image else "can download it"
            messages.success(request, f"Attached {added.name}. Experts {how}.")
            return redirect("attachments", member.study.key)
    return _listing(request, member, form)


@staff_page(Right.MANAGE)
@require_POST
def withdraw(request: HttpRequest, member: Member, attachment: int) -> HttpResponse:
    found = get_object_or_404(member.study.attachments.defer("data"), number=attachment)
    with refusal_as_message(request):
        attachments.withdraw_attachment(member, found)
        messages.success(request, f"Experts no longer get {found.name}.")
    return redirect("attachments", member.study.key)


def _serve(request: HttpRequest, viewer: Member, attachment: int) -> HttpResponse:
    found = get_object_or_404(viewer.study.attachments.defer("data"), number=attachment)
    if not attachments.may_open(viewer, found):
        raise Http404
    # The stored type may have come with a bundle, so the bytes decide again.
    data = bytes(found.data)
    kind = attachments.media_type_of(data)
    response = HttpResponse(data, content_type=kind)
    name = "".join(filter(str.isprintable, found.name)) or "attachment"
    is_download = kind == attachments.OTHER_TYPE
    response["Content-Disposition"] = content_disposition_header(is_download, name) or ""
    response["X-Content-Type-Options"] = "nosniff"
    return response


serve_to_staff = staff_page(Right.SEE_STUDY)(_serve)
serve_to_expert = expert_page()(_serve)


@expert_page()
def background(request: HttpRequest, expert: Member) -> HttpResponse:
    context = {**expert_frame(expert), "background": background_of(expert.study)}
    return render(request, "procedure/background.html", context)


@staff_page(Right.SEE_STUDY)
def document(request: HttpRequest, member: Member, exercise: int | None = None) -> HttpResponse:
    composed = compose(member.study, None if exercise is None else find_exercise(member, exercise))
    if "download" in request.GET:
        name = f"{member.study.title} elicitation document"
        return download(_standalone(composed), name, "html", "text/html")
    return render_staff(request, member, "procedure/document.html", document=composed)


@staff_page(Right.MANAGE)
@require_POST
def finalise(request: HttpRequest, member: Member) -> HttpResponse:
    with refusal_as_message(request):
        finalise_document(member, posted_text(request, "fingerprint"))
    return to_step(member, "elicitation-document")


def _listing(request: HttpRequest, member: Member, form: AttachmentForm) -> HttpResponse:
    listed = member.study.attachments.exclude(media_type=data_tables.MEDIA_TYPE)
    return render_staff(
        request,
        member,
        "procedure/attachments.html",
        form=form,
        attachments=listed.defer("data").select_related("variable", "event"),
        is_running=any(each.is_running for each in member.study.exercises.with_panel()),
    )


def _standalone(document: Document) -> str:
    """One file, with its stylesheet and attachments inside, to be mailed or read offline."""
    of_questions = (each for entry in document.entries for each in entry.attachments)
    for each in (*document.attachments, *of_questions):
        data = bytes(each.data)
        address = f"data:{attachments.media_type_of(data)};base64,{b64encode(data).decode()}"
        vars(each)["embedded"] = address
    stylesheet = Path(str(finders.find("elicit.css"))).read_text(encoding="utf-8")
    context = {"study": document.study, "document": document, "stylesheet": stylesheet}
    return render_to_string("procedure/standalone.html", context)

"""A whole study, in and out."""

import json
from pathlib import PurePath
from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from elicit.accounts.models import User
from elicit.api.endpoints import Endpoint, call
from elicit.api.errors import Fault, Invalid, TooLarge, refusal_at
from elicit.api.parsing import LimitedUpload
from elicit.api.resources.studies import StudySerializer, show_study
from elicit.api.shapes import Shape, Text
from elicit.bundle.archive import FULL, REVIEW, unpack
from elicit.bundle.exporting import export_bundle
from elicit.bundle.importing import import_bundle
from elicit.errors import Refused
from elicit.exchange.exporting import FORMATS, export_study
from elicit.exchange.formats import read_study
from elicit.exchange.formats.interval_file import IntervalFile
from elicit.exchange.formats.quantile_tables import SCALES
from elicit.exchange.formats.study_file import StudyFile
from elicit.exchange.formats.ties import WAYS
from elicit.exchange.importing import import_study
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.text.choices import Choices, Question
from elicit.text.reading import LARGEST_FILE
from elicit.text.sources import Source
from elicit.web.http import download
from elicit.web.uploads import LARGEST_UPLOAD

BUNDLES = {"bundle": REVIEW, "bundle-without-names": FULL}
_CHOICES = ("ties", "gap", "scale")


class UploadSerializer(Shape):
    files = serializers.ListField(
        child=serializers.FileField(),
        allow_empty=False,
        max_length=100,
        help_text="Those of one study, in any format that the import page takes, or a bundle.",
    )
    is_bundle = serializers.BooleanField(default=False)
    ties = serializers.ChoiceField(
        list(WAYS), required=False, help_text="For tied quantiles. Unless given, they are refused."
    )
    gap = Text(max_length=20, help_text="Between ties that are set apart, in % of the width.")
    scale = serializers.ChoiceField(
        list(SCALES), required=False, help_text="For variables that are given none."
    )
    sheet = Text(max_length=200, help_text="Where several sheets of a workbook hold answers.")
    title = Text(max_length=200, help_text="Unless given, the file's name. A bundle keeps its own.")


class ImportedSerializer(StudySerializer):
    import_notices = serializers.ListField(
        child=serializers.CharField(), help_text="What had to be assumed or left out."
    )


class ExportSerializer(Shape):
    format = serializers.ChoiceField([*BUNDLES, *FORMATS])


def _read(sources: list[Source], choices: Choices) -> StudyFile | IntervalFile:
    """A refusal also names each question that the import page would ask."""
    try:
        return read_study(sources, choices)
    except Refused as refusal:
        unanswered = (_how_to_answer(each) for each in choices.asked.values() if not each.answer)
        raise Invalid(*unanswered, *(("body.files", each) for each in refusal.problems)) from None


def _how_to_answer(question: Question) -> Fault:
    if question.key in _CHOICES:
        return f"body.{question.key}", f"{question.label}: send {' or '.join(question.options)}."
    return "body.files", f"{question.label}: this is asked on the import page only."


def _import(user: User, data: dict[str, Any]) -> Member:
    files = data["files"]
    if data["is_bundle"]:
        if len(files) > 1:
            raise Refused("Give one bundle at a time.")
        return import_bundle(user, unpack(files[0], files[0].name))
    if sum(file.size for file in files) > LARGEST_UPLOAD:
        raise TooLarge(f"The files together may hold {LARGEST_UPLOAD // 2**20} MB.")
    sources = [
        Source(file.name, file.read(LARGEST_FILE + 1), sheet=data.get("sheet", ""))
        for file in files
    ]
    study = _read(sources, Choices({key: data.get(key, "") for key in _CHOICES}))
    title = data.get("title") or PurePath(study.name).stem[:200]
    return import_study(user, title, study).facilitator


class Import(Endpoint):
    parser_classes = [LimitedUpload]
    throttle_scope = "files"

    @call("files_import", takes=UploadSerializer, gives=ImportedSerializer, status=201)
    def post(self, data: dict[str, Any]) -> dict[str, Any]:
        """Import a study, all or nothing, with you as its facilitator."""
        with refusal_at("body.files"):
            return show_study(_import(self.account, data))


class Export(Endpoint):
    throttle_scope = "files"

    @call("files_export", Right.REVIEW, takes=ExportSerializer, file_type="*/*")
    def post(self, member: Member, data: dict[str, Any]) -> HttpResponse:
        """Export a study.

        It is a POST, because the download of a bundle goes on the record. For other formats, the
        header `Elicit-Losses` lists what they could not carry, as JSON.
        """
        if data["format"] in FORMATS:
            file = export_study(member, data["format"])
            response = download(file.content, file.stem, file.suffix, file.media_type)
            response["Elicit-Losses"] = json.dumps(file.losses)
            return response
        content = export_bundle(member, BUNDLES[data["format"]])
        name = f"{member.study.title[:50]} {data['format']}"
        return download(content, name, "zip", "application/zip")

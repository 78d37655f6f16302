"""A whole study, in and out."""

from pathlib import PurePath
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from rest_framework import serializers

from elicit.accounts.models import User
from elicit.api.endpoints import Endpoint, call
from elicit.api.errors import refusal_at
from elicit.api.parsing import LimitedUpload
from elicit.api.resources.studies import StudySerializer, show_study
from elicit.api.shapes import Shape, Text
from elicit.bundle.archive import FULL, REVIEW, unpack
from elicit.bundle.exporting import export_bundle
from elicit.bundle.importing import import_bundle
from elicit.errors import Refused
from elicit.exchange.formats import read_study
from elicit.exchange.importing import import_study
from elicit.studies.access import Right
from elicit.studies.models import Member
from elicit.text.reading import LARGEST_FILE
from elicit.web.http import download

BUNDLES = {"bundle": REVIEW, "bundle-without-names": FULL}


class UploadSerializer(Shape):
    files = serializers.ListField(
        child=serializers.FileField(),
        allow_empty=False,
        max_length=10,
        help_text="One study: a bundle's .zip, or what the import page takes.",
    )
    title = Text(max_length=200, help_text="Unless given, the file's name. A bundle keeps its own.")


class ImportedSerializer(StudySerializer):
    import_notices = serializers.ListField(
        child=serializers.CharField(), help_text="What had to be assumed or left out."
    )


class ExportSerializer(Shape):
    format = serializers.ChoiceField(list(BUNDLES))


def _import(user: User, files: "list[UploadedFile[bytes]]", title: str) -> Member:
    named = {file.name or "": file for file in files}
    if len(named) < len(files):
        raise Refused("Two of the files have the same name.")
    if len(files) == 1 and (name := next(iter(named))).lower().endswith(".zip"):
        return import_bundle(user, unpack(files[0], name))
    study = read_study({name: file.read(LARGEST_FILE + 1) for name, file in named.items()})
    return import_study(user, title or PurePath(study.name).stem[:200], study).requested_by


class Import(Endpoint):
    parser_classes = [LimitedUpload]
    throttle_scope = "files"

    @call("files_import", takes=UploadSerializer, gives=ImportedSerializer, status=201)
    def post(self, data: dict[str, Any]) -> dict[str, Any]:
        """Import a study, all or nothing, with you as its facilitator."""
        with refusal_at("body.files"):
            return show_study(_import(self.account, data["files"], data.get("title", "")))


class Export(Endpoint):
    throttle_scope = "files"

    @call("files_export", Right.REVIEW, takes=ExportSerializer, file_type="*/*")
    def post(self, member: Member, data: dict[str, Any]) -> HttpResponse:
        """Export a study.

        It is a POST, because the download of a bundle goes on the record.
        """
        content = export_bundle(member, BUNDLES[data["format"]])
        name = f"{member.study.title[:50]} {data['format']}"
        return download(content, name, "zip", "application/zip")

import hashlib
import json
import re
from base64 import b64decode, b64encode

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from elicit.procedure import attachments
from elicit.procedure.attachments import add_attachment, media_type_of
from elicit.studies.items import save_item
from elicit.studies.models import Variable
from elicit.studies.variables import Known, add_variables
from tests.cast import SEED_VALUE, text
from tests.pages import fields_of, send

PNG = b64decode(
    "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=="
)


@pytest.fixture
def staff(cast):
    return cast.client(cast.facilitator)


def upload(cast, staff, name, data, **more):
    given = {"file": SimpleUploadedFile(name, data, "image/png"), "description": "A panel", **more}
    return staff.post(cast.url("attachment_add"), given, follow=True)


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (PNG, "image/png"),
        (b"\xff\xd8\xff\xe0", "image/jpeg"),
        (b"GIF89a..", "image/gif"),
        (b"RIFF\n\0\0\0WEBPVP8L", "image/webp"),
        (b"RIFF\0\0\0\0WAVEfmt ", attachments.OTHER_TYPE),
        (b"<svg/>", attachments.OTHER_TYPE),
    ],
)
def test_the_bytes_decide_what_is_an_image(data, kind):
    assert media_type_of(data) == kind


def test_only_images_are_served_inline(cast, staff):
    upload(cast, staff, "panel.txt", PNG)
    upload(cast, staff, "fake.png", b"<html>Not a picture</html>")
    image, other = (staff.get(cast.url("attachment", number)) for number in (1, 2))
    assert (image["Content-Type"], image.content) == ("image/png", PNG)
    assert other["Content-Type"] == attachments.OTHER_TYPE
    assert other["Content-Disposition"].startswith("attachment")
    assert other["X-Content-Type-Options"] == "nosniff"
    stored = cast.study.attachments.first().event.contents.get(name="sha256")
    assert json.loads(stored.text) == hashlib.sha256(PNG).hexdigest()


def test_bad_uploads_are_explained(cast, staff, monkeypatch):
    assert "is required" in text(upload(cast, staff, "a.png", PNG, description=""))
    assert "is empty" in text(upload(cast, staff, "a.png", b""))
    monkeypatch.setattr(attachments, "LARGEST_TOTAL", len(PNG) + 1)
    upload(cast, staff, "a.png", PNG)
    assert "make room" in text(upload(cast, staff, "b.png", PNG))
    monkeypatch.setattr(attachments, "LARGEST_FILE", 10)
    refused = upload(cast, staff, "b.png", PNG)
    assert "larger than" in text(refused)
    assert fields_of(refused)["description"] == ["A panel"]
    assert cast.study.attachments.count() == 1


def test_an_expert_gets_the_material_with_its_question_and_not_before(cast, staff):
    expert = cast.experts[0]
    client, url = cast.client(expert), reverse("expert_attachment", args=[expert.key, 1])
    upload(cast, staff, "panel.png", PNG, variable=1)
    save_item(cast.facilitator, "case-structure", {"text": "Two pumps"})
    Variable.objects.filter(code="S1").update(left_open="The weather")
    assert client.get(url).status_code == 404
    assert "Two pumps" in text(client.get(reverse("background", args=[expert.key])))

    cast.open()
    first, second = (reverse("answer:question", args=[expert.key, 1, 1, n]) for n in (1, 2))
    page = text(client.get(first))
    assert all(part in page for part in (f'src="{url}" alt="A panel"', "Two pumps", "The weather"))
    assert url not in text(client.get(second))
    assert client.get(url).content == PNG
    assert cast.url("attachment", 1) in text(staff.get(cast.url("preview_question", 1)))

    staff.post(cast.url("attachment_withdraw", 1))
    assert client.get(url).status_code == 404
    assert url not in text(client.get(first))
    assert cast.client(cast.reviewer).get(cast.url("attachment", 1)).status_code == 200


def test_material_follows_a_task_into_a_comparison_and_a_question_into_practice(cast):
    tasks = [(Variable(code=f"T{n}", text=f"Task {n}", scale="task"), None) for n in (2, 3, 4)]
    trial = Variable(code="P", text="How far?", role="training")
    add_variables(cast.facilitator, [*tasks, (trial, Known(3))])
    add_attachment(cast.facilitator, "task.png", PNG, "The valve", cast.variables[2])
    add_attachment(cast.facilitator, "map.png", PNG, "The map", trial)
    expert = cast.experts[0]
    client = cast.client(expert)
    assert "The map" in text(client.get(reverse("practice", args=[expert.key, 1])))
    cast.use("individual", "paired")
    asked = [q for q in cast.open().questions.all() if "T1" in str(q.stored_definition)]
    page = client.get(reverse("answer:question", args=[expert.key, 2, 1, asked[0].position]))
    assert "T1: The valve" in text(page)
    assert client.get(reverse("expert_attachment", args=[expert.key, 1])).status_code == 200


def test_the_document_stands_alone_and_tells_no_seed_from_a_query(cast, staff):
    add_attachment(cast.facilitator, "panel.png", PNG, "A panel", cast.variables[1])
    url = cast.url("elicitation_document") + "?download"
    page = text(staff.get(url))
    assert f"data:image/png;base64,{b64encode(PNG).decode()}" in page
    assert not re.search(r'(src|href)="(?!data:)', page)
    body = page.partition("<body>")[2]
    assert "How many?" in body
    assert cast.study.terms[:40] in body
    assert not any(secret in body for secret in (str(SEED_VALUE), "Sealed source", "S1"))
    Variable.objects.update(role="query")
    assert text(staff.get(url)) == page


def test_an_exercise_is_printed_in_the_words_that_its_round_froze(cast, staff):
    cast.open()
    Variable.objects.filter(code="S1").update(text="Reworded")
    assert "How many?" in text(staff.get(cast.url("elicitation_document", 1)))


def test_a_change_after_finalising_shows(cast, staff):
    step, finalise = cast.url("guide_step", 7), cast.url("document_finalise")
    seen = fields_of(staff.get(step))
    assert "unchanged since" in text(staff.post(finalise, seen, follow=True))
    send(staff, cast.url("guide_save", 1), text="Two pumps")
    assert "has changed since" in text(staff.get(step))
    assert "Read it again" in text(staff.post(finalise, seen, follow=True))

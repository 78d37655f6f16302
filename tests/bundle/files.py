"""Open a bundle as an outsider would, with the standard library alone, and forge one."""

import hashlib
import io
import json
import zipfile
from contextlib import contextmanager

from django.db import transaction

from elicit.bundle.archive import unpack
from elicit.bundle.exporting import export_bundle
from elicit.bundle.verifying import verify


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


def sha256(text):
    return hashlib.sha256(text.encode()).hexdigest()


def canonical(value):
    return json.dumps(value, sort_keys=True, separators=(",", ":"))


class Opened:
    def __init__(self, data):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self.entries = archive.infolist()
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self.documents = {
            name: json.loads(data) for name, data in self.files.items() if name.endswith(".json")
        }
        self.manifest = self.documents["manifest.json"]

    @classmethod
    def of(cls, member, level="review"):
        return cls(export_bundle(member, level))

    def __getitem__(self, table):
        return self.documents[f"tables/{table}.json"]

    @property
    def text(self):
        return b" ".join(self.files.values()).decode(errors="replace")

    def packed(self):
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, data in self.files.items():
                is_json = name in self.documents
                archive.writestr(name, json.dumps(self.documents[name]) if is_json else data)
        return buffer.getvalue()

    def read(self):
        return unpack(io.BytesIO(self.packed()), "study.zip")

    def verified(self, *fingerprints):
        return verify(self.read(), fingerprints)

    def part(self, entry, name):
        return next(row for row in self["contents"] if (row["event"], row["name"]) == (entry, name))

    def content(self, entry):
        own = (row for row in self["contents"] if row["event"] == entry)
        return {row["name"]: json.loads(row["text"]) for row in own}

    def rewrite(self, entry, name, text):
        """Change an entry's content, and rehash the chain so that it holds again."""
        part = self.part(entry, name)
        part["text"] = text
        self["events"][entry - 1]["digests"][name] = sha256(part["salt"] + text)
        self.rehash()

    def append(self, action, content=None, **refs):
        """Forge an entry at the end, which leaves every earlier fingerprint true."""
        number = len(self["events"]) + 1
        parts = {name: canonical(value) for name, value in (content or {}).items()}
        digests = {name: sha256(text) for name, text in parts.items()}
        said = {"sequence": number, "action": action, "refs": refs, "digests": digests}
        self["events"].append(self["events"][-1] | said)
        self["contents"].extend(
            {"event": number, "name": name, "salt": "", "text": text}
            for name, text in parts.items()
        )
        self.rehash()

    def rehash(self):
        previous = "0" * 64
        for event in self["events"]:
            event["previous"] = previous
            covered = {"study": self["study"][0]["key"], **event}
            del covered["hash"]
            if event["version"] == 2:
                inner = {name: covered.pop(name) for name in ("at", "actor", "refs", "digests")}
                covered["particulars"] = sha256(canonical(inner))
            event["hash"] = previous = sha256(canonical(covered))

"""The zip file: write it, and read one that nobody vouches for."""

import io
import json
import math
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import IO, Any

from django.db import models

from elicit import __version__
from elicit.audit.chain import PartName
from elicit.audit.hashing import PARTICULARS, timestamp
from elicit.bundle.tables import TABLES, Row, Rows, Table
from elicit.errors import Refused

FORMAT, VERSION = "elicit-study-bundle", 1
REVIEW, FULL = LEVELS = ("review", "full")
LARGEST_UNPACKED = 500 * 2**20
MOST_FILES = 10_000

_MANIFEST = "manifest.json"
_LARGEST_NUMBER = 2**31 - 1
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
# Neither a database nor a hash can take half a surrogate pair, and PostgreSQL takes no NUL.
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


@dataclass
class Bundle:
    level: str
    rows: Rows
    # Parts of the entries' content that were left out. Their digests are still on the chain.
    withheld: set[PartName] = field(default_factory=set)
    # The counts of each secret round, in place of its answers.
    counts: list[Any] = field(default_factory=list)


def pack(bundle: Bundle) -> bytes:
    manifest = {
        "format": FORMAT,
        "version": VERSION,
        "made_with": __version__,
        "level": bundle.level,
        "withheld": sorted(bundle.withheld),
        "secret_round_counts": bundle.counts,
    }
    files = {_MANIFEST: json.dumps(manifest, indent=1, ensure_ascii=False).encode()}
    for name, rows in bundle.rows.items():
        lines = (json.dumps(_without_data(row), ensure_ascii=False) for row in rows)
        files[f"tables/{name}.json"] = ("[\n" + ",\n".join(lines) + "\n]\n").encode()
    files |= {_data_file(row): row["data"] for row in bundle.rows["attachments"]}
    _check_size(len(files), sum(map(len, files.values())), "The bundle")
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)  # Dated 1980, with no owner.
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def unpack(file: IO[bytes], name: str) -> Bundle:
    """It checks the form alone: whether the rows are true is for the verifier to say."""
    files = _files(file, name)
    if _MANIFEST not in files:
        raise Refused(f"{name} is not a study bundle: it holds no {_MANIFEST}.")
    bundle = _from_manifest(_parsed(files, _MANIFEST, name), name)
    for table in TABLES:
        path = f"tables/{table.name}.json"
        rows = bundle.rows[table.name] = _parsed(files, path, name)
        if not isinstance(rows, list) or (table.name == "study" and len(rows) != 1):
            raise Refused(f"{name}, {path}: this is not a list of the expected rows.")
        for number, row in enumerate(rows, 1):
            if cause := next(_flaws(table, row), None):
                raise Refused(f"{name}, {path}, row {number}: {cause}.")
    for row in bundle.rows["attachments"]:
        row["data"] = _taken(files, _data_file(row), name)
    if strays := sorted(files):
        raise Refused(f"{name} holds {strays[0][:80]!r}, which is no part of a bundle.")
    return bundle


def _without_data(row: Row) -> Row:
    return {name: value for name, value in row.items() if not isinstance(value, bytes)}


def _data_file(attachment: Row) -> str:
    return f"attachments/{attachment['number']}"


def _check_size(count: int, size: int, name: str) -> None:
    if count > MOST_FILES or size > LARGEST_UNPACKED:
        raise Refused(
            f"{name} is too large: it may unpack to {LARGEST_UNPACKED // 2**20} MB "
            f"in {MOST_FILES} files at most."
        )


def _files(file: IO[bytes], name: str) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(file) as archive:
            entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
            _check_size(len(entries), sum(entry.file_size for entry in entries), name)
            files = {}
            for entry in entries:
                if entry.filename in files:
                    raise Refused(f"{name} holds {entry.filename[:80]!r} twice.")
                # Only these two can be unpacked no further than the size that was declared.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise Refused(f"{name} is not packed as a bundle is, with Deflate.")
                with archive.open(entry) as packed:
                    files[entry.filename] = packed.read(entry.file_size + 1)
            return files
    except (*_DAMAGE, ValueError) as error:
        raise Refused(f"{name} is damaged, or is not a zip file: {error}.") from None


def _taken(files: dict[str, bytes], path: str, name: str) -> bytes:
    if path not in files:
        raise Refused(f"{name} is incomplete: it lacks {path}.")
    return files.pop(path)


def _parsed(files: dict[str, bytes], path: str, name: str) -> Any:
    try:
        document = json.loads(_taken(files, path, name).decode(), object_pairs_hook=_once_each)
        _check_values(document, depth=0)
    except (ValueError, OverflowError, RecursionError) as error:
        raise Refused(f"{name}, {path}: this cannot be read as JSON: {error}.") from None
    return document


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Else a reader could be shown one value while another was verified."""
    if len(found := dict(pairs)) < len(pairs):
        raise ValueError("a field is given twice")
    return found


def _check_values(value: Any, depth: int) -> None:
    if isinstance(value, dict | list):
        if depth > 50:
            raise ValueError("it is nested too deeply")
        for inner in (*value, *value.values()) if isinstance(value, dict) else value:
            _check_values(inner, depth + 1)
    elif isinstance(value, str):
        if _UNSTORABLE.search(value):
            raise ValueError("a text holds a character that cannot be stored")
    elif value is not None and not math.isfinite(value):
        raise ValueError("a number is not finite")


def _from_manifest(manifest: Any, name: str) -> Bundle:
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise Refused(f"{name} is not a study bundle: its {_MANIFEST} names another format.")
    if (version := manifest.get("version")) != VERSION:
        raise Refused(
            f"{name} is a bundle of version {str(version)[:20]}, and this release reads version "
            f"{VERSION}. Use a newer Elicit."
        )
    match manifest:
        case {"level": level, "withheld": list(parts), "secret_round_counts": list(counts)} if (
            level in LEVELS
            and all(isinstance(p, list) and list(map(type, p)) == [int, str] for p in parts)
        ):
            return Bundle(level, {}, {(entry, part) for entry, part in parts}, counts)
    raise Refused(f"{name}, {_MANIFEST}: its level, or its list of what is withheld, is damaged.")


def _flaws(table: Table, row: Any) -> Iterator[str]:
    if not isinstance(row, dict):
        yield "this is not a row"
        return
    fields = [each for each in table.fields if not isinstance(each, models.BinaryField)]
    if table.name == "events" and "veil" in row:
        fields = [each for each in fields if each.name not in PARTICULARS]
        if not isinstance(row["veil"], str) or not row["veil"]:
            yield "“veil” is not a digest"
        row = {name: value for name, value in row.items() if name != "veil"}
    for name in sorted(row.keys() ^ {each.name for each in fields}):
        yield f"“{name[:40]}” is {'not a field of this table' if name in row else 'missing'}"
    for each in fields:
        if not _fits(each, row[each.name]):
            yield f"“{each.name}” holds a value of the wrong kind or size"


def _fits(kind: "models.Field[Any, Any]", value: Any) -> bool:
    if isinstance(kind, models.JSONField):
        if kind.has_default():
            return type(value) is type(kind.get_default())
        return isinstance(value, dict) or (value is None and kind.name not in ("refs", "digests"))
    if value is None:
        return kind.null and not kind.many_to_many
    if kind.many_to_many:
        return isinstance(value, list) and all(type(key) in (int, str) for key in value)
    if kind.is_relation:
        return type(value) in (int, str)
    if isinstance(kind, models.DateTimeField):
        return _is_timestamp(value)
    if isinstance(kind, models.BooleanField):
        return isinstance(value, bool)
    if isinstance(kind, models.IntegerField):
        return type(value) is int and 0 <= value <= _LARGEST_NUMBER
    if isinstance(kind, models.FloatField):
        return type(value) in (int, float)
    if not isinstance(value, str) or len(value) > (kind.max_length or len(value)):
        return False
    if kind.name == "key":  # It becomes part of an address.
        return bool(re.fullmatch("[a-z0-9]+", value))
    return not kind.choices or value in dict(kind.flatchoices) or (kind.blank and not value)


def _is_timestamp(value: Any) -> bool:
    try:
        return bool(timestamp(datetime.fromisoformat(value)) == value)
    except (TypeError, ValueError, OverflowError):
        return False

"""The backup file: a zip of `manifest.json` and one file of JSON lines for each table.

Every later release must read this. A change of the layout takes a new version, and keeps the
reader of the old one.
"""

import json
import os
import tempfile
import zlib
from base64 import b64encode
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.utils import timezone
from pydantic import TypeAdapter, ValidationError

from elicit import __version__
from elicit.backup.schema import State
from elicit.errors import Refused

FORMAT, VERSION = "elicit-backup", 1
MANIFEST = "manifest.json"

Row = Iterable[Any]
# What zipfile raises, according to the byte that is wrong.
_ZIP_DAMAGE = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Listing:
    columns: list[str]
    rows: int


@dataclass(frozen=True)
class Manifest:
    format: str
    version: int
    release: str
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Listing]

    @property
    def state(self) -> State:
        return frozenset(self.migrations)


@dataclass(frozen=True)
class Backup:
    name: str
    manifest: Manifest
    archive: ZipFile

    def rows(self, table: str) -> Iterator[list[Any]]:
        listing, number = self.manifest.tables[table], 0
        with self.archive.open(_file_of(table)) as lines:
            for number, line in enumerate(lines, 1):
                try:
                    row = json.loads(line)
                except ValueError:
                    row = None
                if not isinstance(row, list) or len(row) != len(listing.columns):
                    raise damaged(self.name, f"line {number} of {table} is no row of that table")
                yield row
        if number != listing.rows:
            raise damaged(self.name, f"{table} should have {listing.rows} rows, and has {number}")


def damaged(name: str, cause: str) -> Refused:
    return Refused(f"{name} is damaged: {cause}. Nothing was changed.")


def write(
    path: Path, state: State, tables: Mapping[str, tuple[list[str], Iterable[Row]]]
) -> Manifest:
    """Of each table, its columns and its rows."""
    made_at, listings = timezone.now(), {}
    with _whole_or_absent(path) as file, ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for table, (columns, rows) in sorted(tables.items()):
            count = 0
            with archive.open(_file_of(table), "w", force_zip64=True) as lines:
                for row in rows:
                    lines.write(json.dumps(row, default=_as_text).encode() + b"\n")
                    count += 1
            listings[table] = Listing(columns, count)
        manifest = Manifest(FORMAT, VERSION, __version__, made_at, sorted(state), listings)
        archive.writestr(MANIFEST, json.dumps(asdict(manifest), default=_as_text, indent=1))
    return manifest


@contextmanager
def read(path: Path) -> Iterator[Backup]:
    """Every part's checksum is tested before a row is handed out."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise Refused(f"Cannot read {path}: {error.strerror}.") from None
    with file:
        if file.read(2) != b"PK":
            raise _no_backup(path.name)
        try:
            archive = ZipFile(file)
            broken = archive.testzip()
        except _ZIP_DAMAGE:
            raise damaged(path.name, "it was cut short or altered") from None
        if broken:
            raise damaged(path.name, f"{broken} does not match its checksum")
        manifest = _manifest(path.name, archive)
        if lacking := set(map(_file_of, manifest.tables)) - set(archive.namelist()):
            raise damaged(path.name, f"it lacks {min(lacking)}")
        yield Backup(path.name, manifest, archive)


def _manifest(name: str, archive: ZipFile) -> Manifest:
    try:
        document = json.loads(archive.read(MANIFEST))
    except (KeyError, ValueError):
        raise _no_backup(name) from None
    match document:
        case {"format": str(kind), "version": int(version)} if kind == FORMAT:
            if version > VERSION:
                raise Refused(f"{name} was made by a newer release. Upgrade Elicit to restore it.")
        case _:
            raise _no_backup(name)
    try:
        return TypeAdapter(Manifest).validate_python(document)
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"]))
        raise damaged(name, f"{MANIFEST} has no sound “{place}”") from None


def _no_backup(name: str) -> Refused:
    return Refused(
        f"{name} is not a file that `elicit backup` made. A study's bundle is imported on the "
        "page of studies instead."
    )


@contextmanager
def _whole_or_absent(path: Path) -> Iterator[Any]:
    """A file that only its owner can read, which gets its name once it is all on the disk."""
    if os.path.lexists(path):
        raise Refused(f"{path} exists already. Choose another name: a backup overwrites nothing.")
    try:
        handle, partial = tempfile.mkstemp(".partial", f"{path.name}.", path.parent)
        try:
            with os.fdopen(handle, "wb") as file:
                yield file
                file.flush()
                os.fsync(handle)
            Path(partial).replace(path)
            _sync_names(path.parent)
        finally:
            Path(partial).unlink(missing_ok=True)
    except OSError as error:
        raise Refused(f"Cannot write {path}: {error.strerror}.") from None


def _sync_names(folder: Path) -> None:
    """Else a power cut could keep a restore, and lose the backup of what it replaced."""
    with suppress(OSError):  # Windows and some network drives cannot.
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _file_of(table: str) -> str:
    return f"tables/{table}.jsonl"


def _as_text(value: object) -> str:
    """As a field's `to_python` reads it. Django's own encoder would cut times to milliseconds."""
    return b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)

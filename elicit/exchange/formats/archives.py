"""A zip of one study's files, opened in memory."""

import io
import zipfile
import zlib
from dataclasses import replace
from pathlib import PurePosixPath

from elicit.errors import Refused
from elicit.text.reading import LARGEST_FILE
from elicit.text.sources import Source

MOST_ARCHIVES, MOST_FILES = 4, 2000
LARGEST_UNPACKED = 2 * LARGEST_FILE
_READ = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".dtt", ".rls", ".json")
_OF_WORKBOOKS = {"[Content_Types].xml", "mimetype", "content.xml", "xl/workbook.xml"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError)


def is_archive(source: Source) -> bool:
    """Workbooks are zip files too."""
    try:
        is_zip = source.data.startswith(b"PK")
        return is_zip and not _OF_WORKBOOKS & set(_open(source).namelist())
    except _DAMAGE:
        return source.name.lower().endswith(".zip")


def unpack(source: Source) -> list[Source]:
    """Its tables and text files. Pictures and hidden files are passed over."""
    try:
        archive = _open(source)
        parts = [part for part in archive.infolist() if _is_wanted(part.filename)]
        if len(parts) > MOST_FILES or sum(part.file_size for part in parts) > LARGEST_UNPACKED:
            raise Refused(
                f"{source.name} is too large. A zip may hold {MOST_FILES} files, which unpack to "
                f"{LARGEST_UNPACKED // 2**20} MB."
            )
        found = [replace(source, name=p.filename, data=_content(archive, p)) for p in parts]
    except _DAMAGE:
        raise Refused(
            f"{source.name} cannot be unpacked. It may be damaged, or locked by a password. "
            "Unpack it yourself, and choose its files."
        ) from None
    if not found:
        raise Refused(f"{source.name} holds no table, and no file of EXCALIBUR or ANDURYL.")
    if any(PurePosixPath(each.name).name == "manifest.json" for each in found):
        raise Refused(f"{source.name} is a study bundle. Use “Import a bundle” for it.")
    return found


def _open(source: Source) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(source.data))


def _is_wanted(name: str) -> bool:
    is_hidden = any(part.startswith((".", "__MACOSX", "~$")) for part in PurePosixPath(name).parts)
    return name.lower().endswith(_READ) and not is_hidden


def _content(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    """No more than its stated size is unpacked, which only these two methods can promise."""
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile
    with archive.open(part) as file:
        return file.read(part.file_size + 1)

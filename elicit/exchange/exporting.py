"""The formats in which a study can be taken away. The Export page and the REST API serve these."""

import io
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from django.utils.text import slugify

from elicit.errors import Refused
from elicit.exchange.formats.anduryl_writer import write_anduryl_csv, write_anduryl_json
from elicit.exchange.formats.excalibur_writer import write_excalibur
from elicit.exchange.formats.study_file import StudyFile
from elicit.exchange.formats.writing import Written
from elicit.exchange.panels import Origin, quantile_exercises, quantile_study
from elicit.studies.access import Right, require
from elicit.studies.models import Member


@dataclass(frozen=True)
class Export:
    """One file to download, and what it could not carry of this study."""

    stem: str
    suffix: str
    media_type: str
    content: bytes
    losses: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Format:
    name: str
    title: str
    summary: str
    suffix: str
    media_type: str
    write: Callable[[Member, Origin | None], Written]
    # For a format that holds the whole study, and takes a while: its losses, without writing it.
    whole_study_losses: Callable[[Member], list[str]] | None = None


FORMATS: dict[str, Format] = {}


def offer(format: Format) -> None:
    """A format that draws on later stages of the pipeline is offered from there."""
    FORMATS[format.name] = format


def export_study(viewer: Member, name: str, origin: Origin | None = None) -> Export:
    """A format for quantiles takes those of `origin`, by default the last exercise that has any.

    Several files come as one zip.
    """
    require(viewer, Right.SEE_RESULTS)
    if name not in FORMATS:
        raise Refused(f"There is no format “{name[:40]}”. Choose from {', '.join(FORMATS)}.")
    format = FORMATS[name]
    written, stem = format.write(viewer, origin), slugify(viewer.study.title)[:50] or "study"
    if format.suffix == "zip":
        content = _zipped({stem + ending: data for ending, data in written.files.items()})
    else:
        [content] = written.files.values()
    stem += f"-{name}" * (name != format.suffix)
    return Export(stem, format.suffix, format.media_type, content, written.losses)


def quantile_losses(
    viewer: Member, origin: Origin | None
) -> tuple[list[str], list[tuple[Format, list[str]]]]:
    """What every format for quantiles would lose, and what each would lose besides."""
    formats = [each for each in FORMATS.values() if not each.whole_study_losses]
    losses = [each.write(viewer, origin).losses for each in formats]
    shared = [loss for loss in losses[0] if all(loss in others for others in losses)]
    besides = ([loss for loss in own if loss not in shared] for own in losses)
    return shared, list(zip(formats, besides, strict=True))


def _quantiles(
    write: Callable[[StudyFile], Written], viewer: Member, origin: Origin | None
) -> Written:
    origin = origin or next(reversed(quantile_exercises(viewer)), None)
    if not origin:
        raise Refused("This format holds quantiles, and no round that asked for them has closed.")
    study = quantile_study(viewer, origin)
    written = write(study)
    return Written(written.files, (*study.notices, *written.losses))


def _zipped(files: dict[str, bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


offer(
    Format(
        name="anduryl-json",
        title="ANDURYL JSON",
        summary="One file, with units, bounds and each variable's own levels.",
        suffix="json",
        media_type="application/json",
        write=partial(_quantiles, write_anduryl_json),
    )
)
offer(
    Format(
        name="excalibur",
        title="EXCALIBUR",
        summary="A .dtt and its .rls, in a zip. ANDURYL opens them too.",
        suffix="zip",
        media_type="application/zip",
        write=partial(_quantiles, write_excalibur),
    )
)
offer(
    Format(
        name="anduryl-csv",
        title="ANDURYL CSV",
        summary="Items and assessments, in a zip. In ANDURYL, give a comma as the separator.",
        suffix="zip",
        media_type="application/zip",
        write=partial(_quantiles, write_anduryl_csv),
    )
)

"""The register as files for a risk model."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from elicit.exchange.formats.open_psa import BasicEvent, safe_names, write_model_data
from elicit.exchange.formats.workbook import write_workbook
from elicit.register.reading import Entry, Register
from elicit.text.tables import Table
from scoring.methods.distributions import Histogram, Lognormal, StandIn, stand_in
from scoring.models import Adoption


@dataclass(frozen=True)
class Exported:
    entry: Entry
    adoption: Adoption
    name: str
    stand_in: StandIn

    @property
    def form(self) -> str:
        return form_name(self.stand_in)


def form_name(exported: StandIn) -> str:
    return {Lognormal: "lognormal", Histogram: "histogram"}.get(type(exported.form), "constant")


def exported(register: Register) -> list[Exported]:
    # Names are given out over all variables, so that adopting one more changes none.
    variables = list(register.study.variables.order_by("number"))
    names = dict(zip(variables, safe_names(each.code for each in variables), strict=True))
    return [
        Exported(entry, entry.adoption, names[entry.task], stand_in(entry.adoption.distribution))
        for entry in register.entries
        if entry.adoption
    ]


def adopted_table(register: Register) -> Table:
    columns = (
        "task statement mean median p05 p95 error_factor bounds distribution analysis method "
        "reason "
        "adopted_by adopted_at entry doubt warnings basic_event exported_as export_misfit"
    )
    return Table.of(
        "Adopted HEPs", columns.split(), (_adopted(register, each) for each in exported(register))
    )


def results_table(entries: list[Entry]) -> Table:
    columns = (
        "task analysis method variant value value_is mean lower upper bounds_kind bounds_are "
        "caution"
    )
    return Table.of(
        "All results", columns.split(), (row for entry in entries for row in _results(entry))
    )


def workbook(register: Register) -> bytes:
    bins = (
        (each.name, low, high, weight)
        for each in exported(register)
        if isinstance(form := each.stand_in.form, Histogram)
        for low, high, weight in zip(form.edges, form.edges[1:], form.weights, strict=False)
    )
    histograms = Table.of("Histograms", ("basic_event", "from", "to", "probability"), bins)
    return write_workbook([adopted_table(register), results_table(register.entries), histograms])


def open_psa(register: Register) -> str:
    events = (
        BasicEvent(
            each.name,
            each.entry.task.text,
            each.stand_in,
            {
                "task": each.entry.task.code,
                "mean": f"{each.adoption.summary.mean:.6g}",
                "median": f"{each.adoption.summary.p50:.6g}",
                "source": (
                    f"Analysis {each.adoption.analysis.number}: "
                    f"{each.adoption.analysis.description}"
                ),
                "reason": each.adoption.reason,
                "doubt": each.entry.doubt,
                "warnings": each.entry.warnings,
                "record-entry": f"{each.adoption.number} {each.adoption.event.hash}",
            },
        )
        for each in exported(register)
    )
    return write_model_data(f"HEPs adopted in {register.study.title}", events)


def _adopted(register: Register, each: Exported) -> list[Any]:
    adoption, found = each.adoption, each.adoption.summary
    return [
        each.entry.task.code,
        each.entry.task.text,
        *(found.mean, found.p50, found.p05, found.p95, found.error_factor),
        "5th and 95th percentiles",
        "lognormal, cut off at 1"
        if isinstance(adoption.distribution, Lognormal)
        else "the result's own",
        adoption.analysis.number,
        adoption.analysis.description,
        adoption.reason,
        register.names[adoption.author.key],
        adoption.event.at.isoformat(timespec="seconds"),
        adoption.number,
        each.entry.doubt,
        each.entry.warnings,
        each.name,
        each.form,
        each.stand_in.misfit,
    ]


def _results(entry: Entry) -> Iterator[list[Any]]:
    """A row for each pair of bounds."""
    for result in entry.results:
        found = result.finding
        bounds: list[tuple[Any, ...]] = [
            (b.low, b.high, b.kind.value, b.words) for b in found.bounds
        ]
        for each in bounds or [(None,) * 4]:
            yield [
                entry.task.code,
                result.analysis.number,
                result.analysis.description,
                found.variant,
                *(found.value, found.centre, found.mean, *each),
                " ".join(filter(None, [found.caution, result.stale, *result.warnings])),
            ]

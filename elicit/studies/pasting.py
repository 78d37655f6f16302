"""Turn pasted rows or a file into variables or people. All problems come at once."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from email.utils import getaddresses

from django.forms import Form

from elicit.errors import Refused
from elicit.studies.forms import ExpertForm, VariableForm
from elicit.studies.members import Person
from elicit.studies.models import Variable
from elicit.studies.variables import Known, spare_codes
from elicit.text.display import listing
from elicit.text.headings import may_rescale, split_remark
from elicit.text.numbers import UNKNOWN_MARK, Exact, decimal_mark, is_doubtful, read_number
from elicit.text.reading import MISSING, Row, heading, is_missing_word, split_rows
from elicit.text.scales import read_scale
from elicit.text.sources import PASTED, Grid, Source

# In the order that rows without a header are read.
VARIABLE_COLUMNS = {
    "code": ("code", "id", "variable"),
    "text": (
        "question",
        "text",
        "statement",
        "task",
        "questions",
        "questiontext",
        "tasks",
        "taskdescription",
    ),
    "role": ("role", "type"),
    "scale": ("scale",),
    "unit": ("unit", "units"),
    "value": (
        "value",
        "truevalue",
        "seedvalue",
        "realization",
        "realisation",
        "hep",
        "knownhep",
        "trueanswer",
    ),
    "levels": ("levels", "quantiles", "quantilelevels"),
    "lower": ("lower", "lowerbound", "min"),
    "upper": ("upper", "upperbound", "max"),
    "conditions": ("conditions", "context"),
    "source": ("source",),
    "criterion": ("criterion", "successcriterion", "success"),
    "level": ("level",),
    "error_factor": ("error_factor", "errorfactor", "ef"),
    "left_open": ("left_open", "leftopen", "uncertaintyset"),
    "seed_class": ("seed_class", "seedclass", "class"),
}
TASK_ORDER = ("code", "text", "conditions", "criterion", "level", "value", "error_factor", "source")
PERSON_COLUMNS = {
    "name": ("name", "expert", "fullname", "names", "experts", "expertname", "firstname"),
    "surname": ("surname", "lastname", "familyname"),
    "email": ("email", "emailaddress", "mail", "address"),
    "affiliation": ("affiliation", "organisation", "organization", "institution", "company"),
    "groups": ("group", "groups"),
}
_NUMERIC = ("value", "lower", "upper", "error_factor")
_IGNORED = ("", "note", "notes", "comment", "comments", "remark", "remarks", "no")
_BOOKKEEPING = ("timestamp", "index", "unnamed:0")
_PERSON_ORDER = ("name", "email", "affiliation", "groups")
_ROLES = {
    "target": "query",
    "calibration": "seed",
    "practice": "training",
    "anchor": "seed",
    "reference": "seed",
}
_TASK_LABELS = {"text": "statement", "conditions": "context", "value": "HEP"}
# A probability that ends a phrase, and so is no quantity such as "0.5 bar".
_LOOSE_HEP = re.compile(
    r"(?<![\w.])(0[.,]\d+|[\d.]+e-\d+|1 in \d+|1/\d\d+)(?=\s*($|[,;|)])|\s\s|\s\d)", re.I
)

Record = tuple[int, dict[str, str]]


@dataclass(frozen=True)
class Fields:
    """The fields of a form, each with the headings that it goes by."""

    spellings: Mapping[str, Sequence[str]]

    @property
    def offered(self) -> dict[str, str]:
        return {names[0]: names[0].replace("_", " ") for names in self.spellings.values()}

    def field_of(self, title: str) -> str:
        word, remark = split_remark(title)
        word = heading(title if may_rescale(remark) else word)
        return next((f for f, names in self.spellings.items() if word in names), "")

    def is_header(self, titles: Sequence[str]) -> bool:
        known = sum(bool(self.field_of(title)) for title in titles)
        return bool(known) and (known == len(titles) or known >= max(2, sum(map(bool, titles)) / 2))

    def table_in(self, source: Source) -> Grid | None:
        """A file must have a header, so there one known heading is enough."""
        table = source.table(self.is_header)
        if table or source.name == PASTED:
            return table
        likely = source.likely_table()
        return likely if likely and any(map(self.field_of, likely.header.cells)) else None

    def notes(self, source: Source) -> list[str]:
        """What was assumed or passed over in a file."""
        table = self.table_in(source)
        unused = [t for t in table.header.cells if t and not self.field_of(t)] if table else []
        return [*source.notes, *[f"These columns were not used: {listing(unused)}."] * bool(unused)]

    def meanings(self, table: Grid) -> list[str]:
        fields = map(self.field_of, table.header.cells)
        return [field and self.offered[self.spellings[field][0]] for field in fields]


VARIABLE_FIELDS, PERSON_FIELDS = Fields(VARIABLE_COLUMNS), Fields(PERSON_COLUMNS)


def read_variables(
    source: Source, taken: Iterable[str], *, tasks: bool = False
) -> list[tuple[Variable, Known | None]]:
    """With `tasks`, every row is one, and rows without a header are read in TASK_ORDER."""
    table = VARIABLE_FIELDS.table_in(source)
    records = _headed(source, table, VARIABLE_FIELDS)
    if records is None:
        records = (_unheaded_tasks if tasks else _unheaded_variables)(source.text())
    elif table and "text" not in map(VARIABLE_FIELDS.field_of, table.header.cells):
        raise Refused(f"Row {table.header.line}: no column for the question.")
    problems = _settle_numbers(records, source.mark, table.delimiter if table else "")
    codes = set(taken)
    spare = spare_codes(
        [*codes, *(cells.get("code", "") for _, cells in records)], "T" if tasks else "V"
    )
    entries = []
    for line, cells in records:
        form = VariableForm(
            _with_defaults(cells | ({"scale": "task"} if tasks else {}), spare), Variable()
        )
        problems += _problems(line, form, _TASK_LABELS if tasks else {})
        code = form.data["code"]
        if code in codes:
            problems.append(f"Row {line}, code: {code} is already used.")
        codes.add(code)
        entries.append((form.variable, form.known))
    if problems or not entries:
        raise Refused(*problems or ["There are no variables in these rows."])
    return entries


def read_people(source: Source) -> list[Person]:
    records = _headed(source, PERSON_FIELDS.table_in(source), PERSON_FIELDS)
    if records is None:
        records = _records(list(_people_rows(source.text())), list(_PERSON_ORDER))
    people, problems = [], []
    for line, cells in records:
        name = " ".join(filter(None, map(cells.get, ("name", "surname"))))
        cells = {field: cell for field, cell in cells.items() if not is_missing_word(cell)}
        cells["email"] = cells.get("email", "").removeprefix("mailto:")
        form = ExpertForm({**cells, "name": name or cells["email"]})
        if "email" in form.errors:
            problems.append(
                f"Row {line}: “{cells['email'][:60]}” stands where the e-mail belongs, but is no "
                "address. "
                "Put a name that holds a comma in quotation marks."
            )
        else:
            problems += _problems(line, form, {})
        if form.is_valid():
            people.append(form.person())
    if problems or not people:
        raise Refused(*problems or ["There are no experts in these rows."])
    return people


def _headed(source: Source, table: Grid | None, fields: Fields) -> list[Record] | None:
    """The rows under a header. Only pasted rows may lack one."""
    is_pasted = source.name == PASTED
    if not table and not is_pasted:
        raise Refused(f"{source.name}, row 1: found no header. Say below what each column holds.")
    if not table:
        return None
    header, rows = table.header, table.rows
    named = [fields.field_of(title) for title in header.cells]
    if named == ["text"] and table.above and is_pasted:
        return None  # In a bare list, the lines above such a word are entries and no title.
    if named.count("text") == 2 and "code" not in named:
        named = [
            "code" if heading(title) == "task" else field
            for title, field in zip(header.cells, named, strict=True)
        ]
    for title, field in zip(header.cells, named, strict=True):
        if heading(title) in (*_IGNORED, *_BOOKKEEPING) or not (field or is_pasted):
            continue
        if not field or named.count(field) > 1:
            cause = "means the same as another" if field else "is not known"
            cause += "; head it “notes” to skip it" if is_pasted else "; set it to “Not used”"
            known = ", ".join(fields.offered)
            raise Refused(f"Row {header.line}: the column “{title}” {cause}. Columns: {known}.")
    return _records(rows, named)


def _settle_numbers(records: Sequence[Record], mark: str, delimiter: str) -> list[str]:
    """The form reads each number alone, so the table's decimal mark is applied first."""
    cells = [(line, own, f) for line, own in records for f in _NUMERIC if own.get(f)]
    mark = mark or decimal_mark(own[f] for _, own, f in cells if not isinstance(own[f], Exact))
    mark = mark or UNKNOWN_MARK * (delimiter == ";")
    problems = []
    for line, own, field in cells:
        if is_doubtful(own[field]):
            try:
                own[field] = f"{read_number(own[field], mark=mark)}e0"
            except Refused as refusal:
                if mark:  # With none, the form names the doubt itself.
                    problems.append(f"Row {line}, {field.replace('_', ' ')}: {refusal}")
                    own[field] = own[field].replace(",", ".") + "e0"
    return problems


def _unheaded_variables(text: str) -> list[Record]:
    """Bare questions, or cells in the usual order. A seed's value must not end up in its text."""
    rows = list(split_rows(text, "\t"))
    if all(len(row.cells) == 1 for row in rows):
        roles = "|".join([*Variable.Role.values, *_ROLES])
        sign = re.search(rf"([,;])\s*+({roles})\s*(\1|$)", text, re.I | re.M)
        if not sign:
            return _records(rows, ["text"])
        rows = list(split_rows(text, sign[1]))
    header = "Add a header row that names your columns, such as: question, unit."
    if odd := [row for row in rows if row.cells[0].endswith("?") or len(row.cells[0].split()) > 4]:
        raise Refused(f"Row {odd[0].line} starts with a question where the code belongs. {header}")
    if odd := [row for row in rows if _number(row.cell(1)) is not None]:
        raise Refused(f"Row {odd[0].line} has a number where the question belongs. {header}")
    return _records(rows, list(VARIABLE_COLUMNS))


def _unheaded_tasks(text: str) -> list[Record]:
    """Bare statements, or cells in TASK_ORDER. A HEP must not end up in what members read."""
    rows = list(split_rows(text, "\t"))
    if all(len(row.cells) == 1 for row in rows):
        rows = _delimited_tasks(text) or rows
    is_bare = all(len(row.cells) == 1 for row in rows)
    records = _records(rows, ["text"] if is_bare else list(TASK_ORDER))
    header = "Add a header row that names your columns, such as: statement, hep."
    for line, cells in records:
        code = cells.get("code", "")
        read = [cells.get(field, "") for field in ("text", "conditions", "criterion")]
        if _LOOSE_HEP.fullmatch(code) or any(
            _number(c) is not None or _LOOSE_HEP.search(c) for c in read
        ):
            raise Refused(
                f"Row {line} has a number that may be a HEP where members would read it. {header}"
            )
        if code.endswith("?") or len(code.split()) > 4:
            raise Refused(f"Row {line} starts with a statement where the code belongs. {header}")
    return records


def _delimited_tasks(text: str) -> list[Row]:
    """Statements hold commas too, so only a HEP or a level in a cell of its own shows a table."""
    for delimiter in ";|,":
        with suppress(Refused):
            rows = list(split_rows(text, delimiter))
            if any(
                any(map(_is_hep, row.cells[1:]))
                or row.cell(TASK_ORDER.index("level")).casefold() in Variable.Level.values
                for row in rows
            ):
                return rows
    return []


def _number(cell: str) -> float | None:
    try:
        return read_number(cell, probability=True, mark=",")
    except Refused:
        return None


def _is_hep(cell: str) -> bool:
    return 0 < (_number(cell) or 0) < 1


def _records(rows: Sequence[Row], fields: list[str]) -> list[Record]:
    if long := [row for row in rows if len(row.cells) > len(fields)]:
        raise Refused(*(f"Row {row.line} has more than {len(fields)} cells." for row in long))
    return [(row.line, dict(zip(fields, row.cells, strict=False))) for row in rows]


def _people_rows(text: str) -> Iterator[Row]:
    for number, line in enumerate(text.split("\n"), 1):
        if re.fullmatch(r"([^<>\t]*<[^<>]+>)+[\s,;]*", line):
            for name, address in getaddresses([line.strip(" ,;").replace(";", ",")]):
                yield Row(number, (name, address))
            continue
        if spaced := re.fullmatch(r"([^@\t,;]+) \(?([^\s,;@(]+@[^\s,;)]+)\)?\s*", line):
            yield Row(number, (spaced[1].strip(), spaced[2]))
            continue
        for row in split_rows(line, next((sign for sign in "\t;" if sign in line), ",")):
            if all("@" in cell for cell in row.cells):
                yield from (Row(number, ("", cell)) for cell in row.cells)
            elif "@" in row.cells[0] and len(row.cells) == 2:
                yield Row(number, row.cells[::-1])
            else:
                yield Row(number, row.cells)


def _with_defaults(cells: dict[str, str], spare: Iterator[str]) -> dict[str, str]:
    data = {field: cell for field, cell in cells.items() if not is_missing_word(cell)}
    if code := cells.get("code"):
        data["code"] = code
    for field, endless in (("lower", ("-inf", "-∞")), ("upper", ("inf", "+inf", "∞"))):
        if data.get(field, "").casefold() in endless:
            data[field] = ""
    for field in (*_NUMERIC, "level", "seed_class"):
        if data.get(field, "").casefold() in MISSING:
            data[field] = ""
    role = data.get("role", "").casefold() or ("seed" if data["value"] else "query")
    data["level"] = data["level"].casefold()
    data["role"] = _ROLES.get(role, role)
    data["seed_class"] = _seed_class(data["seed_class"])
    data["code"] = data.get("code") or next(spare)
    data["levels"] = data.get("levels") or "5, 50, 95"
    with suppress(Refused):  # The form names the row of a word that is no scale.
        data["scale"] = read_scale(data.get("scale", ""))
    return data


def _seed_class(cell: str) -> str:
    """By its name or its label, however spelt. The form names the row of any other word."""
    for name, label in Variable.SeedClass.choices:
        if re.sub(r"[\W_]", "", cell).casefold() in (
            re.sub(r"\W", "", words).casefold() for words in (name, str(label))
        ):
            return str(name)
    return cell


def _problems(line: int, form: Form, labels: Mapping[str, str]) -> list[str]:
    return [
        f"Row {line}, {labels.get(field) or str(form[field].label).lower()}: {errors[0]}"
        for field, errors in form.errors.items()
    ]

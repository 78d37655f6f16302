"""Queries whose SQL is written once, for the requests that a whole room sends at the same time.

Django takes several times longer to write a small query than the database takes to answer it.
Only the SQL is kept: every call reads the database.
"""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache, wraps
from inspect import signature
from typing import Any, Generic, TypeVar, cast

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models import query

M = TypeVar("M", bound=models.Model)


class _Slot(models.Expression):
    """Stands for an argument until the query runs."""

    def __init__(self, place: int) -> None:
        super().__init__(models.Field())
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


class _Written(Generic[M]):
    """A queryset's SQL, and how its columns become a row, which `raw` would work out each time."""

    def __init__(self, rows: models.QuerySet[M]) -> None:
        compiler: Any = rows.query.get_compiler(DEFAULT_DB_ALIAS)
        self.model = rows.model
        self.sql, self.parameters = compiler.as_sql()
        columns = [column for column, _, _ in compiler.select]
        self.fields = {columns[i].target.attname: i for i in compiler.klass_info["select_fields"]}
        self.annotations = dict(compiler.annotation_col_map)
        self.converters = compiler.get_converters(columns)
        self.related = cast(Any, query).get_related_populators(
            compiler.klass_info, compiler.select, DEFAULT_DB_ALIAS
        )

    def run(self, connection: Any, arguments: Sequence[Any]) -> list[M]:
        adapt = connection.ops.adapt_datetimefield_value
        given = [adapt(each) if isinstance(each, datetime) else each for each in arguments]
        values = [given[p.place] if isinstance(p, _Slot) else p for p in self.parameters]
        with connection.cursor() as cursor:
            cursor.execute(self.sql, values)
            return [self._row(list(found), connection) for found in cursor.fetchall()]

    def _row(self, values: list[Any], connection: Any) -> M:
        for index, (converters, column) in self.converters.items():
            for convert in converters:
                values[index] = convert(values[index], column, connection)
        row = self.model.from_db(
            DEFAULT_DB_ALIAS, list(self.fields), [values[i] for i in self.fields.values()]
        )
        for related in self.related:
            related.populate(values, row)
        for name, index in self.annotations.items():
            setattr(row, name, values[index])
        return row


def prepared(build: Callable[..., models.QuerySet[M]]) -> Callable[..., list[M]]:
    """Turn a function that makes a queryset into one that gives its rows.

    `build` runs once, so it may use its arguments only as values in filters, and must take the
    time as one. Rows come with annotations and `select_related`; nothing is prefetched.
    """

    @cache
    def written(vendor: str) -> _Written[M]:
        return _Written(build(*map(_Slot, range(len(signature(build).parameters)))))

    @wraps(build)
    def run(*arguments: int | str | datetime | None) -> list[M]:
        connection = connections[DEFAULT_DB_ALIAS]
        return written(connection.vendor).run(connection, arguments)

    return run

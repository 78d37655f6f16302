"""Queries whose SQL is written once, for the requests that a whole room sends at the same time.

Django takes several times longer to write a small query than the database takes to answer it.
Only the SQL is kept: every call reads the database.
"""

from collections.abc import Callable
from datetime import datetime
from functools import cache, wraps
from inspect import signature
from typing import Any, TypeVar

from django.db import models

M = TypeVar("M", bound=models.Model)


class _Slot(models.Expression):
    """Stands for an argument until the query runs."""

    def __init__(self, place: int) -> None:
        super().__init__(models.Field())
        self.place = place

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self,)


def prepared(build: Callable[..., models.QuerySet[M]]) -> Callable[..., list[M]]:
    """Turn a function that makes a queryset into one that gives its rows.

    `build` runs once, so it may use its arguments only as values in filters, and must take the
    time as one. Rows come as from `raw`: with annotations, and without related rows.
    """

    @cache
    def written() -> tuple[type[M], str, tuple[Any, ...]]:
        rows = build(*map(_Slot, range(len(signature(build).parameters))))
        return rows.model, *rows.query.sql_with_params()

    @wraps(build)
    def run(*arguments: int | str | datetime | None) -> list[M]:
        model, sql, parameters = written()
        values = [arguments[p.place] if isinstance(p, _Slot) else p for p in parameters]
        return list(model._default_manager.raw(sql, values))

    return run

"""Fails any request, in any test, that changes a study and writes no event."""

import re

from django.db import connection

_WRITE = re.compile(
    r'(?:INSERT(?: OR IGNORE)? INTO|UPDATE|DELETE FROM) "(\w+)"(?: SET (.*?) WHERE)?', re.S
)
_STUDY_TABLES = ("studies_", "judgments_", "scoring_", "accounts_personallink", "audit_")
# Drafts, progress and presence, the room's included. Ideas are drafts until they are offered.
_EXEMPT_TABLES = {"judgments_draft", "judgments_presence", "judgments_idea", "scoring_part"}
_EXEMPT_COLUMNS = {"version", "current_item", "status", "progress", "attempts", "lease_until"}


class Writes:
    """The study's tables that were written to, leaving out what was rolled back."""

    def __init__(self):
        self.tables, self.savepoints = [], {}

    def __call__(self, execute, sql, parameters, many, context):
        result, write = execute(sql, parameters, many, context), _WRITE.match(sql)
        if sql.startswith("SAVEPOINT"):
            self.savepoints[sql.split()[-1]] = len(self.tables)
        elif sql.startswith("ROLLBACK TO"):
            del self.tables[self.savepoints[sql.split()[-1]] :]
        elif write and (sql.startswith("INSERT") or context["cursor"].rowcount):
            columns = set(re.findall(r'"(\w+)" = ', write[2] or ""))
            is_exempt = write[1] in _EXEMPT_TABLES or (columns and columns <= _EXEMPT_COLUMNS)
            self.tables += [write[1]] * (write[1].startswith(_STUDY_TABLES) and not is_exempt)
        return result


def changes_need_events(get_response):
    def middleware(request):
        with connection.execute_wrapper(writes := Writes()):
            response = get_response(request)
        is_recorded = not writes.tables or "audit_event" in writes.tables
        assert is_recorded, f"{request.path} changed {set(writes.tables)} and wrote no event"
        return response

    return middleware

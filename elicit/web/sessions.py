"""Django's sessions in the database, read by a prepared query, since every poll needs one."""

from datetime import datetime
from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from elicit.prepared import prepared


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        for session in _current(self.session_key, timezone.now()):
            return self.decode(session.session_data)
        return super().load()  # It also forgets the key, so that nobody can choose their own.


@prepared
def _current(key: str, now: datetime) -> QuerySet[Session]:
    return Session.objects.filter(session_key=key, expire_date__gt=now)

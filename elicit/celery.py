"""The Celery application. Start a worker with `celery -A elicit.celery worker`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "elicit.settings")

app = Celery("elicit")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["scoring"])

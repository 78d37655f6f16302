"""The WSGI application, for waitress and gunicorn."""

import gc
import os
import sys
from importlib import import_module

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "elicit.settings")
application = get_wsgi_application()

# The libraries stay for good. Left to the collector, they would stall a room while it walks them.
import_module("elicit.urls")
gc.freeze()
# At the usual 700, a page of a large study spends much of its time in collections.
gc.set_threshold(20_000)
# A request waits this long for a busy thread each time that it returns from the database,
# and may hold its study's lock meanwhile.
sys.setswitchinterval(0.0005)

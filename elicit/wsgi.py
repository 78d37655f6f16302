"""The WSGI application, for waitress and gunicorn."""

import gc
import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "elicit.settings")
application = get_wsgi_application()

# The libraries stay for good. Left to the collector, they would stall a room while it walks them.
import_module("elicit.urls")
gc.freeze()

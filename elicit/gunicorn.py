"""The server profile's web processes: `gunicorn -c python:elicit.gunicorn`."""

import os

wsgi_app = "elicit.wsgi:application"
bind = os.environ.get("ELICIT_BIND") or "127.0.0.1:8000"

workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
# Threads, so that idle connections and a slow download do not hold a whole process.
worker_class = "gthread"
threads = 4
# Longer than a room's polls are apart, so that a screen keeps its connection.
keepalive = 5
# Start-up fails once and plainly, and the processes share the memory of the libraries.
preload_app = True

# Whether a proxy is believed is for ELICIT_PROXIES to say, in one place.
forwarded_allow_ips = ""
# Signals do all that is needed, and two servers of one user would share the socket's path.
control_socket_disable = True

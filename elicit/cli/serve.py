"""`elicit serve`: the whole application in one process, with no other service."""

import argparse
import ipaddress
import os
import signal
import sys

from elicit.errors import Refused

EVERY_ADDRESS = ("0.0.0.0", "::")
THREADS = 8


def add_parser(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="default: this computer only")
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    host, port = options.host, options.port
    name = "127.0.0.1" if host in EVERY_ADDRESS else f"[{host}]" if ":" in host else host
    address = f"http://{name}:{port}"
    os.environ.setdefault("ELICIT_ALLOWED_HOSTS", "*" if host in EVERY_ADDRESS else name)

    # Django reads the environment on first import, so it comes after the line above.
    from django.conf import settings
    from django.core.management import call_command
    from waitress.server import create_server

    from elicit.wsgi import application

    call_command("migrate", interactive=False, verbosity=0)

    from elicit.accounts.first_account import setup_path
    from scoring.tasks import resume_overdue, stop_threads

    try:
        server = create_server(application, host=host, port=port, threads=THREADS)
    except (OSError, ValueError) as error:
        raise Refused(
            f"Cannot listen at {address}: {error}. Try another --port or --host."
        ) from None
    resume_overdue()

    address = settings.ELICIT_URL or address
    print(f"Elicit is running at {address}/ and keeps its data in {settings.DATA_DIR}")
    if not _is_loopback(host):
        print("Other devices on this network can reach it. The connection is not encrypted.")
    if path := setup_path():
        print(f"\nOpen this link to create the first account:\n\n    {address}{path}\n")
    print("Press Ctrl+C to stop.", flush=True)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        server.run()
    finally:
        stop_threads()


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

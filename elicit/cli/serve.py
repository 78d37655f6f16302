"""`elicit serve`: the whole application in one process, with no other service."""

import argparse
import ipaddress
import os
import signal
import socket
import sys

from elicit.errors import Refused

EVERY_ADDRESS = ("0.0.0.0", "::")
LOOPBACK = "127.0.0.1"
UNENCRYPTED = (
    "Other devices on this network can reach it. The connection is not encrypted:\n"
    "whoever can listen on the network can read answers, links and passwords."
)
THREADS = 8


def add_parser(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--workshop", action="store_true", help="let the local network in, unencrypted"
    )
    parser.add_argument("--host", help="the address to listen at; default: this computer only")
    parser.add_argument("--port", type=int, default=8000, help="default: 8000")
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> None:
    port, hosts = options.port, _hosts(options)
    name = LOOPBACK if hosts[0] in EVERY_ADDRESS else _bracketed(hosts[0])
    address = f"http://{name}:{port}"
    allowed = os.environ.get("ELICIT_ALLOWED_HOSTS") or "*" * (hosts[0] in EVERY_ADDRESS)
    os.environ["ELICIT_ALLOWED_HOSTS"] = ",".join(filter(None, [allowed, name]))
    if options.workshop and not os.environ.get("ELICIT_URL"):
        os.environ["ELICIT_URL"] = address

    # Django reads the environment on first import, so it comes after the lines above.
    from django.conf import settings
    from waitress.server import create_server

    from elicit.wsgi import application

    # isort: split
    from elicit.accounts.first_account import setup_path
    from elicit.backup.saving import migrate_safely
    from scoring.tasks import resume_overdue, stop_threads

    migrate_safely()

    try:
        server = create_server(
            application,
            listen=[f"{_bracketed(host)}:{port}" for host in hosts],
            threads=THREADS,
            clear_untrusted_proxy_headers=not settings.ELICIT_PROXIES,
        )
    except (OSError, ValueError) as error:
        raise Refused(
            f"Cannot listen at {address}: {error}. Try another --port or --host."
        ) from None
    resume_overdue()

    address = settings.ELICIT_URL or address
    print(f"Elicit is running at {address}/ and keeps its data in {settings.DATA_DIR}")
    if options.workshop:
        print("Links and QR cards lead to this address.")
    if options.workshop or not _is_loopback(hosts[0]):
        print(UNENCRYPTED)
    if path := setup_path():
        print(f"\nOpen this link to create the first account:\n\n    {address}{path}\n")
    print("Press Ctrl+C to stop.", flush=True)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    try:
        server.run()
    finally:
        stop_threads()


def _hosts(options: argparse.Namespace) -> list[str]:
    """Where to listen. The first is the address to print."""
    if not options.workshop:
        return [options.host or LOOPBACK]
    if options.host in EVERY_ADDRESS:
        raise Refused(f"Links cannot lead to {options.host}. Give one address, or no --host.")
    # The facilitator's own password need not cross the network.
    return list(dict.fromkeys([options.host or network_address(), LOOPBACK]))


def network_address() -> str:
    """This computer's address on the local network."""
    advice = "Give this computer's address on the room's network with --host."
    try:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            # This picks a route and sends nothing. The address is reserved for documentation.
            probe.connect(("192.0.2.1", 9))
            address: str = probe.getsockname()[0]
    except OSError:
        raise Refused(f"No local network was found. {advice}") from None
    if ipaddress.ip_address(address).is_global:
        raise Refused(f"{address} can be reached from the internet. {advice}")
    return address


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"

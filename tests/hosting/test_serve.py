"""Where `elicit serve` listens. The network is a mock, and all that is opened is loopback."""

import argparse
import re
import sys
from unittest.mock import MagicMock

import pytest

from elicit.accounts.qr import qr_code
from elicit.cli import serve
from elicit.errors import Refused
from tests.needs import ROOT
from tests.processes import environment, fetch, free_port, running

# Links are made as for a facilitator at 127.0.0.1, and then the server runs.
WORKSHOP = """
import sys
from elicit.cli import main, serve
serve.network_address = lambda: "127.0.0.2"
import waitress.server
run = waitress.server.MultiSocketServer.run
def make_a_card(server):
    from tests.cast import Cast
    cast = Cast()
    card = {"person": cast.experts[0].key, "channel": "card"}
    page = cast.client(cast.facilitator).post(cast.url("links_issue"), card, HTTP_HOST="127.0.0.1")
    open(sys.argv[2], "wb").write(page.content)
    print("Card made", flush=True)
    run(server)
waitress.server.MultiSocketServer.run = make_a_card
main(["serve", "--workshop", "--port", sys.argv[1]])
"""


@pytest.fixture
def route(monkeypatch):
    sockets = MagicMock()
    monkeypatch.setattr(serve, "socket", sockets)
    probe = sockets.socket.return_value.__enter__.return_value
    probe.getsockname.return_value = ("192.168.1.20", 50000)
    return probe


def hosts(*arguments):
    serve.add_parser(parser := argparse.ArgumentParser())
    return serve._hosts(parser.parse_args(arguments))


def test_it_listens_on_loopback_unless_told_otherwise(route):
    assert hosts() == ["127.0.0.1"]
    assert hosts("--workshop", "--host", "10.0.0.5") == ["10.0.0.5", "127.0.0.1"]
    route.connect.assert_not_called()
    assert hosts("--workshop") == ["192.168.1.20", "127.0.0.1"]


def test_a_workshop_needs_one_local_address(route):
    with pytest.raises(Refused, match="Links cannot lead"):
        hosts("--workshop", "--host", "0.0.0.0")
    route.getsockname.return_value = ("1.2.3.4", 50000)
    with pytest.raises(Refused, match="reached from the internet"):
        hosts("--workshop")
    route.connect.side_effect = OSError
    with pytest.raises(Refused, match="No local network"):
        hosts("--workshop")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a second loopback address")
def test_a_workshop_prints_its_address_warns_and_puts_the_address_on_cards(tmp_path):
    port, log, card = str(free_port()), tmp_path / "log", tmp_path / "card"
    command = [sys.executable, "-c", WORKSHOP, port, card]
    with running(command, log, "Card made", env=environment(tmp_path), cwd=ROOT):
        assert f"running at http://127.0.0.2:{port}/" in log.read_text()
        assert "not encrypted" in log.read_text()
        [link] = re.findall(rf"http://127.0.0.2:{port}/join/[\w-]+/", card.read_text())
        assert qr_code(link, "QR code of the link") in card.read_text()
        assert "Alarm study" in fetch(link)
        assert "Sign in" in fetch(f"http://127.0.0.1:{port}/sign-in/")

"""Show the test client's pages in a real browser.

The browser has a thread of its own. What it asks for is relayed to the test's thread and fetched
there by the same client, so the pages see the test's transaction and never race it.
"""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from queue import SimpleQueue

from django.http import HttpResponse
from playwright.sync_api import sync_playwright

from tests.journeys.conftest import DESKTOP, launch


class _Relay(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        self.body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.put((self, answer := Future()))
        response, content = answer.result()
        with suppress(ConnectionError):  # The browser has gone on to another page.
            self.send_response(response.status_code)
            for name, value in {**response.headers, "Content-Length": len(content)}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(content)

    def do_POST(self):
        self.do_GET()

    def log_message(self, *arguments):
        pass


class Viewer:
    def __init__(self, server, thread):
        self._requests, self._thread = server.requests, thread
        self.origin = f"http://127.0.0.1:{server.server_port}"
        self.page, self.faults = None, []

    def visit(self, action, client=None, first=None):
        """What `action(page)` returns, and the errors and foreign requests on the way.

        The first page that it opens may be a given response.
        """

        def act_and_leave():
            try:
                return action(self.page)
            finally:
                if self.page.locator("[hx-trigger], #answer").count():  # It would go on asking.
                    self.page.goto("about:blank")

        self.faults = []
        return self.run(act_and_leave, client, first), self.faults

    def run(self, action, client=None, first=None):
        done = self._thread.submit(action)
        done.add_done_callback(lambda _: self._requests.put(None))
        for request, answer in iter(self._requests.get, None):
            if not client:  # A straggler from the visit before.
                response = HttpResponse(status=204)
            elif first and request.headers["Sec-Fetch-Mode"] == "navigate":
                response, first = first, None
            else:
                response = _fetch(client, request)
            answer.set_result((response, response.getvalue()))
        return done.result()

    def open(self, stack):
        browser = stack.enter_context(launch(stack.enter_context(sync_playwright())))
        self.page = browser.new_context(viewport=DESKTOP, base_url=self.origin).new_page()
        self.page.on("pageerror", lambda error: self.faults.append(f"script error: {error}"))
        self.page.on("console", self._note_message)
        self.page.on("request", self._note_request)

    def _note_message(self, message):
        is_own_status = "status of" in message.text and message.location["url"] == self.page.url
        if message.type == "error" and not is_own_status:  # As an error page is bound to have.
            self.faults.append(f"console error: {message.text} {message.location['url']}")

    def _note_request(self, request):
        # What the content security policy stops is never requested, but is a console error.
        if not request.url.startswith(self.origin + "/"):
            self.faults.append(f"asks another host: {request.url}")


def _fetch(client, request):
    headers = {
        name: value
        for name, value in request.headers.items()
        if name.lower().startswith(("hx-", "x-", "accept")) and name != "Accept-Encoding"
    }
    kind = request.headers.get("Content-Type", "")
    return client.generic(request.command, request.path, request.body, kind, headers=headers)


@contextmanager
def viewing():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Relay) as server, ThreadPoolExecutor(1) as thread:
        server.requests = SimpleQueue()
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        viewer, stack = Viewer(server, thread), ExitStack()
        try:
            viewer.run(lambda: viewer.open(stack))
            yield viewer
        finally:
            thread.submit(stack.close).result()
            server.shutdown()

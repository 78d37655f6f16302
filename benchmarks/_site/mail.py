"""A mail server that keeps what it is given, and fails on demand."""

from email import message_from_bytes, policy
from email.message import EmailMessage
from socketserver import StreamRequestHandler, ThreadingTCPServer
from threading import Thread
from typing import cast


class MailServer(ThreadingTCPServer):
    """It listens inside a `with` block. `trouble` says, by address, "refuse" or "hang up"."""

    daemon_threads = True

    def __init__(self, port: int) -> None:
        super().__init__(("127.0.0.1", port), _Conversation)
        self.trouble: dict[str, str] = {}
        self.taken: list[EmailMessage] = []
        Thread(target=self.serve_forever, daemon=True).start()

    def server_close(self) -> None:
        self.shutdown()
        super().server_close()


class _Conversation(StreamRequestHandler):
    def handle(self) -> None:
        server = cast(MailServer, self.server)
        self.wfile.write(b"220 ready\r\n")
        for line in self.rfile:
            verb, reply = line[:4].upper(), b"250 ok"
            if verb == b"RCPT":
                trouble = server.trouble.get(line.decode().partition("<")[2].partition(">")[0])
                if trouble == "hang up":
                    return
                if trouble == "refuse":
                    reply = b"451 try again later"
            elif verb == b"DATA":
                self.wfile.write(b"354 go on\r\n")
                text = b"".join(iter(lambda: self.rfile.readline() or b".\r\n", b".\r\n"))
                server.taken.append(message_from_bytes(text, policy=policy.default))
            elif verb == b"QUIT":
                reply = b"221 bye"
            self.wfile.write(reply + b"\r\n")

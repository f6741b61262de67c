"""Runs `zonesweep serve` on a free port, and talks to it."""

import contextlib
import http.client
import json
import re
import subprocess
from collections import namedtuple
from pathlib import Path

Reply = namedtuple("Reply", "status headers body")
NO_CLIENT_LIMITS = ["--client-tests", "0", "--client-rate", "0"]


class Server:
    def __init__(self, process):
        self.process = process
        self.url, port = re.fullmatch(r"Listening on (http://[\d.]+:(\d+))/\n",
                                      process.stdout.readline()).groups()
        self.port = int(port)

    def ask(self, path, body=None, headers=None, method=None):
        """A body that is not bytes is sent as JSON, and a JSON reply is decoded."""
        if body is not None and not isinstance(body, bytes):
            body = json.dumps(body).encode()
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", self.port, 60)) as link:
            link.request(method or ("GET" if body is None else "POST"), path, body,
                         {"Content-Type": "application/json", **(headers or {})})
            reply = link.getresponse()
            content = reply.read()
        is_json = content and reply.headers["Content-Type"] == "application/json"
        return Reply(reply.status, reply.headers, json.loads(content) if is_json else content)

    def start(self, domain, headers=None, **order):
        return self.ask("/api/v1/tests", {"domain": domain, **order}, headers)

    def wait(self, test):
        while test["state"] == "running":
            test = self.ask(f"/api/v1/tests/{test['id']}?wait=30").body
        return test

    def test(self, domain, **order):
        reply = self.ask("/api/v1/tests?wait=30", {"domain": domain, **order})
        assert reply.status in (200, 202), reply.body
        return self.wait(reply.body)

    def memory_kib(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s+(\d+)", status)[1])


@contextlib.contextmanager
def serving(zonesweep, *arguments):
    """The server must stop cleanly, which under the sanitizers means with no leak."""
    with subprocess.Popen([zonesweep, "serve", "--listen", "127.0.0.1:0", *arguments],
                          stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()
        assert process.wait(30) == 0


def refusal(reply):
    assert reply.body["error"]["message"]
    return reply.status, reply.body["error"]["code"]


def tags(test):
    return {finding["tag"] for finding in test["findings"]}

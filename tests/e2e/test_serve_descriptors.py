"""The server closes every connection's socket, however the connection ends."""

import os
import socket

from operations import wait_until
from serving import serving


def test_no_descriptor_is_left_open(zonesweep, tld):
    with serving(zonesweep, *tld.options) as server:
        def count():
            return len(os.listdir(f"/proc/{server.process.pid}/fd"))

        before = count()
        for sent in [b"", b"GET / HT", b"nonsense\r\n\r\n", b"GET / HTTP/1.0\r\n\r\n"] * 5:
            with socket.create_connection(("127.0.0.1", server.port)) as link:
                link.sendall(sent)
            assert server.ask("/").status == 200
        wait_until(lambda: count() <= before, "the sockets are closed")

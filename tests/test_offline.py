"""The guard that keeps every test off the network. The events are only raised, never acted on."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    "event",
    [("socket.getaddrinfo", "ship.invalid", 443), ("socket.connect", None, ("ship.invalid", 80))],
)
def test_the_guard_refuses_another_host_here_and_in_a_child(network_log, event):
    with pytest.raises(OSError, match="no network but loopback"):
        sys.audit(*event)
    child = subprocess.run(
        [sys.executable, "-c", f"import sys; sys.audit(*{event!r})"], capture_output=True, text=True
    )
    assert "no network but loopback" in child.stderr
    assert network_log.read_text().count("ship.invalid") == 2
    network_log.write_text("")

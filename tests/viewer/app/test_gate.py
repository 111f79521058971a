"""Who may reach the viewer."""

import http.client
from contextlib import closing

import pytest

from support.browsing import viewer_at


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with viewer_at(tmp_path_factory.mktemp("gate")) as running:
        yield running


def answer(server, path, method="GET", **headers):
    with closing(http.client.HTTPConnection(server.url.netloc, timeout=30)) as connection:
        connection.request(
            method, path, headers={k.replace("_", "-"): v for k, v in headers.items()}
        )
        return connection.getresponse()


def test_only_the_key_admits(server):
    assert server.url.hostname == "127.0.0.1"
    for path in ("/", "/?key=guess", "/ws"):
        assert answer(server, path).status == 403
    cookie = answer(server, f"/index.html?{server.url.query}").getheader("Set-Cookie").split(";")[0]
    assert (
        answer(server, "/ws", Cookie=cookie).status == 400
    )  # admitted, but it asked for no socket
    assert answer(server, "/ws", Cookie=cookie, Origin="http://127.0.0.1:1").status == 403
    assert answer(server, f"/?{server.url.query}", Host="other.example:80").status == 403


def test_uploads_are_limited_in_name_and_size(server):
    cookie = answer(server, f"/index.html?{server.url.query}").getheader("Set-Cookie").split(";")[0]
    assert answer(server, "/upload?name=a.stl", "POST").status == 403
    assert answer(server, "/upload?name=../a.stl", "POST", Cookie=cookie).status == 400
    huge = answer(server, "/upload?name=a.stl", "POST", Cookie=cookie, Content_Length="9" * 12)
    assert huge.status == 413

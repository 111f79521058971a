"""What is said when the calculations are compiled."""

import numba
import pytest

from metacentre.geometry.kernel import compiled


def what_compiling_says(capsys):
    def doubled(number):
        return 2 * number

    with numba.core.event.install_listener("numba:compile", compiled._Announcer()):
        assert compiled.compiled(doubled)(2) == 4
    return capsys.readouterr().err


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


def test_with_a_cache_it_is_said_to_be_kept(capsys):
    assert "Later runs will use the result." in what_compiling_says(capsys)


def test_without_one_it_says_how_to_name_one(capsys, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(numba.core.caching._CacheLocator, "ensure_cache_path", refuse)
    said = what_compiling_says(capsys)
    assert "NUMBA_CACHE_DIR" in said and "Later runs" not in said


def test_a_helper_says_nothing(capsys, monkeypatch):
    monkeypatch.setattr(compiled, "is_helper", lambda: True)
    assert what_compiling_says(capsys) == ""

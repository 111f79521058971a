import pytest


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    """An example is saved into the current folder."""
    monkeypatch.chdir(tmp_path)

"""Tests skip where the machine lacks something optional, but never in CI."""

import importlib
import os
import shutil

import pytest

from metacentre.viewer.rendering.opengl import has_opengl

NO_SKIPS = bool(os.environ.get("METACENTRE_NO_SKIPS"))
needs_opengl = pytest.mark.skipif(
    not (NO_SKIPS or has_opengl()), reason="there is no OpenGL here: install libosmesa6"
)


def require(module):
    return importlib.import_module(module) if NO_SKIPS else pytest.importorskip(module)


def chromium():
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    if not (found or NO_SKIPS):
        pytest.skip("there is no browser here: install chromium")
    assert found, "chromium is not installed"
    return found

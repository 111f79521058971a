import ast
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["files", "geometry", "models", "hydro", "viewer", "cli"]


def imported_layers(path):
    package = path.relative_to(ROOT).parent.parts
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level > len(package):
            yield from [node.module.split(".")[0]] if node.module else [a.name for a in node.names]
        elif isinstance(node, ast.ImportFrom) and not node.level:
            assert not node.module.startswith("metacentre"), f"{path} must import relatively"
        elif isinstance(node, ast.Import):
            assert not any(alias.name.startswith("metacentre") for alias in node.names), path


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_before_it(layer):
    found = {name for path in (ROOT / layer).rglob("*.py") for name in imported_layers(path)}
    assert found <= set(LAYERS[: LAYERS.index(layer)])
    assert found or layer == "files"


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_every_public_name_exists(layer):
    module = importlib.import_module(f"metacentre.{layer}")
    assert [name for name in module.__all__ if not hasattr(module, name)] == []


def test_help_loads_no_heavy_library():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "metacentre.cli", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.split("|")[-1].strip().split(".")[0] for line in result.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "trimesh", "vtk", "vtkmodules", "pyvista", "matplotlib", "scipy"}

"""Imports run one way."""

import ast
from pathlib import Path

import pytest

LIBRARY = Path(__file__).resolve().parents[1] / "workflow" / "src" / "omori"
LAYERS = [
    {"arrays", "errors", "files", "records", "progress", "seeds", "intervals", "sources"},
    {"kernels"},
    {"catalog"},
    {"schemas", "config", "forecast_settings"},
    {"models"},
    {"fitting", "simulate", "bootstrap", "forecast", "residuals", "experiments"},
    {"plots"},
    {"report"},
    {"papers", "cli", "__main__", "__init__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    "part", sorted(path.stem for path in LIBRARY.glob("*") if path.stem != "__pycache__")
)
def test_a_part_imports_nothing_above_it(part):
    for path in [*LIBRARY.glob(f"{part}.py"), *LIBRARY.glob(f"{part}/**/*.py")]:
        for name in imports(path):
            package, used, *_ = [*name.split("."), ""]
            assert package != "snakemake", path
            if package == "omori" and used != "__version__":
                assert LEVEL[used] <= LEVEL[part], f"{path} imports {name}"
                assert (part, used) != ("catalog", "kernels"), f"{path} imports {name}"

from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("quick")

QUICK = (
    "api/test_fit",
    "catalog/test_clean",
    "catalog/test_columns",
    "catalog/test_prepare",
    "catalog/test_select",
    "declustering/test_methods",
    "manual/test_pages",
    "misd/test_dense",
    "models/",
    "report/test_page",
    "report/test_verdict",
    "stored/",
    "test_config",
)
"""How the paths of the quick tests begin. They touch every layer, and run no workflow."""


@pytest.fixture(scope="session")
def shared():
    """The reference material beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs the real catalogs and peer results in ../shared")
    return folder


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the quick tests. The slow files go first, so that the workers finish together."""
    for item in items:
        if item.path.relative_to(Path(__file__).parent).as_posix().startswith(QUICK):
            item.add_marker("quick")
    items.sort(key=lambda item: (item.path.name != "test_reruns.py", item.path.parent.name != "workflow"))

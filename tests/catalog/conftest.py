import pytest

from omori.catalog.reading.read import read_catalog


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file with no extension."""

    def read(content, **settings):
        path = tmp_path / "catalog"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_catalog(path, **settings)

    return read

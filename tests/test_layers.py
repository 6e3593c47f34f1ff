"""The library never imports Snakemake."""

from pathlib import Path

import omori


def test_only_the_command_knows_of_snakemake():
    for path in Path(omori.__file__).parent.rglob("*.py"):
        if "cli" not in path.parts:
            assert "import snakemake" not in path.read_text(), path

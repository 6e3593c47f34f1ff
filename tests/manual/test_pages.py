"""The manual's config files are valid, and the links of the pages that the site leaves out lead somewhere."""

import re
from pathlib import Path

import pytest
import yaml

from omori.settings import config

ROOT = Path(__file__).resolve().parents[2]
CONFIGS = {
    f"{page.relative_to(ROOT)}-{number}": text
    for page in sorted((ROOT / "docs").rglob("*.md"))
    for number, text in enumerate(
        re.findall(r"```yaml\n(studies:.*?)```", page.read_text("utf-8"), re.DOTALL)
    )
}


@pytest.mark.parametrize("text", CONFIGS.values(), ids=CONFIGS)
def test_a_config_is_valid(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in re.findall(r"[\w-]+\.(?:csv|xlsx|dat|geojson)", text):
        Path(name).touch()
    given = yaml.safe_load(text)
    assert set(given["studies"]) <= set(config.resolve(given, given)["studies"])


def test_the_readme_links_to_files_that_exist():
    targets = re.findall(r"\]\(([\w./-]+)[)#]", (ROOT / "README.md").read_text("utf-8"))
    assert targets and [target for target in targets if not (ROOT / target).is_file()] == []


def test_the_contents_list_every_page():
    listed = set(re.findall(r"\]\(([\w./-]+)\)", (ROOT / "docs/README.md").read_text("utf-8")))
    pages = {page.relative_to(ROOT / "docs").as_posix() for page in (ROOT / "docs").rglob("*.md")}
    assert pages - listed == {"README.md"}

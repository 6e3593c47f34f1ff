"""Config files that are wrong, or too large, are refused before anything is built from them."""

import json

import pytest
import yaml

from omori import OmoriError
from omori.settings import config, limits
from omori.settings.config_file import read_config

LISTS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(30))
MERGES = "a0: &a0 {x: 1}\n" + "".join(f"a{n + 1}: &a{n + 1} {{<<: [*a{n}, *a{n}]}}\n" for n in range(40))
CHAIN = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(600))
BAD = {
    "aliases": (LISTS, "more than 1,000,000 values"),
    "merges": (MERGES, "more than 1,000,000 values"),
    "chain": (CHAIN, "more than 50 deep"),
    "depth": ("a: " + "[" * 100_000, "line 1: .* more than 50 deep"),
    "json depth": ('{"a":' * 100_000 + "1" + "}" * 100_000, "more than 50 deep"),
    "loop": ("a: 1\nb: &b {c: *b}", r"line 2: \*b is inside itself"),
    "size": ("#" * (limits.MAX_BYTES + 1), "16,777,216 bytes"),
    "template": ("seed: ?1 + 1\n__use_yte__: true", "line 2: `__use_yte__` is not allowed"),
    "escaped template": ('<<: {"\\x5f_use_yte__": true}', "`__use_yte__` is not allowed"),
    "object": ("seed: !!python/name:os.getcwd", "line 1 is not valid YAML"),
    "space after a key": ("a:\n  b:\u00a0 x.csv\n  c: 4\n", "line 2 .*no-break space"),
    "space for a space": ("a:\n  c: 4\n  b:\u00a0x.csv\n", "line 3 .*no-break space"),
    "space as indent": ("a:\n\u00a0\u00a0b: 1\n", "line 2 .*no-break space"),
    "wide space": ("a: [1,\u30002]", "line 1 .*ideographic space"),
    "tab": ("a:\n\tb: 1\n", "line 2 is indented with a tab"),
    "bracket": ("a: [1, 2\nb: 3\n", "line 2 is not valid YAML: .* on line 1"),
    "date": ("a: 1\nstart: 2011-13-01", "line 2: 2011-13-01 is not a date"),
    "control": ("a: é\nb: \x07", r"line 2 .*U\+0007"),
    "empty": ("", "must hold settings"),
}


@pytest.mark.parametrize("case", BAD)
def test_a_bad_file_is_refused_with_its_line_or_limit(tmp_path, case):
    text, message = BAD[case]
    (tmp_path / "my.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(OmoriError, match=rf"my\.yaml: .*{message}"):
        read_config(tmp_path / "my.yaml")


def test_ordinary_files_are_read_as_yaml_and_json_read_them(tmp_path):
    text = "\ufeffa: &a {start: 2011-03-11, source: my\u00a0quakes.csv}  #\u00a0\nb: {<<: *a, c: [*a]}\n"
    (path := tmp_path / "my.yaml").write_text(text, encoding="utf-8")
    assert read_config(path) == yaml.safe_load(text)
    for text in (json.dumps({"a": [1, 2]}, indent="\t"), yaml.dump({"a": (1, 2)})):
        path.write_text(text)
        assert read_config(path) == {"a": [1, 2]}


STUDY = {"catalog": {"source": "a.csv"}}
EXPERIMENT = {"truth": {}, "estimators": {"misd": {}}}


@pytest.mark.parametrize(
    ("part", "settings", "limit"),
    [
        ("studies", {"bootstrap": {"replicates": 10**9}}, "100000"),
        ("studies", {"bootstrap": {"replicates": 10**5, "batch": 1}}, "10,000"),
        ("studies", {"forecast": {"start": 1, "end": 2, "simulations": "1e9"}}, "10000000"),
        ("studies", {"evaluation": {"simulations": 10**9}}, "1000000"),
        ("experiments", {"replicates": 10**9}, "100000"),
        ("experiments", {"bootstrap": {"replicates": 10**9}}, "100000"),
        ("experiments", {"grid": {f"truth.{key}": list(range(100)) for key in "pcdqA"}}, "10,000"),
    ],
)
def test_too_much_work_is_refused_with_its_limit(part, settings, limit):
    given = {part: {"a": (STUDY if part == "studies" else EXPERIMENT) | settings}}
    with pytest.raises(OmoriError, match=rf"{part}\.a.*(maximum of|limit is) {limit}\."):
        limits.check_work(config.resolve(given))

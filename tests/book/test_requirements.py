"""requirements.txt says in short what pyproject.toml declares, and every version is pinned."""

import re
import tomllib

from built_site import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LINES = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()


def names(lines):
    return [found[0] for line in lines if (found := re.match(r"\w[\w-]*", line))]


def test_it_lists_what_the_package_the_chapters_and_the_pages_need():
    extras = PROJECT["optional-dependencies"]
    declared = names(PROJECT["dependencies"] + extras["chapters"] + extras["book"] + extras["site"])
    for_the_tests = {"nbval", "pytest", "hypothesis", "pyarrow"}
    assert set(names(LINES)) == set(declared) - {"cascadebook"} | for_the_tests


def test_each_library_has_a_reason_and_a_pin():
    (pins,) = [line.split()[1] for line in LINES if line.startswith("--constraint")]
    pinned = re.findall(r"^([\w-]+)==", (ROOT / pins).read_text(encoding="utf-8"), re.MULTILINE)
    assert set(names(LINES)) <= set(pinned)
    assert not [line for line in LINES if names([line]) and "  # " not in line]

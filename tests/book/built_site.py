"""Where the built book is, and the screens that it is read on."""

import importlib.util
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build/html"
PAGES = re.findall(r"(?:file|root): (book/\w+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
PHONE, DESK = {"width": 360, "height": 700}, {"width": 1280, "height": 900}


def script(name):
    """Import a file of scripts/, which is not a package."""
    spec = importlib.util.spec_from_file_location(name, ROOT / f"scripts/{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module

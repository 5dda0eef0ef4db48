"""How a chapter's text asks for a computed number."""

import re

EVAL = re.compile(r"\{eval\}`([^`]+)`")

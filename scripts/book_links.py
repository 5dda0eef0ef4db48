"""A Sphinx extension that ties the pages to the API, and the API to the source."""

import inspect
import re
from collections import defaultdict
from importlib import import_module
from operator import attrgetter
from pathlib import Path

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx import addnodes
from sphinx.util.nodes import make_refnode

NO_LINKS_IN = (nodes.reference, nodes.title, addnodes.desc_signature)
PROSE = (nodes.paragraph, nodes.inline)
SOURCE_PAGE = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>{name}</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="stylesheet" href="../_static/source.css">
<p><a href="../book/api.html">Back to the API</a></p><h1>{name}</h1>{code}</html>
"""
# Docstrings write symbols as plain text, for help(). The page sets them as mathematics.
SYMBOL = re.compile(
    r"(?<![\w.])((?:[A-Za-z]_[a-z0-9]{1,2}\b|[A-Za-z\d]+\^\w+)(?:\([^()]*\))?|D-tilde|Q[01]\b)"
)

linked_sources = set()


def ancestors(node):
    while node := node.parent:
        yield node


def api_names(env, members):
    """Map each way of writing a public name to its entry, if it can mean nothing else."""
    entries = defaultdict(set)
    for full, entry in env.get_domain("py").objects.items():
        if not entry.aliased and full.startswith("cascadebook."):
            name = full.removeprefix("cascadebook.")
            entries[name] = {entry}
            if name.startswith("symbolic.") or (members and name[0].isupper()):
                last = name.rpartition(".")[2]
                if len(last) > 1 and f"cascadebook.{last}" not in env.get_domain("py").objects:
                    entries[last].add(entry)
    return {name: next(iter(found)) for name, found in entries.items() if len(found) == 1}


def link_names(app, doctree, page):
    """Make a link of each `code` span that names or calls something public."""
    # Among signatures a bare word is an argument, and not the attribute of the same name.
    names = api_names(app.env, members=not is_api(doctree))
    for code in list(doctree.findall(nodes.literal)):
        call = re.fullmatch(r"(?:cb\.|cascadebook\.)?([\w.]+)(\(.*\))?", code.astext())
        if (
            call
            and call[1] in names
            and not any(isinstance(a, NO_LINKS_IN) for a in ancestors(code))
        ):
            entry = names[call[1]]
            link = make_refnode(app.builder, page, entry.docname, entry.node_id, code.deepcopy())
            code.parent.replace(code, link)


def number_links(app, doctree, page):
    """Let a link that calls a result by name say its number too. book.css shows the title."""
    for link in doctree.findall(nodes.reference):
        label = link.get("refid") or link.get("refuri", "").partition("#")[2]
        if (result := getattr(app.env, "proof_list", {}).get(label)) and not result["nonumber"]:
            number = app.env.toc_fignumbers[result["docname"]][result["countertype"]][label]
            title = f"{result['realtype'].title()} {'.'.join(map(str, number))}"
            if title not in link.astext():
                link["reftitle"] = title
                link["classes"].append("named-result")


def is_api(doctree):
    return doctree.next_node(addnodes.desc) is not None


def typeset_symbols(app, doctree):
    for text in list(doctree.findall(nodes.Text)) if is_api(doctree) else []:
        if type(text.parent) in PROSE and len(parts := SYMBOL.split(text)) > 1:
            parts[0::2] = map(nodes.Text, parts[0::2])
            parts[1::2] = (nodes.math(text=tex(symbol)) for symbol in parts[1::2])
            text.parent.replace(text, parts)


def tex(symbol):
    symbol = re.sub(r"^Q(?=\d)", "Q_", symbol).replace("D-tilde", r"\tilde D")
    return re.sub(r"([_^])(\w+)", r"\1{\2}", symbol.replace("Z^", r"\mathbb Z^"))


def source_of(domain, info):
    """Return the address of a definition, for sphinx.ext.linkcode. A field of a class has none."""
    try:
        thing = attrgetter(info["fullname"])(import_module(info["module"]))
        thing = inspect.unwrap(getattr(thing, "fget", None) or getattr(thing, "func", thing))
        path, line = Path(inspect.getsourcefile(thing)), inspect.getsourcelines(thing)[1]
    except (AttributeError, TypeError, OSError):
        return None
    linked_sources.add((thing.__module__, path))
    return f"../_source/{thing.__module__}.html#line-{line}"


def write_sources(app, error):
    """Write plain pages, since the theme's take ten times as long to make."""
    folder, formatter = Path(app.outdir, "_source"), HtmlFormatter(linespans="line")
    folder.mkdir(exist_ok=True)
    for module, path in linked_sources:
        code = highlight(path.read_text(encoding="utf-8"), PythonLexer(), formatter)
        page = SOURCE_PAGE.format(name=module, code=code)
        (folder / f"{module}.html").write_text(page, encoding="utf-8")


def setup(app):
    app.setup_extension("sphinx.ext.linkcode")
    app.config.linkcode_resolve = source_of
    app.connect("doctree-read", typeset_symbols)
    app.connect("doctree-resolved", link_names)
    app.connect("doctree-resolved", number_links)
    app.connect("build-finished", write_sources)
    return {"parallel_write_safe": True}

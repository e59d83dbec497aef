"""Sphinx's settings for the manual, which `scripts/manual` builds.

The pages are plain Markdown. The tables of reference.md are the one list of what is documented:
each name there becomes a link, and its docstring is set below its table. The pages link to the
source of the companion note, and the site to its PDF if the setting `note_pdf` names that file.
"""

import inspect
import pkgutil
import re

import semialg

project = "semialg"
release = semialg.__version__
html_title = f"semialg {release}"
html_theme = "furo"
html_show_copyright = False
html_copy_source = False
# Furo loads nothing from elsewhere, and this extension copies MathJax into the site.
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

default_role = "py:obj"
add_module_names = False
toc_object_entries = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_preprocess_types = True
napoleon_attr_annotations = False
napoleon_use_param = False
napoleon_use_rtype = False

# A row of the reference: the name as it is shown, and its module unless that is `semialg`.
ROW = re.compile(r"^\| `([\w.]+)` \|(?: `([\w.]+)` \|)?", re.M)

NOTE_LINK = re.compile(r"\[([^][]+)\]\(\.\./papers/companion\.tex\)")

# Members through which the package's own writers, loader and models use a result.
INTERNAL = """
    about aim arranged as_field ball cells_with column column_rank command command_with
    condition_document confirm confirm_decimals conjunction conjunctions definition design document
    ends entry_letter explain family fields fits formula from_definition from_json grid has_ends
    has_parameters has_product has_table in_units indices_json is_named_by_rank is_plain_rational
    is_conditional_independence for_shape has_every_table holds_independence holds_under
    is_quadratic only_for_mixtures scope with_kind
    kind mathematics meets multiplied_terms naming of own_variables parameters_add_to_one place
    positive_conditions qualifier remarks require_independence require_matrix
    require_shape require_terms restored row_count saved shown smallest_face stars structure
    summary symbol system table_and_factors test to_json trial_value validated values
    vanishing_sets weight with_data with_slices_at written zero_of
"""
# Members that are listed even where they have no docstring.
PLAIN = {"decimals", "dimension", "high", "is_constant", "is_rational", "low", "partial"}
# Members of these classes are listed once, and not again for each subclass.
LISTED_ONCE = "Result, Certificate, Completion, Polynomial, RationalFunction, BaseException, tuple"


def full_name(row):
    return f"{row[2] or 'semialg'}.{row[1]}"


def directive(name):
    """The autodoc directive for one name."""
    value = pkgutil.resolve_name(name)
    module, _, short = name.rpartition(".")
    if inspect.ismodule(value):
        return f".. automodule:: {name}\n   :members:\n"
    start = f".. currentmodule:: {module}\n\n"
    if not inspect.isclass(value):
        return f"{start}.. autofunction:: {short}\n"
    bases = ", ".join(base for base in LISTED_ONCE.split(", ") if base != short)
    kind = "exception" if issubclass(value, BaseException) else "class"
    return f"{start}.. auto{kind}:: {short}\n   :members:\n   :inherited-members: {bases}\n"


def add_docstrings(app, page, source):
    """Link the names in each table of the reference, and follow the table with their docstrings."""

    def expand(table):
        linked = ROW.sub(
            lambda row: row[0].replace(f"`{row[1]}`", f"{{py:obj}}`~{full_name(row)}`", 1), table[0]
        )
        entries = "\n".join(directive(full_name(row)) for row in ROW.finditer(table[0]))
        return f"{linked}\n```{{eval-rst}}\n{entries}```\n"

    if page == "reference":
        source[0] = re.sub(r"(?:^\|.*\n)+", expand, source[0], flags=re.M)


def copy_note(app, config):
    if config.note_pdf:
        config.html_extra_path = [*config.html_extra_path, config.note_pdf]


def link_note(app, page, source):
    """Point the links to the note at the PDF, which `copy_note` puts beside the pages."""

    def to_pdf(link):
        text = link[1].replace("papers/companion.tex", "the companion note")
        return f'<a href="companion.pdf">{text}</a>'

    if app.config.note_pdf:
        source[0] = NOTE_LINK.sub(to_pdf, source[0])


def skip_member(app, what, name, value, skip, options):
    if name in PLAIN:
        return False
    return True if name in INTERNAL.split() else None


def escape_bars(app, what, name, value, options, lines):
    """Keep a cardinality such as |S| from being read as a substitution."""
    for position, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            lines[position] = re.sub(r"\|(\w+)\|", r"\\|\1\\|", line)


def keep_colon(app, what, name, value, options, lines):
    """Napoleon takes what precedes a colon in a property's first line for a type."""
    if what in ("property", "attribute", "data") and lines and ":" in lines[0]:
        lines[0] = f": {lines[0]}"


def prefer_function(app, what, name, value, options, lines):
    """In the docstring of its class, `completions` is the function and not the property."""
    if name == "semialg.Completions":
        lines[:] = [line.replace("`completions`", "`~semialg.completions`") for line in lines]


def short_signature(app, what, name, value, options, signature, returns):
    """Show what a method returns, and no constructor for a class that only functions make."""
    if what == "class" and "Parameters" not in (value.__doc__ or ""):
        return "", None
    hint = getattr(value, "__annotations__", {}).get("return") if what == "method" else None
    if hint is None or hint == "Any":
        return None
    text = hint if isinstance(hint, str) else inspect.formatannotation(hint)
    return signature, re.sub(r"\b(\w+\.)+", "", text)


def find_elsewhere(app, env, node, text):
    """A docstring names a class or a function without its module, so look in every module."""
    if node.get("refdomain") != "py":
        return None
    target = node["reftarget"]
    for name, entry in env.domains["py"].objects.items():
        rest = name.removesuffix(f".{target}")
        if rest != name and rest.islower() and entry.objtype != "module":
            return env.domains["py"].resolve_xref(
                env, node["refdoc"], app.builder, "obj", name, node, text
            )
    return None


def setup(app):
    app.add_config_value("note_pdf", "", "env")
    app.connect("config-inited", copy_note)
    app.connect("source-read", link_note)
    app.connect("source-read", add_docstrings)
    app.connect("autodoc-skip-member", skip_member)
    app.connect("autodoc-process-docstring", escape_bars)
    app.connect("autodoc-process-docstring", prefer_function)
    app.connect("autodoc-process-docstring", keep_colon, priority=400)  # before Napoleon
    app.connect("autodoc-process-signature", short_signature)
    app.connect("missing-reference", find_elsewhere)

"""Sphinx's settings."""

from importlib.metadata import version as _version

project = "hashfab"
release = _version("hashfab")
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "web.extension"]

myst_heading_anchors = 4
smartquotes_action = "D"  # dashes alone: a quoted argument must stay as it is typed
default_role = "literal"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_preserve_defaults = True
autodoc_default_options = {"exclude-members": "elaborate"}
napoleon_use_ivar = True
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"hashfab {release}"
html_favicon = "static/icon.svg"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_theme_options = {
    "light_css_variables": {"color-brand-primary": "#0b5cad", "color-brand-content": "#0b5cad"},
    "dark_css_variables": {"color-brand-primary": "#7db9f7", "color-brand-content": "#7db9f7"},
}

title: cascadebook
author: the cascadebook developers
copyright: "2026"
only_build_toc_files: true
# only_build_toc_files does not look into hidden folders.
exclude_patterns: [_build, build, ".*", "**/.*"]

execute:
  # scripts/book_outputs.py runs every chapter at every build, several at a time.
  execute_notebooks: "off"
  stderr_output: error

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

# scripts/book_repository.py supplies the address, and turns the buttons on.
repository:
  branch: main

launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: ""
  colab_url: ""

html:
  # `make pdf` puts its link in the empty span.
  extra_footer: >-
    An independent companion to the paper, not written or endorsed by its authors.
    <span class="whole-pdf"></span>

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_proof
    - sphinx_exercise
    - sphinx-mathjax-offline
  local_extensions:
    book_outputs: scripts
    redirects: scripts
    book_links: scripts
    book_glossary: scripts
    book_citations: scripts
    book_repository: scripts
  recursive_update: true
  config:
    nb_merge_streams: true
    nb_code_prompt_show: Show code
    nb_code_prompt_hide: Hide code
    html_static_path: [book/_static]
    html_css_files: [book.css, play.css]
    html_js_files: [book.js, play.js, terms.js]
    html_scaled_image_link: false  # else every figure that has a width becomes a link
    html_context: {default_mode: auto}  # else the theme logs an error
    html_theme_options:
      navbar_persistent: []  # else the menu button is dead at phone width
    myst_heading_anchors: 3
    bibtex_default_style: as_cited  # defined in scripts/book_citations.py
    bibtex_cite_id: "cite-{key}"
    default_role: code
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_param: false
    napoleon_use_rtype: false
    napoleon_use_ivar: true
    nitpick_ignore_regex: [["py:.*", ".*"]]  # docstrings name types from other libraries
    mathjax3_config:
      tex:
        packages: {"[-]": [noundefined]}  # so that a bad macro is an error that a test can see

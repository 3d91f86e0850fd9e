site_name: conebench
site_dir: build/site
use_directory_urls: false # so that the site also opens from the disk
strict: true
validation: {omitted_files: warn, anchors: warn}
exclude_docs: |
  /example/
  /site/*.py
  __pycache__/
hooks: [docs/site/hooks.py]
extra_css: [site/style.css]
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
markdown_extensions:
  - toc: {permalink: true, toc_depth: 3}
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [solvers, experiments]
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            docstring_section_style: list
            heading_level: 3
            merge_init_into_class: true
            separate_signature: true
            show_root_toc_entry: false
            show_attribute_values: false
            show_source: false
nav:
  - index.md
  - tutorial.md
  - Library:
      - library.md
      - checks.md
      - formats.md
      - peers.md
      - api.md
  - Methods:
      - methods/complementarity.md
      - methods/proximal.md
      - methods/box.md
      - methods/semi-infinite.md
      - methods/nonlinear-sip.md
      - methods/quadratic.md
      - methods/concave.md
      - methods/semidefinite.md
      - methods/interior-point.md
  - Benchmarks:
      - reproducing.md
      - performance.md
      - sets.md
      - sweeps.md
      - tuning.md
      - extending.md
      - programs.md
      - study-config.md
      - reports.md
      - verifying.md
      - regressions.md
      - results.md
  - Project:
      - architecture.md
      - changelog.md

# The manual as a site. `mkdocs build` writes it to site/, and `mkdocs serve` shows it.
site_name: omori
site_description: Declustering, Hawkes models and forecasts for earthquake catalogs
use_directory_urls: false  # so that the built pages open without a server
exclude_docs: |
  *.py
  __pycache__/
hooks: [docs/outside_pages.py]
plugins: [search]
theme:
  name: material
  font: false  # the reader's own fonts, so that nothing is fetched
  palette: {primary: blue grey}
  icon: {logo: material/pulse}
  features: [navigation.sections, navigation.footer, content.code.copy]
markdown_extensions:
  - pymdownx.superfences
  - toc: {permalink: true}
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - README.md
  - Learn:
      - tutorial.md
      - report.md
      - choosing.md
      - glossary.md
      - limitations.md
  - Guides:
      - Decluster for a hazard model: guides/hazard.md
      - Forecast aftershocks: guides/aftershocks.md
      - guides/compare.md
      - cluster.md
      - floatcsep.md
  - Methods:
      - misd.md
      - etas.md
      - background.md
      - footprints.md
      - productivity.md
      - missed-events.md
      - small-catalogs.md
      - depth.md
      - pairs.md
      - error-bars.md
      - MISD variants: misd-variants.md
      - retas.md
      - hybrid-kernel.md
      - Models of time alone: time-only.md
      - declustering.md
      - forecasts.md
      - aftershocks.md
      - evaluation.md
      - comparison.md
      - experiments.md
      - benchmarks.md
      - papers.md
  - Reference:
      - command.md
      - python.md
      - reruns.md
      - catalogs.md
      - downloads.md
      - configuration.md
      - outputs.md
      - contributing.md
      - extending.md

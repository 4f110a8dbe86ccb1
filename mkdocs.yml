site_name: deckrun
site_description: Replay the input decks of legacy antenna programs
use_directory_urls: false # so that the built site also opens from a folder
theme:
  name: readthedocs
  highlightjs: false # it would be fetched from the network
extra_css: [site.css]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - Start here: index.md
  - Walk-throughs:
      - first-archive.md
      - first-comparison.md
      - first-aircraft.md
      - first-array.md
  - Everyday use:
      - glossary.md
      - input.md
      - warnings.md
      - survey.md
      - validation.md
      - patterns.md
      - migration.md
      - full-wave.md
      - formats.md
      - api.md
  - The programs:
      - osuap.md
      - osuap-corrected.md
      - paas.md
      - paas-extensions.md
      - sims.md
      - mangulis.md
      - reddy.md
  - The evidence:
      - gallery.md
      - fidelity.md
      - errata.md
      - references.md
      - performance.md
  - For developers:
      - architecture.md
      - contributing.md

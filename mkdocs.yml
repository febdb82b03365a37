# The manual as a site, for Zensical. `make docs` copies the pages to build/docs and builds them, without the network.
site_name: treeledger
docs_dir: build/docs
use_directory_urls: false

theme:
  font: false
  icon: { logo: material/pine-tree }
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]

markdown_extensions:
  - pymdownx.superfences
  - toc: { permalink: true }

nav:
  - Overview: README.md
  - First steps:
      - The demo: demo.md
      - Walk-through: walkthrough.md
      - Worked example: example.md
      - glossary.md
  - Run a programme:
      - tasks/start.md
      - tasks/choose-plots.md
      - tasks/collect.md
      - tasks/check.md
      - tasks/fetch.md
      - tasks/claim.md
      - Claim and pay: ledger.md
      - tasks/audit.md
  - Use and operate:
      - tasks/results.md
      - tasks/bi.md
      - tasks/operate.md
      - tasks/dbt.md
      - performance.md
  - Methods:
      - methods/sample-design.md
      - Biomass of a plot: methods/field-biomass.md
      - methods/implausible.md
      - methods/species.md
      - Predictors: methods/predictors.md
      - methods/models.md
      - Uncertainty (PU008): methods/uncertainty.md
      - methods/checked-change.md
      - Remote sensing (VT0005): methods/vt0005.md
      - Permanent plots (CP-AB): methods/cp-ab.md
      - methods/aocp.md
      - methods/equations.md
  - Reference:
      - reference/commands.md
      - reference/settings.md
      - reference/inputs.md
      - reference/field-files.md
      - reference/surveys.md
      - reference/shapes.md
      - reference/rasters.md
      - reference/marts.md
      - reference/findings.md

# `make docs` builds the manual into site/. The site needs no server and no network.
site_name: dfa
site_description: Dynamic financial analysis for non-life insurers
strict: true
hooks: [manual/mkdocs_hook.py]
plugins: [search, offline]

validation:   # strict mode turns each warning into a failure
  nav: {not_found: warn, omitted_files: warn, absolute_links: warn}
  links: {not_found: warn, anchors: warn, absolute_links: warn, unrecognized_links: warn}

theme:
  name: material
  font: false   # Material's fonts come from Google
  features: [navigation.sections, navigation.footer, search.highlight, content.code.copy]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}   # the same anchors as GitHub's

nav:
  - Home: index.md
  - Start:
      - tutorial.md
      - from-your-files.md
  - Guides:
      - guide-allocation.md
      - guide-reinsurance.md
      - guide-board.md
      - orsa.md
  - Reference:
      - glossary.md
      - model-file.md
      - reference.md
      - results.md
      - report.md
      - distributions.md
      - reinsurance.md
      - economy.md
      - dependence.md
      - management.md
      - capital.md
      - economic-value.md
      - search-and-stress.md
      - what-if.md
      - regulation.md
      - Fitting:
          - fit-triangles.md
          - fit-losses.md
          - fit-catastrophes.md
          - fit-economy.md
      - tables.md
      - Pricing:
          - pricing.md
          - pricing-layers.md
          - pricing-reserves.md
          - pricing-commutation.md
          - pricing-health.md
      - compatibility.md
      - large-runs.md
  - Method:
      - method.md
      - reserve-risk.md
      - validation.md
      - performance.md
      - architecture.md
      - CONTRIBUTING.md

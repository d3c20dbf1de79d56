# The manual as a site that opens from its files, with no server and no network: `make docs`.
site_name: thrustarc
site_dir: site
use_directory_urls: false
exclude_docs: /hooks/
hooks: [docs/hooks/links.py]

theme:
  name: material
  font: false  # Its fonts would come from the web.
  icon: {logo: material/orbit}
  features: [content.code.copy, navigation.footer, navigation.indexes]

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

# There is no search, since from plain files it needs a script from the web.
plugins:
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/hooks/defaults.py]
            members: false  # Only those that a reference page lists are public.
            merge_init_into_class: true
            separate_signature: true
            line_length: 80
            show_bases: false
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true

nav:
  - Home: index.md
  - tutorial.md
  - gallery.md
  - writing-a-mission.md
  - solving.md
  - engines.md
  - hardware.md
  - launchers.md
  - stages.md
  - planets.md
  - bodies.md
  - direct-against-indirect.md
  - outages.md
  - search.md
  - maps.md
  - sweeps.md
  - files.md
  - plots-and-reports.md
  - command-line.md
  - extending.md
  - optimal-control.md
  - input-files.md
  - formats.md
  - api.md
  - architecture.md
  - Validation:
      - validation/README.md
      - validation/jupiter.md
      - validation/sample-return.md
      - validation/mars.md
      - validation/emtg.md
      - validation/public-problems.md
  - performance.md
  - other-tools.md
  - Reference:
      - reference/README.md
      - reference/missions.md
      - reference/solutions.md
      - reference/spacecraft.md
      - reference/bodies.md
      - reference/analysis.md
      - reference/outage.md
      - reference/output.md
      - reference/extending.md
      - reference/ocp.md
      - reference/published.md

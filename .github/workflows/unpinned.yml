# GitHub disables a workflow that has a schedule after 60 days without activity. This one stands
# alone so that the checks on pushes and pull requests are not disabled with it.
name: unpinned

on:
  schedule:
    - cron: "0 5 1 * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  newest:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.x"
      - run: echo "# No pins." > scripts/pins.txt
      - run: make book
      - run: make test

# Runs the public cases on every push, with the copy of matchgrade in this folder's parent.
#
# To use another, set the variable MATCHGRADE_URL to the address of a portable executable
# (Settings > Secrets and variables > Actions > Variables).
name: Check
on: [push, pull_request]
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - name: Install matchgrade
        env:
          MATCHGRADE_URL: ${{ vars.MATCHGRADE_URL }}
        run: |
          if [ -z "$MATCHGRADE_URL" ] && [ -f .github/matchgrade-linux.gz ]; then
            gzip -dc .github/matchgrade-linux.gz > "$RUNNER_TEMP/matchgrade"
          else
            : "${MATCHGRADE_URL:?the kit holds no matchgrade, so set this variable to the address of one}"
            curl --fail --silent --show-error --location --output "$RUNNER_TEMP/matchgrade" "$MATCHGRADE_URL"
          fi
          chmod +x "$RUNNER_TEMP/matchgrade"
      - name: Check
        run: |
          "$RUNNER_TEMP/matchgrade" check --cases testcases --format github

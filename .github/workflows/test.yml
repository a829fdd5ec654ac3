name: Test

on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
          cache: npm
      # The runner has Chromium already. Ubuntu's AppArmor policy refuses the user namespaces that bubblewrap needs.
      - run: |
          sudo apt-get update -qq && sudo apt-get install -y -qq bubblewrap
          sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      # Temporal comes from its own download here, as it does for users.
      - run: npm test && npm run test:long && npm run test:agents
        env:
          PR_SHEPHERD_TEST_NO_SKIP: '1'
      - run: npm run check-install

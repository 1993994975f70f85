# What a newcomer does in a fresh clone, and the installers. The whole suite, with Wine and recorded USB traffic, is .ci/run.
name: Build

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, ubuntu-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20

      # In each system's usual shell: PowerShell on Windows, bash on Linux.
      - name: Enroll
        run: npm start "--" enroll --identity Ann --finger right-index --sensor virtual
      - name: Identify
        run: npm start "--" identify --sensor virtual

      # Electron downloads its binary when first asked. Without it the window's tests would skip.
      - name: Fetch Electron
        run: node -p "require('electron')"
      # Ubuntu keeps from programs the user namespaces that Chromium's sandbox needs.
      - name: Allow Chromium's sandbox
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0

      - name: Test
        run: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }} npm test
        env:
          # These machines lack the sample data and some programs, so a test that needs them skips with its reason.
          CI: ""

      - name: Make the installers
        if: ${{ !cancelled() }}
        run: npm run make
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: installers-${{ runner.os }}
          path: |
            out/installers/*.exe
            out/installers/*.AppImage
            out/installers/*.deb
          if-no-files-found: error

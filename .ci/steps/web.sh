#!/usr/bin/env bash
# The page: its types, lint and packed coastlines, then Chromium against the real binary.
set -euo pipefail

case "${1:-}" in
install)
    command -v chromium >/dev/null || apt-get install -y --no-install-recommends chromium fonts-dejavu-core
    command -v npm >/dev/null || apt-get install -y --no-install-recommends nodejs npm
    npm --prefix web ci --no-audit --no-fund
    ;;
check)
    npm --prefix web run lint
    npm --prefix web run coastlines -- --check
    # The tests drive whichever debug binary is there. These features are those of the other checks.
    cargo build --all-features
    npm --prefix web test
    ;;
*)
    echo "usage: $0 install|check" >&2
    exit 2
    ;;
esac

#!/usr/bin/env bash
# The programs that convert a clean recording into every format for the ignored tests of `decode`.
set -euo pipefail

if [[ $1 == install ]]; then
    apt-get install --yes --no-install-recommends ffmpeg sox
fi

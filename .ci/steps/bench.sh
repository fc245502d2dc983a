#!/usr/bin/env bash
# What the test bench's independent checks need. They run among the ignored tests.
set -euo pipefail

if [[ $1 == install ]]; then
    python3 -m pip install --quiet numpy scipy
fi

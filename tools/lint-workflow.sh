#!/bin/sh
# Checks the GitHub workflow with actionlint, which micromamba installs if it is not at hand.
set -eu

prefix=${XDG_CACHE_HOME:-$HOME/.cache}/sparserv/actionlint
PATH=$PATH:$prefix/bin
if ! command -v actionlint >/dev/null 2>&1; then
  command -v micromamba >/dev/null 2>&1 || { echo "Please install actionlint or micromamba." >&2; exit 1; }
  micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge actionlint
fi
actionlint .github/workflows/*.yaml

#!/bin/sh
# Checks the package, with all its tests, on the newest R for which conda-forge has its dependencies,
# built with the oldest Rust that DESCRIPTION allows. It needs the tarball of `make dist`.
set -eu

if ! command -v micromamba >/dev/null 2>&1; then
  echo "make test-current needs micromamba, to install a current R beside your own." >&2
  echo "Install it as its manual says, or with your package manager, and run this again." >&2
  exit 1
fi

# The environment takes 4 GB, so all checkouts share one. The solver chooses the version of R.
prefix=${SPARSERV_CURRENT:-${XDG_CACHE_HOME:-$HOME/.cache}/sparserv/current}
rust=$(sed -n 's/.*rustc (>= \([0-9.]*\)).*/\1/p' DESCRIPTION)
packages=$(Rscript tools/packages.R all | tr '[:upper:]' '[:lower:]')
wanted="r-base rust=$rust pandoc qpdf $(printf 'r-%s ' $packages)"
# Once a month it is solved afresh, so that it follows new releases.
stamp="$(date +%Y-%m) $wanted"
if [ "$(cat "$prefix/stamp" 2>/dev/null)" != "$stamp" ]; then
  micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge $wanted
  echo "$stamp" >"$prefix/stamp"
fi

# The user's own libraries were built for another R.
export R_LIBS='' R_LIBS_USER="$prefix/lib/R/library" R_LIBS_SITE='' NOT_CRAN=true
micromamba run --prefix "$prefix" sh -ec 'R --version | head -n 1; rustc --version; sh tools/check.sh current'

#!/bin/sh
# Runs R CMD check --as-cran on the tarball, without the checks that need the network or LaTeX. It
# works in build-output, or in the folder there that is named.
set -eu
root=$PWD
mkdir -p "build-output/${1:-}"
cd "build-output/${1:-}"

# An empty local repository answers the look-ups that have no switch of their own.
mkdir -p repository/src/contrib
: >repository/src/contrib/PACKAGES
echo "options(repos = stats::setNames(rep('file://$PWD/repository', 4),
  c('CRAN', 'BioCsoft', 'BioCann', 'BioCexp')))" >check.Rprofile

R_PROFILE_USER=$PWD/check.Rprofile _R_CHECK_CRAN_INCOMING_=false _R_CHECK_CRAN_INCOMING_REMOTE_=false \
  _R_CHECK_SYSTEM_CLOCK_=false R CMD check --as-cran --no-manual "$root"/build-output/sparserv_*.tar.gz

# The README's code must run as it stands, on the package that the check has installed.
awk '/^```$/ { code = 0 } code; /^```r$/ { code = 1 }' "$root/README.md" >readme.R
R_LIBS=$PWD/sparserv.Rcheck Rscript -e 'options(warn = 2); source("readme.R", print.eval = TRUE)' >readme.Rout
Rscript "$root/tools/judge-check.R" sparserv.Rcheck

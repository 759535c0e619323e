#!/bin/sh
# Runs R CMD check --as-cran on the tarball, without the checks that need the network or LaTeX.
set -eu
cd build-output

# An empty local repository answers the look-ups that have no switch of their own.
mkdir -p repository/src/contrib
: >repository/src/contrib/PACKAGES
echo "options(repos = stats::setNames(rep('file://$PWD/repository', 4),
  c('CRAN', 'BioCsoft', 'BioCann', 'BioCexp')))" >check.Rprofile

R_PROFILE_USER=$PWD/check.Rprofile _R_CHECK_CRAN_INCOMING_=false _R_CHECK_CRAN_INCOMING_REMOTE_=false \
  _R_CHECK_SYSTEM_CLOCK_=false R CMD check --as-cran --no-manual sparserv_*.tar.gz
grep -q '^Status: OK$' sparserv.Rcheck/00check.log

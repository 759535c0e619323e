#!/bin/sh
# Makes build-output/sparserv_VERSION.tar.gz, with the crates inside so that it installs offline.
set -eu

stage=build-output/stage/sparserv
rm -rf build-output/stage build-output/sparserv_*.tar.gz
mkdir -p $stage
git ls-files --cached --others --exclude-standard | tar -cf - -T - | tar -xf - -C $stage

(
  cd $stage/src/rust
  cargo vendor --quiet --locked --respect-source-config vendor >/dev/null
  printf '%s\n' '[source.crates-io]' 'replace-with = "vendored"' '' \
    '[source.vendored]' 'directory = "vendor"' >vendor-config.toml
  tar -cf - vendor | xz -9 >vendor.tar.xz
  rm -rf vendor
)
Rscript tools/copyrights.R >$stage/inst/COPYRIGHTS

cd build-output
R CMD build stage/sparserv
rm -rf stage
size=$(cat sparserv_*.tar.gz | wc -c)
echo "$(ls sparserv_*.tar.gz): $size bytes"
[ "$size" -lt 10000000 ] || { echo "The tarball must stay under 10 MB." >&2; exit 1; }

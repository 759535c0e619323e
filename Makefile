export PATH := $(PATH):$(HOME)/.cargo/bin
CARGO_FLAGS = --manifest-path src/rust/Cargo.toml --workspace --locked

.PHONY: demo test install vignettes site setup setup-dev document lint dist check test-current \
	lint-workflow memcheck bench bench-releases bench-chunks tables comparison real-data clean

demo: vignettes
	Rscript tools/demo.R

test: install
	cargo test $(CARGO_FLAGS) --quiet
	NOT_CRAN=true Rscript tools/test.R

install: setup
	R CMD INSTALL .

# They need the installed package, and once built they come along with every later install.
vignettes: install
	@sh tools/setup.sh vignettes
	Rscript tools/vignettes.R
	R CMD INSTALL .

site: install
	@sh tools/setup.sh site
	Rscript tools/site.R

setup:
	@sh tools/setup.sh

setup-dev:
	@sh tools/setup.sh dev

document: setup-dev install
	Rscript tools/document.R

lint: setup-dev install
	Rscript tools/lint.R
	cargo fmt --manifest-path src/rust/Cargo.toml --all --check
	cargo clippy $(CARGO_FLAGS) --all-targets -- -D warnings

dist: setup-dev
	sh tools/dist.sh

check: dist
	sh tools/check.sh

test-current: dist
	sh tools/test-current.sh

lint-workflow:
	sh tools/lint-workflow.sh

memcheck: setup-dev install
	Rscript tools/exercise.R torture
	R -d "valgrind --quiet --error-exitcode=1" --vanilla --no-echo -f tools/exercise.R

bench: setup-dev install
	Rscript bench/speed.R
	Rscript bench/grids.R $(DATA)
	Rscript bench/hard-inputs.R
	Rscript bench/model.R $(DATA)
	Rscript bench/events.R
	Rscript bench/whole-years.R $(DATA)
	Rscript bench/trends.R $(DATA)
	Rscript bench/paper-tools.R
	Rscript bench/peers.R
	$(MAKE) bench-releases

# The last release is built from git, into a library of its own.
RELEASE = c62d3fa
bench-releases: install
	rm -rf build-output/release && mkdir -p build-output/release/source build-output/release/library
	git archive $(RELEASE) | tar -xf - -C build-output/release/source
	R CMD INSTALL --library=build-output/release/library build-output/release/source
	Rscript bench/releases.R build-output/release/library $(DATA)

bench-chunks: install
	Rscript bench/files.R
	Rscript bench/chunks.R

tables: install
	Rscript bench/tables.R

comparison: setup-dev install
	Rscript bench/comparison.R
	Rscript bench/masses.R
	Rscript bench/theta.R
	Rscript bench/groups.R
	Rscript bench/probabilities.R
	Rscript bench/learning.R
	Rscript bench/years.R
	Rscript bench/maxima.R
	Rscript bench/thresholds.R
	Rscript bench/totals.R
	Rscript bench/climate.R
	Rscript bench/inference.R

real-data: setup-dev install
	Rscript bench/networks.R $(DATA)
	Rscript bench/halves.R $(DATA)
	Rscript bench/theta-records.R $(DATA)
	Rscript bench/coputopia.R $(DATA)
	Rscript bench/held-out.R $(DATA)
	Rscript bench/portfolios.R $(DATA)
	Rscript bench/maxima.R $(DATA)
	Rscript bench/thresholds.R $(DATA)
	Rscript bench/year-splits.R $(DATA)
	Rscript bench/sequences.R $(DATA)
	Rscript bench/faults.R $(DATA)
	Rscript bench/sound.R $(DATA)
	Rscript bench/default-trend.R $(DATA)
	NOT_CRAN=true SPARSERV_DATA=$(abspath $(DATA)) Rscript tools/test.R "prob-joint|simulate|screen-time"

clean:
	rm -rf build-output inst/doc src/rust/target src/*.o src/*.so src/Makevars

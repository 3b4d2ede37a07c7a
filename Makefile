# A thin front for CMake. Each target installs the Debian packages that it lacks.
JOBS ?= $(shell nproc)
SECONDS ?= 600
CHECKED = -G Ninja -DNORSIM_TESTS=ON -DNORSIM_WERROR=ON

.PHONY: all demo test lint release sanitize bench size coverage fuzz clean

all:
	@tools/packages.sh build
	@cmake -B build -G Ninja --log-level=WARNING
	@cmake --build build

demo:
	@tools/packages.sh demo
	@$(MAKE) --no-print-directory all
	@tools/demo.sh build

release:
	@tools/packages.sh test
	cmake -B build/release $(CHECKED) -DCMAKE_C_COMPILER=gcc
	cmake --build build/release

sanitize:
	@tools/packages.sh test
	cmake -B build/sanitize $(CHECKED) -DCMAKE_C_COMPILER=clang -DNORSIM_SANITIZE=ON \
		-DCMAKE_BUILD_TYPE=RelWithDebInfo -DCMAKE_C_FLAGS_RELWITHDEBINFO="-O1 -g"
	cmake --build build/sanitize

lint: release
	tools/lint.sh build/release

test: release sanitize lint
	ctest --test-dir build/release -j $(JOBS) --output-on-failure
	ctest --test-dir build/sanitize -j $(JOBS) --output-on-failure

bench: release
	@set -e; for bench in build/release/benchmarks/*; do $$bench; done

size:
	@tools/packages.sh size
	@tools/size.py

coverage:
	@tools/packages.sh test
	cmake -B build/coverage $(CHECKED) -DCMAKE_C_COMPILER=gcc -DNORSIM_COVERAGE=ON \
		-DCMAKE_BUILD_TYPE=Debug
	cmake --build build/coverage
	find build/coverage -name '*.gcda' -delete
	LDFLAGS=--coverage ctest --test-dir build/coverage -j $(JOBS) --output-on-failure
	@set -e; for folder in src/chip src/parts driver; do \
		gcovr build/coverage --root . --filter $$folder/ --branches --fail-under-branch 95; done

fuzz: sanitize
	find build/sanitize/fuzzers -maxdepth 1 -type f -executable | sort | \
		xargs -P $(JOBS) -I FUZZER tools/fuzz.sh FUZZER -max_total_time=$(SECONDS) -len_control=0

clean:
	rm -rf build

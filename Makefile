# A thin front for CMake. Each target installs the packages that it lacks.
JOBS ?= $(shell nproc)
SECONDS ?= 600
CHECKED = -G Ninja --log-level=WARNING -DNORSIM_TESTS=ON -DNORSIM_WERROR=ON
# One test more than there are cores, because the peers spend much of their time asleep.
CTEST = ctest -j $$(($(JOBS) + 1)) --output-on-failure --no-tests=error --test-dir

.PHONY: all demo quick test test-all lint configure release sanitize bench size coverage fuzz clean
.NOTPARALLEL:

all:
	@tools/packages.sh build
	@cmake -B build -G Ninja --log-level=WARNING
	@cmake --build build

demo:
	@tools/packages.sh demo
	@$(MAKE) --no-print-directory all
	@tools/demo.sh build

configure:
	@tools/packages.sh quick
	cmake -B build/release $(CHECKED) -DCMAKE_C_COMPILER=gcc

release: configure
	cmake --build build/release

sanitize:
	@tools/packages.sh sanitize
	cmake -B build/sanitize $(CHECKED) -DCMAKE_C_COMPILER=clang -DNORSIM_SANITIZE=ON \
		-DCMAKE_BUILD_TYPE=RelWithDebInfo -DCMAKE_C_FLAGS_RELWITHDEBINFO="-O1 -g"
	cmake --build build/sanitize

lint: configure
	@tools/packages.sh lint
	tools/lint.sh build/release

quick: configure
	cmake --build build/release --target quick_programs
	$(CTEST) build/release -L quick

test: release
	@tools/packages.sh test
	$(CTEST) build/release -LE heavy

test-all: test lint sanitize
	@tools/packages.sh test-all
	$(CTEST) build/release -L heavy
	$(CTEST) build/sanitize

bench: release
	@tools/packages.sh test
	@set -e; for bench in build/release/benchmarks/*; do $$bench; done

size:
	@tools/packages.sh size
	@tools/size.py

coverage:
	@tools/packages.sh coverage
	cmake -B build/coverage $(CHECKED) -DCMAKE_C_COMPILER=gcc -DNORSIM_COVERAGE=ON \
		-DCMAKE_BUILD_TYPE=Debug
	cmake --build build/coverage
	find build/coverage -name '*.gcda' -delete
	LDFLAGS=--coverage $(CTEST) build/coverage
	@set -e; for folder in src/chip src/parts driver; do \
		gcovr build/coverage --root . --filter $$folder/ --branches --fail-under-branch 95; done

fuzz: sanitize
	find build/sanitize/fuzzers -maxdepth 1 -type f -executable | sort | \
		xargs -P $(JOBS) -I FUZZER tools/fuzz.sh FUZZER -max_total_time=$(SECONDS) -len_control=0

clean:
	rm -rf build

# Included by the Makefile. Each target installs the Debian packages that it lacks.
#   make test       the unit tests, and one pass through a real httpd: event on SQLite
#   make test-all   that, the other MPMs, PostgreSQL, the sanitizers, a short fuzz and packaging
#   make lint       every linter, and the console's type check
#   make fuzz       FUZZ_LIMIT=-max_total_time=60 for each target unless told otherwise
#   make bench      BENCH_OPTIONS go to tests/bench/run.py

# Debian's Python packages belong to Debian's interpreter, which may not be first on PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
# A test waits for about half of its time.
PYTEST_OPTIONS ?= -n $(shell expr $(JOBS) \* 2 + 1)
# How many states clang's analyzer explores from one function. Its own limit is 225000.
TIDY_NODES ?= 50000
FUZZ_LIMIT ?= -max_total_time=60
NODE_TOOLS := build/node/node_modules/.bin
SUBMAKE = $(MAKE) --no-print-directory -j$(JOBS)
SANITIZE := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all

UNIT_TESTS := $(patsubst tests/%.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(call objects,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))
FUZZ_TARGETS := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
C_FILES := mod_subremove.c $(shell find modules tests -name '*.[ch]')

ifneq ($(findstring -fsanitize=address,$(CFLAGS)),)
override LDFLAGS += -Wl,--wrap=apr_palloc,--wrap=apr_pmemdup,--wrap=apr_pstrmemdup
$(CORE): $(call objects,tests/pool_guard.c)
endif

.PHONY: test test-all unit lint fuzz bench
.SECONDARY: $(call objects,$(wildcard tests/unit/*.c tests/fuzz/*.c)) $(FUZZ_TARGETS:%=$(BUILD)/fuzz_%)

pass = @echo "== pytest $2"; APXS="$(APXS)" SUBREMOVE_BUILD=$1 \
	PYTHONPYCACHEPREFIX="$(abspath $(BUILD))/python" $(PYTHON) -m pytest -q $2
SERVING = $(PYTEST_OPTIONS) tests/e2e tests/faults tests/shopify tests/appstle

test:
	@conf/scripts/packages.sh build test
	@tests/shopify/setup.sh
	+@$(SUBMAKE) all unit
	$(call pass,$(BUILD),$(SERVING) tests/console --mpm event)

# Between them, the two sanitized passes run every test that event does.
test-all: test
	@conf/scripts/packages.sh fuzz postgres deb
	+@$(SUBMAKE) BUILD=$(BUILD)/sanitized CFLAGS='$(SANITIZE)' all unit
	+@$(SUBMAKE) fuzz FUZZ_LIMIT='-seed=1 -runs=20000 -max_total_time=20'
	$(call pass,$(BUILD),$(SERVING) --mpm worker)
	$(call pass,$(BUILD),$(SERVING) --mpm prefork)
	$(call pass,$(BUILD)/sanitized,$(SERVING) --store pgsql)
	$(call pass,$(BUILD)/sanitized,$(SERVING) --sqlite-only)
	$(call pass,$(BUILD),tests/packaging)

$(BUILD)/unit/%: $(BUILD)/objects/tests/unit/%.o $(UNIT_SUPPORT) $(CORE)
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS) -lcmocka

unit: $(UNIT_TESTS)
	@for program in $^; do $$program || exit 1; done

$(BUILD)/fuzz_%: $(BUILD)/objects/tests/fuzz/fuzz_%.o $(BUILD)/objects/tests/fuzz/entry.o $(CORE)
	@$(CC) $(CFLAGS) -fsanitize=fuzzer $(LDFLAGS) -o $@ $^ $(LIBS)

# A finding is left in the target's folder under build/fuzz/runs.
fuzz/%: $(BUILD)/fuzz_%
	@rm -rf $(BUILD)/runs/$*; mkdir -p $(BUILD)/runs/$*/corpus
	@cd $(BUILD)/runs/$* && ../../fuzz_$* $(FUZZ_LIMIT) corpus "$(CURDIR)/tests/fuzz/seeds/$*" 2>log || \
		{ tail -n 40 log; exit 1; }; echo "fuzz $*: $$(tail -n 1 log)"

fuzz:
	@conf/scripts/packages.sh build fuzz
	+@$(SUBMAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link' \
		$(FUZZ_TARGETS:%=fuzz/%)

lint:
	@conf/scripts/packages.sh build test lint
	@tests/shopify/setup.sh
	+@$(SUBMAKE) $(STATEMENTS) $(addprefix tidy/,$(filter %.c,$(C_FILES)))
	@echo clang-format; clang-format --dry-run -Werror $(C_FILES)
	$(PYTHON) -m flake8 tests
	shellcheck .ci/run $(shell find conf tests -name '*.sh' -o -name '*.post*' -o -name '*.pre*')
	$(NODE_TOOLS)/eslint -c tests/eslint.config.js htdocs tests
	$(NODE_TOOLS)/tsc -p tests/tsconfig.json

tidy/%: | $(STATEMENTS)
	@echo "  TIDY $*"
	@output=$$(clang-tidy --quiet $* -- $(BASE_FLAGS) $(HTTPD_FLAGS) \
		-Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES) 2>&1) || { echo "$$output"; exit 1; }

bench:
	@conf/scripts/packages.sh build postgres bench
	+@$(SUBMAKE) all
	@APXS="$(APXS)" SUBREMOVE_BUILD=$(BUILD) PYTHONPATH=tests $(PYTHON) -B -m bench.run $(BENCH_OPTIONS)

-include $(wildcard $(BUILD)/objects/tests/*/*.d)

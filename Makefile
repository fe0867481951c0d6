# make            build/mod_subremove.so and build/subremovectl
# make run        a private demo server on 127.0.0.1; PORT chooses its port
# make test       the quick tests; make test-all, make lint, make fuzz and make bench are in tests/tests.mk
# make install    honours DESTDIR, PREFIX and APXS
# make deb        the Debian package, into build/

APXS ?= apxs
PREFIX ?= /usr/local
BUILD ?= build
CFLAGS ?= -O2 -g -fstack-protector-strong -D_FORTIFY_SOURCE=2
WERROR ?= -Werror
JOBS ?= $(shell nproc)

# Asked for when first used, so that a target can install the tools before they are needed.
once = $(eval $1 := $$(shell $2))$($1)
APR_CONFIG = $(call once,APR_CONFIG,$(APXS) -q APR_CONFIG)
APU_CONFIG = $(call once,APU_CONFIG,$(APXS) -q APU_CONFIG)
APR_INCLUDES = $(call once,APR_INCLUDES,$(APR_CONFIG) --includes; $(APU_CONFIG) --includes)
APR_LIBS = $(call once,APR_LIBS,$(APU_CONFIG) --link-ld; $(APR_CONFIG) --link-ld)
PQ_INCLUDES = $(call once,PQ_INCLUDES,pkg-config --cflags-only-I libpq 2>/dev/null)
HTTPD_INCLUDEDIR = $(call once,HTTPD_INCLUDEDIR,$(APXS) -q INCLUDEDIR)

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wformat=2 -Wstrict-prototypes -Wmissing-prototypes \
	-Wvla $(WERROR)
BASE_FLAGS = -std=c11 -D_GNU_SOURCE -pthread -Imodules -I$(BUILD)/generated \
	$(patsubst -I%,-isystem %,$(APR_INCLUDES) $(PQ_INCLUDES))
HTTPD_FLAGS = -isystem $(HTTPD_INCLUDEDIR)
COMPILE = $(CC) $(BASE_FLAGS) $(WARNINGS) -fPIC -fno-semantic-interposition -MMD -MP $(CPPFLAGS) \
	$(CFLAGS)
LIBS = $(APR_LIBS) -ljansson -lsqlite3 -lzstd -lutf8proc -lpq -lcurl -lcrypto -licui18n -licuuc -pthread

sources = $(sort $(shell find $(addprefix modules/,$1) -name '*.c'))
CORE_SOURCES := $(call sources,base domain store outbox service backends)
HTTPD_SOURCES := mod_subremove.c $(call sources,httpd)
CLI_SOURCES := $(call sources,cli)
ASSETS := $(sort $(wildcard conf/mail/* modules/store/migrations/*.sql \
	modules/backends/shopify/api/graphql/*.graphql htdocs/*.html htdocs/*.svg htdocs/*.json htdocs/*.css \
	htdocs/*.js htdocs/*/*.html htdocs/*/*.svg htdocs/*/*.css htdocs/*/*.js))
SQL_FILES := $(sort $(wildcard modules/store/sql/*.sql))
objects = $(patsubst %.c,$(BUILD)/objects/%.o,$1)
CORE := $(BUILD)/libsubremove.a
STATEMENTS := $(BUILD)/generated/statements.h

.PHONY: all run install uninstall deb clean toolchain
.DELETE_ON_ERROR:

all: $(BUILD)/mod_subremove.so $(BUILD)/subremovectl

toolchain:
	@conf/scripts/toolchain.sh "$(APXS)" $(CC) $(PQ_INCLUDES) $(CPPFLAGS) $(CFLAGS)

# A file's date shows neither a changed flag nor a deleted source. Each of these files holds such a
# value, and is rewritten only when the value changes.
RECORDED := $(BUILD)/recorded
$(RECORDED)/compile: VALUE = $(COMPILE) $(HTTPD_FLAGS)
$(RECORDED)/link: VALUE = $(LDFLAGS) $(LIBS) $(CORE_SOURCES) $(HTTPD_SOURCES) $(CLI_SOURCES)
$(RECORDED)/assets: VALUE = $(ASSETS)
$(RECORDED)/sql: VALUE = $(SQL_FILES)
$(addprefix $(RECORDED)/,compile link assets sql): toolchain
	@mkdir -p $(@D)
	@value='$(subst ','\'',$(VALUE))'; \
		[ "$$value" = "$$(cat $@ 2>/dev/null)" ] || printf '%s\n' "$$value" >$@

$(STATEMENTS): conf/scripts/statements.awk $(SQL_FILES) $(RECORDED)/sql
	@mkdir -p $(@D)
	@awk -f $< $(SQL_FILES) >$@

$(BUILD)/generated/assets.c: conf/scripts/embed.sh $(ASSETS) $(RECORDED)/assets
	@mkdir -p $(@D)
	@sh $< $(ASSETS) >$@

$(BUILD)/generated/assets.o: $(BUILD)/generated/assets.c $(RECORDED)/compile
	@$(COMPILE) -c -o $@ $<

# Only these sources can find httpd's headers.
$(call objects,$(HTTPD_SOURCES)): LAYER_FLAGS = $(HTTPD_FLAGS)

$(BUILD)/objects/%.o: %.c $(RECORDED)/compile | $(STATEMENTS)
	@mkdir -p $(@D)
	@echo "  CC $<"
	@$(COMPILE) $(LAYER_FLAGS) -c -o $@ $<

# Appended, not replaced: sources in different layers share their names.
$(CORE): $(call objects,$(CORE_SOURCES)) $(BUILD)/generated/assets.o $(RECORDED)/link
	@rm -f $@
	@$(AR) qcs $@ $(filter %.o,$^)

$(BUILD)/mod_subremove.so: conf/scripts/exports.map $(call objects,$(HTTPD_SOURCES)) $(CORE)
	@echo "  LD $@"
	@$(CC) -shared -Wl,--version-script=$< $(CFLAGS) $(LDFLAGS) -o $@ $(filter-out $<,$^) $(LIBS)

$(BUILD)/subremovectl: $(call objects,$(CLI_SOURCES)) $(CORE)
	@echo "  LD $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBS)

run:
	@conf/scripts/packages.sh build
	@conf/scripts/packages.sh demo || echo "Without sqlite3, all of the demo's past is dated today."
	@$(MAKE) --no-print-directory -j$(JOBS) all
	@APXS="$(APXS)" BUILD="$(BUILD)" exec conf/demo/run.sh

install: all
install uninstall:
	@APXS="$(APXS)" BUILD="$(BUILD)" DESTDIR="$(DESTDIR)" PREFIX="$(PREFIX)" conf/scripts/install.sh $@

deb:
	@conf/scripts/packages.sh build deb
	@BUILD="$(BUILD)" conf/scripts/deb.sh

clean:
	rm -rf $(BUILD)

-include tests/tests.mk
-include $(patsubst %.o,%.d,$(call objects,$(CORE_SOURCES) $(HTTPD_SOURCES) $(CLI_SOURCES)))
-include $(BUILD)/generated/assets.d

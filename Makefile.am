# Each folder lists its own files in a local.am, which adds to these variables.
AM_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I$(srcdir)/src -I$(srcdir) -Igenerated \
	$(DEPS_CFLAGS) $(CMOCKA_CFLAGS)
AM_CFLAGS = -std=c11 -Wall -Wextra -Wshadow -pthread $(BUILD_CFLAGS)
AM_LDFLAGS = $(TEST_LDFLAGS)
ARFLAGS = cr

noinst_LIBRARIES = libzonesweep.a
libzonesweep_a_SOURCES =

bin_PROGRAMS = scanner/zonesweep
scanner_zonesweep_SOURCES =
scanner_zonesweep_LDFLAGS = $(PROGRAM_LDFLAGS)
scanner_zonesweep_LDADD = libzonesweep.a $(DEPS_LIBS) -lm

# A test program tests/FOLDER/NAME_test is built from tests/FOLDER/NAME_test.c.
check_LIBRARIES = tests/libsupport.a
tests_libsupport_a_SOURCES =
check_PROGRAMS =
LDADD = tests/libsupport.a libzonesweep.a $(DEPS_LIBS) $(CMOCKA_LIBS) -lm
TESTS = $(check_PROGRAMS)

BUILT_SOURCES =
CLEANFILES = $(BUILT_SOURCES)

# A recipe for a header that holds the shell's $files, as the table assets[].
embedder = $(srcdir)/src/base/embed.awk
embed_files = $(MKDIR_P) generated && \
	for file in $$files; do echo "file $$(basename "$$file")" && od -An -v -tu1 "$$file"; done | \
	$(AWK) -f $(embedder) >$@.tmp && mv $@.tmp $@

# Whole folders go into the tarball, so no file is forgotten; dist-hook takes out what was built.
source_folders = data docs man packaging po scanner scripts src tests
EXTRA_DIST = $(source_folders) autogen.sh CITATION.cff LICENSE .ci .clang-format .clang-tidy \
	.flake8 .gitignore \
	.npmrc eslint.config.mjs mypy.ini package.json package-lock.json pytest.ini tsconfig.json

dist-hook:
	chmod -R u+w "$(distdir)"
	cd "$(distdir)" && rm -f scanner/zonesweep && find $(source_folders) \( -name .deps \
		-o -name .dirstamp -o -name '*.[oa]' -o -name '*_test' -o -name '*_test.log' \
		-o -name '*.trs' -o -name '*_replay' -o -name __pycache__ \) -prune -exec rm -rf {} +

include src/base/local.am
include src/dns/local.am
include src/dns/dnssec/local.am
include src/catalogue/local.am
include src/config/local.am
include src/net/local.am
include src/resolve/local.am
include src/checks/local.am
include src/checks/basic/local.am
include src/checks/address/local.am
include src/checks/connectivity/local.am
include src/checks/consistency/local.am
include src/checks/delegation/local.am
include src/checks/dnssec/local.am
include src/checks/nameserver/local.am
include src/checks/syntax/local.am
include src/checks/zone/local.am
include src/checks/zonesweep/local.am
include src/diagnosis/local.am
include src/scan/local.am
include src/input/local.am
include src/output/local.am
include src/records/local.am
include src/stats/local.am
include src/diff/local.am
include src/export/local.am
include src/cds/local.am
include src/notify/local.am
include src/report/local.am
include src/recording/local.am
include src/web/local.am
include scanner/local.am
include man/local.am
include po/local.am
include tests/fuzz/local.am
include packaging/local.am

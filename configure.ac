AC_INIT([zonesweep], [0.2.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_SRCDIR([scanner/main.c])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])
dnl Whoever chooses CFLAGS also chooses the optimisation.
AS_IF([test "${CFLAGS+set}" = set], [lto_default=no], [lto_default=yes])
AC_PROG_CC
AC_PROG_AWK
AC_PROG_SED
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG

dnl ZS_LIBRARY(VARIABLE, PKG-CONFIG MODULE, DEBIAN PACKAGE)
AC_DEFUN([ZS_LIBRARY], [
    PKG_CHECK_MODULES([$1], [$2], [],
        [AC_MSG_ERROR([the library $2 is missing; on Debian, install $3])])
    DEPS_CFLAGS="$DEPS_CFLAGS $$1_CFLAGS"
    DEPS_LIBS="$DEPS_LIBS $$1_LIBS"])
ZS_LIBRARY([EVENT], [libevent >= 2.1], [libevent-dev])
ZS_LIBRARY([LDNS], [ldns >= 1.8], [libldns-dev])
ZS_LIBRARY([CRYPTO], [libcrypto >= 3.0], [libssl-dev])
ZS_LIBRARY([MAXMINDDB], [libmaxminddb], [libmaxminddb-dev])
ZS_LIBRARY([ZSTD], [libzstd >= 1.4], [libzstd-dev])
ZS_LIBRARY([ZLIB], [zlib], [zlib1g-dev])
ZS_LIBRARY([IDN2], [libidn2], [libidn2-dev])
ZS_LIBRARY([ARCHIVE], [libarchive], [libarchive-dev])
ZS_LIBRARY([JANSSON], [jansson], [libjansson-dev])
ZS_LIBRARY([SQLITE], [sqlite3 >= 3.24], [libsqlite3-dev])
PKG_CHECK_MODULES([PSL], [libpsl],
    [AC_DEFINE([HAVE_LIBPSL], [1], [Define if libpsl gives the Public Suffix List.])
     DEPS_CFLAGS="$DEPS_CFLAGS $PSL_CFLAGS"
     DEPS_LIBS="$DEPS_LIBS $PSL_LIBS"],
    [AC_MSG_WARN([DNSSEC03 will know no public suffix but TLDs; on Debian, install libpsl-dev])])
AC_SUBST([DEPS_CFLAGS])
AC_SUBST([DEPS_LIBS])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
    [AC_MSG_WARN([make check needs cmocka; on Debian, install libcmocka-dev])])

AC_ARG_ENABLE([hardening],
    [AS_HELP_STRING([--disable-hardening], [leave out stack protection, fortify, PIE and RELRO])],
    [], [enable_hardening=yes])
AC_ARG_ENABLE([lto],
    [AS_HELP_STRING([--disable-lto],
        [leave out link-time optimisation (on by default, unless CFLAGS is given)])],
    [], [enable_lto=$lto_default])
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make compiler warnings errors])])

dnl ZS_FLAGS(VARIABLE, FLAGS): adds the flags to the variable if they work without a warning.
AC_DEFUN([ZS_FLAGS], [
    AC_MSG_CHECKING([whether $CC takes $2])
    saved_CFLAGS=$CFLAGS
    CFLAGS="$CFLAGS -Werror $2"
    AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <string.h>]])],
        [AC_MSG_RESULT([yes]); $1="$$1 $2"], [AC_MSG_RESULT([no])])
    CFLAGS=$saved_CFLAGS])
AS_IF([test "$enable_hardening" = yes], [
    AS_CASE(["$CPPFLAGS $CFLAGS"], [*_FORTIFY_SOURCE*], [],
        [ZS_FLAGS([BUILD_CFLAGS], [-D_FORTIFY_SOURCE=2])])
    ZS_FLAGS([BUILD_CFLAGS], [-Wformat -Wformat-security])
    ZS_FLAGS([BUILD_CFLAGS], [-fstack-protector-strong])
    ZS_FLAGS([BUILD_CFLAGS], [-fstack-clash-protection])
    ZS_FLAGS([BUILD_CFLAGS], [-fcf-protection])
    ZS_FLAGS([BUILD_CFLAGS], [-fPIE])
    ZS_FLAGS([BUILD_CFLAGS], [-fno-plt])
    ZS_FLAGS([PROGRAM_LDFLAGS], [-fPIE -pie])
    ZS_FLAGS([PROGRAM_LDFLAGS], [-Wl,-z,relro -Wl,-z,now])])
dnl Fat objects hold machine code too, which spares each test program a slow link.
AS_IF([test "$enable_lto" = yes], [
    ZS_FLAGS([LTO_CFLAGS], [-flto=auto -ffat-lto-objects])
    AS_IF([test -n "$LTO_CFLAGS"], [TEST_LDFLAGS=-fno-lto], [ZS_FLAGS([LTO_CFLAGS], [-flto=thin])])
    BUILD_CFLAGS="$BUILD_CFLAGS $LTO_CFLAGS"])
AS_IF([test "$enable_werror" = yes], [BUILD_CFLAGS="$BUILD_CFLAGS -Werror"])
AC_SUBST([BUILD_CFLAGS])
dnl musl gives a thread 128 KiB unless the program asks for more; glibc gives it this much.
ZS_FLAGS([PROGRAM_LDFLAGS], [-Wl,-z,stack-size=8388608])
AC_SUBST([PROGRAM_LDFLAGS])
AC_SUBST([TEST_LDFLAGS])

AC_ARG_WITH([systemdsystemunitdir],
    [AS_HELP_STRING([--with-systemdsystemunitdir=DIR],
        [where the nightly service and timer go @<:@PREFIX/lib/systemd/system@:>@])],
    [systemdunitdir=$withval], [systemdunitdir='${prefix}/lib/systemd/system'])
AC_SUBST([systemdunitdir])

AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT

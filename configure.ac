AC_INIT([zonesweep], [0.1.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_SRCDIR([scanner/main.c])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])
AC_PROG_CC
AC_PROG_AWK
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
ZS_LIBRARY([IDN2], [libidn2], [libidn2-dev])
ZS_LIBRARY([ARCHIVE], [libarchive], [libarchive-dev])
ZS_LIBRARY([JANSSON], [jansson], [libjansson-dev])
AC_SUBST([DEPS_CFLAGS])
AC_SUBST([DEPS_LIBS])
PKG_CHECK_MODULES([CMOCKA], [cmocka], [],
    [AC_MSG_WARN([make check needs cmocka; on Debian, install libcmocka-dev])])

AC_CONFIG_HEADERS([config.h])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT

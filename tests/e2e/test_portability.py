"""Every source compiles without a warning for 32 bits and for musl.

Debian has the libraries for neither, so their native headers stand in. The musl objects are also
linked, which shows that musl has every function. Neither program can be run.
"""

import shlex
from pathlib import Path

import pytest

from operations import ROOT, run

pytestmark = pytest.mark.system
SOURCES = sorted([*ROOT.glob("src/**/*.c"), *ROOT.glob("scanner/*.c")])
HASHES = """
#include <stdio.h>
#include "base/hash.h"
int main(void)
{
    for (uint64_t i = 0, a = 0; i < 1000; i++)
        printf("%llx\\n", (unsigned long long)(a = hash_multiply(~a, i ? ~0ULL / i : ~0ULL) + i));
}
"""


@pytest.fixture(scope="module")
def build(zonesweep):
    """The folder of the native build, which has config.h and the generated headers."""
    return Path(zonesweep).parents[1]


def variable(build, name):
    done = run("make", "-s", f"--eval=show: ; @echo $({name})", "show", cwd=build)
    return shlex.split(done.stdout)


@pytest.fixture(scope="module")
def flags(build, tmp_path_factory):
    """The headers of the libraries and the kernel are linked into a folder, without glibc's."""
    folder = tmp_path_factory.mktemp("include")
    packages = [name for name in (ROOT / "scripts/packages/build.txt").read_text().split()
                if name.endswith("-dev") and name != "libc6-dev"]
    native = "/usr/include/" + run("gcc", "-print-multiarch").stdout.strip()
    for path in run("dpkg", "--listfiles", "linux-libc-dev", *packages).stdout.splitlines():
        if path.startswith("/usr/include/") and Path(path).is_file():
            link = folder / path.removeprefix(native).removeprefix("/usr/include").lstrip("/")
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(path)
    return [*(flag for flag in variable(build, "AM_CPPFLAGS") if flag.startswith("-D")),
            *(f"-I{path}" for path in (ROOT / "src", ROOT, build, build / "generated")),
            "-idirafter", folder, "-std=c11", "-O0", "-Wall", "-Wextra", "-Wshadow", "-Werror"]


def test_32_bits(flags):
    # The definition is what maxminddb_config.h has on such a machine.
    run("i686-linux-gnu-gcc", *flags, "-DMMDB_UINT128_IS_BYTE_ARRAY=1", "-fsyntax-only", *SOURCES,
        timeout=900)


def test_musl(build, flags, tmp_path):
    libraries = [run("gcc", f"-print-file-name=lib{flag[2:]}.so").stdout.strip()
                 for flag in variable(build, "DEPS_LIBS") if flag.startswith("-l")]
    run("musl-gcc", *flags, *SOURCES, *libraries, "-Wl,--allow-shlib-undefined",
        "-o", tmp_path / "zonesweep", timeout=900)


def test_the_hash_is_the_same_without_128_bit_integers(tmp_path):
    printed = []
    for options in [], ["-U__SIZEOF_INT128__"]:
        run("gcc", f"-I{ROOT}/src", *options, "-xc", "-", "-o", tmp_path / "hashes", input=HASHES)
        printed.append(run(tmp_path / "hashes").stdout)
    assert printed[0] == printed[1] and len(set(printed[0].split())) > 900

"""The release: its tarball, `make install`, and the Debian package."""

import os
import re
import shutil
import subprocess
import tarfile

import pytest

from operations import ROOT, findings, run

pytestmark = pytest.mark.system

BUILD_SECONDS = 1800
# dpkg changes only overlays, which end with the mount namespace. The checkout is covered up.
INSTALL_AND_USE = """
layers=$1 checkout=$2 package=$3
shift 3
mount -t tmpfs layers "$layers"
for folder in etc usr var; do
    mkdir "$layers/$folder" "$layers/$folder.work"
    mount -t overlay overlay "/$folder" \
        -o "lowerdir=/$folder,upperdir=$layers/$folder,workdir=$layers/$folder.work"
done
mount -t tmpfs nothing /run
mount -t tmpfs nothing "$checkout"
dpkg --path-include='/usr/share/*' --install "$package"

/usr/bin/zonesweep scan "$@" -o installed.ndjson
man zonesweep >manual.txt
systemd-analyze verify zonesweep-nightly.service zonesweep-nightly.timer >verify.txt 2>&1
systemctl is-enabled zonesweep-nightly.timer >timer.txt || true

test "$(stat -c %U /var/lib/zonesweep)" = zonesweep
cp -r --no-preserve=mode "${1%/*}" /var/lib/zonesweep/sample
options="${*:2}"
cat >>/etc/zonesweep/nightly.conf <<END
ZONE_FILE=sample/${1##*/}
SCAN_OPTIONS=(${options//"${1%/*}"/sample})
END
(cd /var/lib/zonesweep && setpriv --reuid=zonesweep --regid=zonesweep --clear-groups \
    $(sed -n 's/^ExecStart=//p' /lib/systemd/system/zonesweep-nightly.service))
cp /var/lib/zonesweep/latest/results.ndjson.zst nightly.zst

dpkg --purge zonesweep
test ! -e /usr/bin/zonesweep -a ! -e /etc/zonesweep
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    run(ROOT / "scripts/build-deb", folder, timeout=BUILD_SECONDS,
        env={**os.environ, "DEB_BUILD_OPTIONS": f"nocheck parallel={os.cpu_count()}"})
    return folder


@pytest.fixture(scope="module")
def package(release):
    (path,) = release.glob("*.deb")
    return path


@pytest.fixture(scope="module")
def source(release):
    (path,) = release.glob("*.tar.gz")
    with tarfile.open(path) as tarball:
        tarball.extractall(release)
    return release / path.name.removesuffix(".tar.gz")


def test_lintian_finds_no_error(package):
    run("lintian", "--fail-on", "error", package)


def test_the_packaged_program_is_hardened(package, tmp_path):
    run("dpkg-deb", "--extract", package, tmp_path)
    assert_hardened(tmp_path / "usr/bin/zonesweep")


def test_the_default_build_is_hardened(zonesweep):
    assert_hardened(zonesweep)


def assert_hardened(program):
    elf = run("readelf", "--wide", "--dynamic", "--segments", "--dyn-syms", program).stdout
    for sign in "PIE", "BIND_NOW", "GNU_RELRO", "__stack_chk_fail", "printf_chk":
        assert sign in elf


@pytest.mark.namespace
@pytest.mark.skipif(os.geteuid() != 0, reason="dpkg needs root")
def test_the_installed_package_scans_without_the_checkout(package, tld, results, tmp_path):
    (tmp_path / "layers").mkdir()
    environment = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "LANG": "C.UTF-8"}
    run("unshare", "--mount", "bash", "-exc", INSTALL_AND_USE, "install", tmp_path / "layers", ROOT,
        package, tld.zone, *tld.options, cwd=tmp_path, env=environment)
    assert findings(tmp_path / "installed.ndjson") == findings(results)
    assert findings(tmp_path / "nightly.zst") == findings(results)
    assert "EXIT STATUS" in (tmp_path / "manual.txt").read_text()
    assert "zonesweep" not in (tmp_path / "verify.txt").read_text()
    assert (tmp_path / "timer.txt").read_text() == "disabled\n"


def test_the_tarball_lacks_no_file_of_the_repository(source):
    listing = subprocess.run(["git", "ls-files"], cwd=ROOT, capture_output=True, text=True)
    if not listing.stdout:
        pytest.skip("not a git checkout")
    assert [name for name in listing.stdout.splitlines() if not (source / name).exists()] == []


def test_configure_names_a_missing_library(source, tmp_path):
    done = run(source / "configure", status=1, cwd=tmp_path,
               env={**os.environ, "PKG_CONFIG_LIBDIR": str(tmp_path)})
    assert re.search("libevent.* is missing.* install libevent-dev", done.stderr)


def test_install_and_uninstall_from_the_tarball(source, tld, results, tmp_path):
    copy, prefix = tmp_path / "source", tmp_path / "prefix"
    shutil.copytree(source, copy)
    run("./configure", f"--prefix={prefix}", "CFLAGS=-O0", cwd=copy)
    run("make", f"-j{os.cpu_count()}", "install", cwd=copy, timeout=BUILD_SECONDS)

    copy.rename(tmp_path / "gone")
    run(prefix / "bin/zonesweep", "scan", tld.zone, *tld.options, "-o", tmp_path / "out")
    assert findings(tmp_path / "out") == findings(results)
    (tmp_path / "gone").rename(copy)

    settings = prefix / "etc/zonesweep/nightly.conf"
    settings.write_text("KEEP_NIGHTS=1\n")
    run("make", "install", cwd=copy)
    run("make", "uninstall", cwd=copy)
    assert [path for path in prefix.rglob("*") if not path.is_dir()] == [settings]
    assert settings.read_text() == "KEEP_NIGHTS=1\n"


def test_distcheck(source, tmp_path):
    run(source / "configure", cwd=tmp_path)
    run("make", f"-j{os.cpu_count()}", "distcheck", "DISTCHECK_CONFIGURE_FLAGS=CFLAGS=-O0",
        cwd=tmp_path, timeout=BUILD_SECONDS)

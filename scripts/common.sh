# shellcheck shell=bash
# What the scripts of this folder share: installing Debian packages, and building under build/.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PATH=$PATH:/usr/sbin:/sbin
export PYTHONDONTWRITEBYTECODE=1

say() {
    echo "== $*" >&2
}

die() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# The comment at the top of the running script.
usage() {
    sed -n '2,/^[^#]/s/^# \?//p' "$0"
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

is_installed() {
    case $1 in
    nodejs | npm) command -v "${1%js}" >/dev/null ;; # often from elsewhere, and then in conflict
    exim4-daemon-light) command -v sendmail >/dev/null ;; # it would remove another mail server
    *) [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null | head -n 1) == installed ]] ;;
    esac
}

# need LIST...: installs what is missing of scripts/packages/LIST.txt.
need() {
    local list package missing=()
    if ! command -v apt-get >/dev/null; then
        say "not Debian: install the equivalents of scripts/packages/{$*}.txt yourself"
        return
    fi
    for list; do
        while read -r package _; do
            [[ -z $package || $package == \#* ]] || is_installed "$package" || missing+=("$package")
        done <"$root/scripts/packages/$list.txt"
    done
    ((${#missing[@]})) || return 0
    say "installing ${missing[*]}"
    as_root "$root/scripts/install-packages" "${missing[@]}"
}

# quietly LOG COMMAND...: shows the output only if the command fails.
quietly() {
    local log=$1
    shift
    "$@" >"$log" 2>&1 && return
    tail -n 100 "$log" >&2
    return 1
}

# copy_sources FOLDER: the checkout without what git ignores. Builds happen in such copies, since
# autotools cannot build in and beside one source tree at once. A changed file gets the time of the
# copy, or make would miss an edit made while the last build ran.
copy_sources() {
    mkdir -p "$1"
    rsync --archive --checksum --no-times --delete-after --exclude=/.git \
        --exclude-from="$root/.gitignore" "$root/" "$1/"
}

# build NAME [CONFIGURE-OPTION]...: brings build/NAME/scanner/zonesweep up to date.
build() {
    local folder=$root/build/$1
    shift
    say "building in ${folder#"$root/"}"
    copy_sources "$folder" || return
    (
        cd "$folder" || exit
        if [[ ! -f Makefile || $(cat config.options 2>/dev/null) != "$*" ]]; then
            quietly autogen.log ./autogen.sh && quietly configure.log ./configure "$@" &&
                quietly make.log make clean && echo "$*" >config.options || exit
        fi
        quietly make.log make -j"$(nproc)"
    )
}

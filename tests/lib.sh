# Sourced by tests/run and by each tests/<step>/run. It leaves the shell in the checkout's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

TARGET=$(realpath -m "${CARGO_TARGET_DIR:-target}")
export GOLDCAST=${GOLDCAST:-$TARGET/release/goldcast}
export GOLDCAST_CACHE=${GOLDCAST_CACHE:-$TARGET/verilator}
export PYTHONDONTWRITEBYTECODE=1

fail() {
    echo "error: $*" >&2
    exit 1
}

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

# need_apt PACKAGE...: installs those Debian packages that are missing.
need_apt() {
    if ! command -v apt-get >/dev/null; then
        echo "note: there is no apt-get here; the tests need these Debian packages' tools: $*" >&2
        return
    fi
    local package missing=()
    for package; do
        dpkg-query -Wf '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing+=("$package")
    done
    [ ${#missing[@]} != 0 ] || return 0
    echo "installing ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null ||
        fail "could not install ${missing[*]}; install them and run this again"
}

# need_python: puts a virtual environment with tests/requirements.txt on the PATH.
need_python() {
    local venv=$TARGET/venv
    if ! cmp -s tests/requirements.txt "$venv/requirements.txt"; then
        python3 -c 'import ensurepip' 2>/dev/null || need_apt python3-venv
        echo "installing tests/requirements.txt"
        python3 -m venv "$venv"
        "$venv/bin/pip" install --quiet --disable-pip-version-check -r tests/requirements.txt
        cp tests/requirements.txt "$venv"
    fi
    export PATH=$venv/bin:$PATH
}

# need_verilator: what the rtl backend and the co-simulations build with.
need_verilator() {
    need_apt verilator g++ make zlib1g-dev
}

# need_goldcast: builds the command, unless GOLDCAST names another.
need_goldcast() {
    [ "$GOLDCAST" != "$TARGET/release/goldcast" ] || cargo build --release --locked --quiet
}

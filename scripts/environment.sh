# Sourced by the other scripts. `prepare [EXTRA...]` makes .venv on first use, and installs
# again only when setup.cfg has changed or the checkout has moved.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

prepare() {
    local extras stamp wanted python=${PYTHON:-python3}
    extras=$(IFS=,; echo "$*")
    stamp=$venv/installed-${extras:-base}
    wanted="$root $(cksum <"$root/setup.cfg")"
    [ -f "$stamp" ] && [ "$(<"$stamp")" = "$wanted" ] && return
    if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
        echo "semialg needs Python 3.11 or later; set PYTHON to one." >&2
        exit 2
    fi
    echo "Installing semialg${extras:+[$extras]} into .venv (first use only)..." >&2
    "$venv/bin/python" -m pip --version >/dev/null 2>&1 || "$python" -m venv "$venv" >&2 || exit 2
    if ! "$venv/bin/python" -m pip install -e "$root${extras:+[$extras]}" >"$venv/pip.log" 2>&1; then
        tail -n 20 "$venv/pip.log" >&2
        exit 2
    fi
    echo "$wanted" >"$stamp"
}

#!/usr/bin/env bash
# Leave a .venv that the pins can be installed in, made by the Python given if need be.
set -euo pipefail
python=$1
oldest=311 newest=313  # where every pin has a wheel, on the platforms in docs/testing.md

version() {
  "$1" -c 'import sys; print("%d%02d" % sys.version_info[:2])' 2>/dev/null || echo 0
}

# make puts .venv first on the PATH, where an old one would stand in for the Python meant.
PATH=$(tr : '\n' <<<"$PATH" | grep -vxF -e "$PWD/.venv/bin" -e "$(pwd -P)/.venv/bin" | paste -sd : -)

present=$(version .venv/bin/python)
if compgen -G '.venv/.ready*' >/dev/null && ((present >= oldest)); then
  exit
fi

offered=$(version "$python")
if ((present < oldest && offered < oldest)); then
  echo "cascadebook needs Python 3.11 or newer, but $python is $(command -v "$python" >/dev/null && "$python" -V 2>&1 || echo missing)." >&2
  echo "Install Python 3.11, 3.12 or 3.13 and name it, as in: make book PYTHON=python3.13" >&2
  exit 1
fi

# A Python that was too new may have failed to compile the pins, so a switch from it counts too.
if ((present < oldest || (present > newest && offered >= oldest && offered < present))); then
  [ ! -d .venv ] || echo "Making .venv again with $("$python" -V), since its Python does not suit."
  "$python" -m venv --clear .venv
  present=$offered
fi
[ -x .venv/bin/pip ] || .venv/bin/python -m ensurepip --default-pip >/dev/null

if ((present > newest)); then
  echo "The pins have wheels for Python 3.11 to 3.13, so $(.venv/bin/python -V) needs a compiler." >&2
  echo "If the install fails, name an older Python, as in: make book PYTHON=python3.13" >&2
fi

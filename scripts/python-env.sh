#!/bin/sh
# python-env.sh FOLDER: keeps a virtual environment there with what the Python package's tests and linters need.
set -eu
cd "$(dirname "$0")/.."
. scripts/require.sh
python=${PYTHON:-python3}
wanted=python/requirements-dev.txt

cmp -s $wanted "$1/installed.txt" && "$1/bin/python" -c '' 2>/dev/null && exit
require "$python -c 'import ensurepip'" python3 python3-venv
if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
  echo "error: the Python package needs Python 3.11 or later; name one with PYTHON=" >&2
  exit 1
fi
"$python" -m venv --clear "$1"
"$1/bin/pip" install --quiet --disable-pip-version-check --no-compile --requirement $wanted
cp $wanted "$1/installed.txt"

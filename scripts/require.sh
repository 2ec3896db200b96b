# Sourced by the scripts that set up a machine.

# require COMMAND PACKAGE...: installs the Debian packages unless the command, which may have arguments, succeeds.
require() {
  eval "$1" >/dev/null 2>&1 && return
  shift
  if ! command -v apt-get >/dev/null; then
    echo "error: subtraj needs $*, as Debian names it; install that with your system's package manager" >&2
    exit 1
  fi
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo apt-get update
  $sudo apt-get install -y --no-install-recommends "$@"
}

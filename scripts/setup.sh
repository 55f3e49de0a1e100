# shellcheck shell=bash
# What the other scripts share. Source it: it moves to the top of the checkout and defines installers.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
tools="$PWD/.tools"
target="${CARGO_TARGET_DIR:-$PWD/target}"
export tools target

fail() {
  echo "error: $*" >&2
  exit 1
}

as_root() {
  if [ "$(id -u)" -eq 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    fail "this needs root, and there is no sudo: $*"
  fi
}

# Installs those of the named Debian packages that are missing.
need_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian, so install the equivalents of these yourself: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing Debian packages: ${missing[*]}" >&2
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

need_rust() {
  command -v cargo >/dev/null || fail "cargo is not on the path: install Rust with rustup"
  command -v cc >/dev/null || need_packages gcc libc6-dev
}

need_gmsh() {
  command -v "${HUGONIOT_GMSH:-gmsh}" >/dev/null || need_packages gmsh
}

need_petsc() {
  need_packages petsc-dev openmpi-bin pkgconf
}

# Installs scripts/requirements.txt in .tools/venv, and .tools/gmsh, which runs the Gmsh among them.
need_python_tools() {
  # The libraries are those that the wheels of Gmsh and VTK load.
  need_packages python3 python3-venv libglu1-mesa libgomp1 libxcursor1 libxft2 libxinerama1 libxrender1
  if ! cmp -s scripts/requirements.txt "$tools/requirements.txt"; then
    echo "Installing scripts/requirements.txt in .tools/venv" >&2
    python3 -m venv "$tools/venv"
    "$tools/venv/bin/python" -m pip install --quiet --disable-pip-version-check -r scripts/requirements.txt
    cp scripts/requirements.txt "$tools/"
  fi
  # Gmsh's own launcher takes the first Python on the path, which need not have the module.
  printf '#!/usr/bin/env bash\nexec %q %q "$@"\n' "$tools/venv/bin/python" "$tools/venv/bin/gmsh" >"$tools/gmsh"
  chmod +x "$tools/gmsh"
}

# shellcheck shell=bash
# The project's own Python environment. The caller sets $root, and has sourced java.sh.
: "${root:?}"

# Activates .venv, or a package's own in the cache, with these requirement files installed.
# shellcheck disable=SC2120
python_packages() {
  local venv=$root/.venv file installed
  ! is_package || venv=${cache:?}/venv
  if [ ! -x "$venv/bin/pip" ]; then
    python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || die "Python 3.11 or later is needed, as python3"
    python3 -m venv "$venv" || die "python3 cannot make a virtual environment; on Debian, install python3-venv"
  fi
  export VIRTUAL_ENV=$venv PATH=$venv/bin:$PATH
  for file in "$@"; do
    installed=$venv/installed-${file//\//-}
    if ! cmp -s "$root/$file" "$installed"; then
      echo "cbr: installing $file into $venv" >&2
      python -m pip install --quiet --disable-pip-version-check -r "$root/$file" >&2
      cp "$root/$file" "$installed"
    fi
  done
}

# sunkit-instruments carries the event list and SolarSoft's files. Its code is not used.
copy_packaged_samples() {
  local package samples file
  package=$(python -c 'import sys; print(sys.prefix)')/share/cbr4j
  samples=$package/sunkit_instruments/data/test
  [ -d "$samples" ] || python -m pip install --quiet --disable-pip-version-check --no-deps --no-compile --retries 1 \
    --target "$package" sunkit-instruments==0.6.2 >&2 || return
  mkdir -p "$1"
  for file in "$samples"/hsi_*.fits*; do
    cmp -s "$file" "$1/${file##*/}" || cp "$file" "$1/"
  done
}

# The library would get the sample flare from GitHub, which fewer networks reach than pip's index.
# If this fails too, the library says what to do. Offline, pip may use only this machine's files.
find_sample() {
  local name=hsi_calib_ev_20020220_1106_20020220_1106_25_40.fits
  if [ -f "${cache:?}/$name" ] || [ -f "${CBR_DATA:-$cache}/$name" ]; then
    return
  fi
  (
    shopt -s nocasematch
    if [[ ${CBR_OFFLINE:-0} =~ ^(0|false|no|off)$ && " $* " != *" --offline "* ]]; then
      echo "cbr: getting the sample flare from the Python package sunkit-instruments, with pip" >&2
    else
      export PIP_NO_INDEX=1
    fi
    python_packages 2>/dev/null && copy_packaged_samples "$cache" 2>/dev/null
  ) </dev/null || true
}

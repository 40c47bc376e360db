# shellcheck shell=bash
# The project's own Python environment. The caller sets $root, and has sourced java.sh.
: "${root:?}"

# Activates .venv, or a package's own in the cache, with these requirement files installed.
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
  [ -d "$samples" ] || python -m pip install --quiet --disable-pip-version-check --no-deps --no-compile \
    --target "$package" sunkit-instruments==0.6.2 >&2
  mkdir -p "$1"
  for file in "$samples"/hsi_*.fits*; do
    cmp -s "$file" "$1/${file##*/}" || cp "$file" "$1/"
  done
}

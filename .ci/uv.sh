# Sets $uv to the resolver that can ask for other platforms and for lowest versions. It is installed under $scratch,
# and works with the Python that is here: by default it would download one for each version that it is asked about.
python=$PWD/.venv/bin/python
export UV_PYTHON_DOWNLOADS=never
"$python" -m pip install --quiet --disable-pip-version-check --root-user-action ignore --target "$scratch/uv" 'uv>=0.8'
uv=$scratch/uv/bin/uv

# Installing is done from a copy, since building leaves files beside the source.
copy_source() {
  mkdir "$1"
  git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -cT - | tar -xC "$1"
}

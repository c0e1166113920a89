# Sourced by the scripts that set up their own environment.

repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Without cached bytecode, every start of gdlisp would compile its Python again.
unset PYTHONDONTWRITEBYTECODE

find_python() {
    local candidate
    for candidate in ${PYTHON:+"$PYTHON"} python3 python python3.{14,13,12,11,10}; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "gdlisp needs Python 3.10 or later. Install it, or set PYTHON to it." >&2
    return 2
}

# Windows keeps an environment's programs in Scripts.
programs_of() {
    if [ -d "$1/Scripts" ]; then echo "$1/Scripts"; else echo "$1/bin"; fi
}

# prepare_environment NAME [EXTRAS]: installs the project into a virtual environment, and sets $programs.
# It starts afresh when pyproject.toml has changed, the repository has moved, or its Python has gone.
prepare_environment() {
    local folder=$repository/$1 extras=${2:-} wanted python
    wanted=$(echo "$repository"; cat "$repository/pyproject.toml")
    programs=$(programs_of "$folder")
    if [ -x "$programs/python" ] && [ "$(cat "$folder/installed" 2>/dev/null)" = "$wanted" ]; then return; fi

    python=$(find_python)
    echo "Setting up $1, which takes a moment the first time." >&2
    "$python" -m venv --clear "$folder" >&2
    programs=$(programs_of "$folder")
    (cd "$repository" && "$programs/python" -m pip install --quiet --quiet --disable-pip-version-check --editable ".$extras") >&2
    printf '%s\n' "$wanted" >"$folder/installed"
}

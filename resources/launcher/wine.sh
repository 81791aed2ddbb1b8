#!/bin/sh
# Runs `run.cmd` with these arguments under Wine, with the Windows build of Python and of every package.
# It works on a copy of the checkout, because Windows needs a .venv of its own.
set -eu
root=$(CDPATH='' cd -- "$(dirname -- "$0")/../.." && pwd)
home=${FLINGSTEP_WINE:-${XDG_CACHE_HOME:-$HOME/.cache}/flingstep-wine}
wine=/usr/lib/wine/wine64
if [ ! -x "$wine" ] || ! command -v x86_64-w64-mingw32-ld >/dev/null; then
    echo "flingstep: Wine is needed. Run: sudo apt-get install wine wine64 binutils-mingw-w64-x86-64 fonts-liberation" >&2
    exit 1
fi
on_windows() { printf 'Z:%s' "$1" | tr / '\\'; }

export WINEPREFIX="$home/prefix" WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b;winedbg.exe=d;mscoree,mshtml="
mkdir -p "$home/flingstep"
[ -d "$WINEPREFIX" ] || "$wine" winecfg -v win10
if [ ! -f "$home/python/python.exe" ]; then
    command -v micromamba >/dev/null || { echo "flingstep: micromamba is needed, to fetch Python." >&2; exit 1; }
    # Python 3.12's platform module aborts Wine 8.
    micromamba create --quiet --yes --prefix "$home/python" --platform win-64 --channel conda-forge python=3.11
fi
# These two are Wine 8's needs, not Windows'. Newer Qt does not load in it.
echo 'PySide6-Essentials<6.9' > "$home/constraints.txt"
# Packages written in Rust take random numbers from a library that it lacks; another has the same function.
random="$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
if [ ! -f "$random" ]; then
    printf 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' > "$home/random.def"
    x86_64-w64-mingw32-as -o "$home/empty.o" /dev/null
    x86_64-w64-mingw32-ld --shared --entry 0 -o "$random" "$home/empty.o" "$home/random.def"
fi
# Wine has no fonts of its own where Qt looks for them off screen.
find /usr/share/fonts \( -name 'LiberationSans-*.ttf' -o -name 'DejaVuSans.ttf' -o -name 'DejaVuSans-Bold.ttf' \) \
    -exec cp -n {} "$WINEPREFIX/drive_c/windows/Fonts" \;

find "$home/flingstep" -mindepth 1 -maxdepth 1 ! -name .venv ! -name dist -exec rm -rf {} +
(cd "$root" && git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -cf - -T -) |
    tar -xf - -C "$home/flingstep"

FLINGSTEP_DATA=$(on_windows "$(realpath -m "${FLINGSTEP_DATA:-$root/../shared/data}")")
PIP_CONSTRAINT=$(on_windows "$home/constraints.txt")
WINEPATH="$(on_windows "$home/python");$(on_windows "$home/python/Library/bin")"
export FLINGSTEP_DATA PIP_CONSTRAINT WINEPATH FLINGSTEP_PLAIN_DESKTOP=1
unset PYTHONPATH PYTHONHOME VIRTUAL_ENV
cd "$home/flingstep"
# Through a pipe, because Python under Wine cannot start on some kinds of handle.
exec 4>&1
status=$({ { : | "$wine" cmd /c run.cmd "$@" 2>&1 && echo 0 >&3 || echo $? >&3; } | cat >&4; } 3>&1)
exit "$status"

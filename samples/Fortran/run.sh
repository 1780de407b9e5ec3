#!/usr/bin/env bash
# Builds the native library and a Fortran host, fits a small model, and runs the host with it.
# Usage: run.sh [FOLDER]. FOLDER receives the files. To skip building the tool, set
# BAYESCLOSURE to an installed one, or to its .dll.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$(cd "$here/../.." && pwd)
out=${1:-$root/artifacts/fortran-sample}
command -v gfortran >/dev/null ||
    { echo "This sample needs gfortran. On Debian: apt-get install gfortran" >&2; exit 2; }
mkdir -p "$out"

echo "Building the library and the host" >&2
native=$("$root/src/BayesianClosure.Native/build.sh")
gfortran -O2 -J "$out" "$native/include/bayesclosure.f90" "$here/lorenz96.f90" -o "$out/lorenz96" \
    -L "$native/lib" -lbayesclosure -Wl,-rpath,"$native/lib"

if [[ -z ${BAYESCLOSURE:-} ]]; then
    dotnet build "$root/src/BayesianClosure.Cli" --output "$out/tool" --nologo --verbosity quiet >&2
    BAYESCLOSURE=$out/tool/BayesianClosure.Cli.dll
fi
if [[ $BAYESCLOSURE == *.dll ]]; then tool=(dotnet "$BAYESCLOSURE"); else tool=("$BAYESCLOSURE"); fi

"${tool[@]}" simulate --forcing 15 --length 20 --noise 0.03 --seed 1 --out "$out/observed.csv"
"${tool[@]}" fit "$out/observed.csv" --out "$out/closure.bcm" --physics lorenz96:F=15 \
    --lags 0,4,8,14 --iterations 600 --no-sampling --seed 1
"${tool[@]}" inspect "$out/observed.csv"
"$out/lorenz96" "$out/closure.bcm"

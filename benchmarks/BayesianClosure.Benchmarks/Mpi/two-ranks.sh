#!/usr/bin/env bash
# Times a whole default fit on one single-threaded rank and on two, and checks that the models are the same.
# Usage: two-ranks.sh [MTU of data, 100 by default] [more options of fit]
set -euo pipefail
export LC_ALL=C
root=$(cd "$(dirname "$0")/../../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

dotnet build "$root/src/BayesianClosure.Cli" -c Release -o "$work/tool" --nologo -v quiet >&2
tool=(dotnet "$work/tool/BayesianClosure.Cli.dll")
"${tool[@]}" simulate --length "${1:-100}" --seed 1 --out "$work/observed.csv" >&2

times=("$EPOCHREALTIME")
for ranks in 1 2; do
    mpirun -host "127.0.0.1:$ranks" -n "$ranks" "${tool[@]}" fit "$work/observed.csv" --physics lorenz96:F=15 \
        --seed 1 --threads 1 --mpi --out "$work/$ranks.bcm" "${@:2}" >/dev/null
    times+=("$EPOCHREALTIME")
done

cmp "$work/1.bcm" "$work/2.bcm"
echo "${times[@]}" | awk '{
    one = $2 - $1; two = $3 - $2
    printf "One rank: %.1f s. Two ranks: %.1f s. Speed-up: %.2f. The models are the same.\n", one, two, one / two
}'

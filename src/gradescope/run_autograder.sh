#!/bin/bash
# Gradescope runs this for each submission, as root. Written by `matchgrade autograder`.
set -uo pipefail

seconds="@SECONDS@"
seed="@SEED@"

# Gradescope copies this script out of source/, into the folder above.
root=$(cd "$(dirname "$0")" && pwd)
[[ -f $root/source/matchgrade ]] || root=$(dirname "$root")
[[ -f $root/source/matchgrade ]] || root=/autograder
cd "$root" || exit

# Students' programs run as another user, who must not read or change any of these.
mkdir -p results submission
chmod go= source results submission
[[ -e submission_metadata.json ]] && chmod go= submission_metadata.json
# The reference is this executable, run as that user: so it may be run, but not read or reached.
chmod 711 source/matchgrade

# Whatever happens from here on, there is a results file, and it is nobody's zero.
cp source/no-results.json results/results.json

PATH=$PATH:/usr/local/bin timeout --kill-after=5 "$seconds" \
    source/matchgrade check submission --cases source/assignment ${seed:+--seed "$seed"} \
    --format gradescope --jobs 1 --no-cache >results/new.json
status=$?

# Up to 3 the grader ended by itself, and a whole report ends in a brace on a line of its own.
if ((status <= 3)) && [[ $(tail -n 1 results/new.json) == "}" ]]; then
    mv results/new.json results/results.json
else
    rm -f results/new.json
    echo "matchgrade gave no report: status $status (124 means that $seconds seconds ran out)" >&2
fi

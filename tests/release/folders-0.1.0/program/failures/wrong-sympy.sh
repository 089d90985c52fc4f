#!/bin/sh
# Replays wrong-sympy. Exits 0 once that is mended.
exec bigraded check "$(dirname "$0")"/wrong-sympy.scc --field 2 --oracle sympy --seed 538276467 --program './faulty.py {input} {output}' --time-limit 60 --memory-limit 4

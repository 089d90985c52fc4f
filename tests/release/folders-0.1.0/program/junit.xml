<?xml version="1.0" encoding="utf-8"?>
<testsuites>
  <testsuite name="bigraded fuzz" tests="3" failures="3" errors="0" skipped="0">
    <testcase classname="bigraded.fuzz.oracles" name="sympy">
      <failure message="agree 3, disagree 3, skipped 0, error 0, not_asked 0">agree 3, disagree 3, skipped 0, error 0, not_asked 0</failure>
    </testcase>
    <testcase classname="bigraded.fuzz.oracles" name="metamorphic">
      <failure message="agree 5, disagree 1, skipped 0, error 0, not_asked 0">agree 5, disagree 1, skipped 0, error 0, not_asked 0</failure>
    </testcase>
    <testcase classname="bigraded.fuzz.failures" name="wrong-sympy">
      <failure message="β₁ at (0, 2) is 0 by the presentation's grades, but 1 by Schreyer's algorithm.">wrong-sympy (3 cases): β₁ at (0, 2) is 0 by the presentation's grades, but 1 by Schreyer's algorithm.
Replay: bigraded check /home/user/program/failures/wrong-sympy.scc --field 2 --oracle sympy --seed 538276467 --program './faulty.py {input} {output}' --time-limit 60 --memory-limit 4
Input, over 2:
scc2020
2
3 1 0
2 0 ; 0
1 1 ; 0
0 2 ; 0
0 0 ;</failure>
    </testcase>
  </testsuite>
</testsuites>

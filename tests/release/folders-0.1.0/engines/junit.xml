<?xml version="1.0" encoding="utf-8"?>
<testsuites>
  <testsuite name="bigraded fuzz" tests="8" failures="0" errors="0" skipped="0">
    <testcase classname="bigraded.fuzz.oracles" name="galois">
      <system-out>agree 11, disagree 0, skipped 1, error 0, not_asked 0</system-out>
    </testcase>
    <testcase classname="bigraded.fuzz.oracles" name="sympy">
      <system-out>agree 12, disagree 0, skipped 0, error 0, not_asked 0</system-out>
    </testcase>
    <testcase classname="bigraded.fuzz.oracles" name="slices">
      <system-out>agree 3, disagree 0, skipped 0, error 0, not_asked 9</system-out>
    </testcase>
    <testcase classname="bigraded.fuzz.oracles" name="macaulay2">
      <system-out>agree 1, disagree 0, skipped 0, error 0, not_asked 11</system-out>
    </testcase>
    <testcase classname="bigraded.fuzz.oracles" name="singular">
      <system-out>agree 1, disagree 0, skipped 0, error 0, not_asked 11</system-out>
    </testcase>
    <testcase classname="bigraded.fuzz.oracles" name="planted">
      <system-out>agree 1, disagree 0, skipped 11, error 0, not_asked 0</system-out>
    </testcase>
    <testcase classname="bigraded.fuzz.oracles" name="metamorphic">
      <system-out>agree 12, disagree 0, skipped 0, error 0, not_asked 0</system-out>
    </testcase>
    <testcase classname="bigraded.fuzz.oracles" name="files">
      <system-out>agree 2, disagree 0, skipped 0, error 0, not_asked 10</system-out>
    </testcase>
  </testsuite>
</testsuites>

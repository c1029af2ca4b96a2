#!/bin/sh
# Written by vecgen 0.1.1.
# Builds and runs the testbench for sr_convert. It exits with 0 only if the design passes.
#
#   [SIMULATOR=icarus|verilator] sh run.sh [DESIGN_FILES...]
set -eu

for file do
  shift
  case $file in /*) ;; *) file=$PWD/$file ;; esac
  set -- "$@" "$file"
done
cd -- "$(dirname -- "$0")"
[ $# -gt 0 ] || set -- model/sr_convert.sv

# A simulator can exit with 0 before the testbench has ended, and after the design's own $error.
# With a first argument of 0, errors count only once the reset is over.
judge() {
  early=$1
  shift
  "$@" 2>&1 | tee simulation.log | awk -v early="$early" '
    /sr_testbench: running/ { running = 1; next }
    /sr_testbench: PASS/ { ended = 1; next }
    { print }
    /^ERROR: |^FATAL: |%Error: |%Fatal: |assertion error\)|assertion failure\)|\(report error\)|\(report failure\)/ && !/sr_testbench\.(sv|vhd):/ {
      if (running || (early && !/_case, but|unique case|priority case|unique if/)) errors++
    }
    END {
      if (errors) print "sr_testbench: FAIL (design): the design reported an error"
      exit !ended || errors
    }'
}

case ${SIMULATOR:-icarus} in
  icarus)
    iverilog -g2012 -grelative-include -Y.v -Y.sv -s sr_testbench -o sr_testbench.vvp sr_testbench.sv "$@"
    judge 1 vvp -n ./sr_testbench.vvp '+vectors=./vectors.memh' '+log=./results.log'
    ;;
  verilator)
    verilator --timing --timescale 1ns/1ps --relative-includes -Wno-fatal -Wno-lint -Wno-style -Wno-BLKANDNBLK -Werror-MODDUP --no-MMD --Mdir verilated +libext+.v+.sv --binary -j 0 --top-module sr_testbench --x-assign unique --x-initial unique --assert -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0' sr_testbench.sv "$@"
    # Verilator has no X, so each run puts other values in its place.
    judge 1 ./verilated/Vsr_testbench +verilator+rand+reset+0 +verilator+seed+1 +verilator+error+limit+1000000000 '+vectors=./vectors.memh' '+log=./results.log'
    judge 0 ./verilated/Vsr_testbench +verilator+rand+reset+1 +verilator+seed+2 +verilator+error+limit+1000000000 '+vectors=./vectors.memh' '+log=./results.log'
    judge 0 ./verilated/Vsr_testbench +verilator+rand+reset+2 +verilator+seed+3 +verilator+error+limit+1000000000 '+vectors=./vectors.memh' '+log=./results.log'
    judge 0 ./verilated/Vsr_testbench +verilator+rand+reset+2 +verilator+seed+4 +verilator+error+limit+1000000000 '+vectors=./vectors.memh' '+log=./results.log'
    judge 0 ./verilated/Vsr_testbench +verilator+rand+reset+2 +verilator+seed+5 +verilator+error+limit+1000000000 '+vectors=./vectors.memh' '+log=./results.log'
    judge 0 ./verilated/Vsr_testbench +verilator+rand+reset+2 +verilator+seed+6 +verilator+error+limit+1000000000 '+vectors=./vectors.memh' '+log=./results.log'
    judge 0 ./verilated/Vsr_testbench +verilator+rand+reset+2 +verilator+seed+7 +verilator+error+limit+1000000000 '+vectors=./vectors.memh' '+log=./results.log'
    judge 0 ./verilated/Vsr_testbench +verilator+rand+reset+2 +verilator+seed+8 +verilator+error+limit+1000000000 '+vectors=./vectors.memh' '+log=./results.log'
    ;;
  *) echo "SIMULATOR must be icarus or verilator" >&2; exit 2 ;;
esac
grep 'sr_testbench: PASS' simulation.log

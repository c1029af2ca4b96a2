op: mul
to: sfix8_En7
rule: rnu
overflow: wrap

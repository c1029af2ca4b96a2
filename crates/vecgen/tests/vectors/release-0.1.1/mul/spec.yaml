op: mul
to: e3m4
rule: rto

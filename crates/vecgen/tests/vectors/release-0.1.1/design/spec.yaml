to: bf16
rule: rtz
nan: payload

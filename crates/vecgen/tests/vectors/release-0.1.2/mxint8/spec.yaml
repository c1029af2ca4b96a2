from: bf16
to: sfix8_En6
block: 8
rule: rne

to: e4m3
bits: 18
overflow: saturate
nan: signed

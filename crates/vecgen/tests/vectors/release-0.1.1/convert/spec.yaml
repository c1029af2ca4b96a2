to: e4m3
from: binary64
via: binary32
bits: 12
overflow: nan
flush: outputs
flush-at: before

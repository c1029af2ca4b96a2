top: lanes
reset: rst
port: {start: go, done: finished, x: data, r: '{noise, u_rng.q[19:4]}', y: result}

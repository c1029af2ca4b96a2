from: sfix32_En15
to: sfix16_En7

// Converts one value on each side of its threshold.
#include <stdio.h>
#include <stdlib.h>

#include "sr_capi.h"

static char *message;

static void require(sr_status status) {
  if (status == SR_STATUS_OK) return;
  fprintf(stderr, "%s\n", message);
  sr_free_text(message);
  exit(2);
}

int main(void) {
  sr_converter *converter;
  require(sr_open_yaml("{to: e4m3, bits: 16, overflow: saturate}", &converter, &message));

  uint32_t x = 0x3f880000, y;  // 1.0625
  uint8_t flags;
  sr_word threshold;
  require(sr_threshold(converter, x, &threshold, &message));
  for (uint32_t r = threshold.limbs[0] - 1; r <= threshold.limbs[0]; r++) {
    require(sr_convert(converter, x, r, &y, &flags, &message));
    printf("x=%08x r=%04x y=%02x flags=%02x\n", x, r, y, flags);
  }
  sr_close(converter);
}

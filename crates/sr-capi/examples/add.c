// Adds two fp16 arrays, with the random words of a seed.
#include <stdio.h>

#include "sr_capi.h"

int main(void) {
  uint16_t a[4] = {0x3c00, 0x3c00, 0x3c00, 0x3c00};  // 1
  uint16_t b[4] = {0x1000, 0x1000, 0x1000, 0x1000};  // half of its last place
  uint16_t y[4];
  sr_array arrays[] = {SR_ARRAY("a", a), SR_ARRAY("b", b), SR_ARRAY("y", y)};
  sr_converter *adder;
  char *message;
  if (sr_open_yaml("{op: add, to: fp16, bits: 13}", &adder, &message) != SR_STATUS_OK ||
      sr_evaluate_seeded(adder, arrays, 3, /* seed */ 2, 0, 4, &message) != SR_STATUS_OK) {
    fprintf(stderr, "%s\n", message);
    return 2;
  }
  printf("%04x %04x %04x %04x\n", y[0], y[1], y[2], y[3]);
  sr_close(adder);
}

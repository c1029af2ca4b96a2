// Calls the functions that work from the signature, rightly and wrongly.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sr_capi.h"

#define CHECK(truth) ((truth) ? (void)0 : fail(__LINE__, #truth))
#define SUCCEEDS(call) CHECK((call) == SR_STATUS_OK)
#define FAILS(call, status, cause) \
  (CHECK((call) == SR_STATUS_##status && strstr(message, cause)), sr_free_text(message))

enum { HALFWAY = 0x3f880000 };

static char *message;

static void fail(int line, const char *what) {
  fprintf(stderr, "line %d of units.c: %s: %s\n", line, what, sr_text(message));
  exit(1);
}

static void fields(const sr_converter *packed) {
  CHECK(sr_field_count(packed) == 4 && sr_field_count(NULL) == 0);
  CHECK(!strcmp(sr_field_name(packed, 2), "y") && !strcmp(sr_field_format(packed, 2), "e4m3"));
  CHECK(sr_field_lanes(packed, 2) == 4 && sr_field_lane_bits(packed, 2) == 8);
  CHECK(sr_field_is_input(packed, 1) && !sr_field_is_input(packed, 2));
  CHECK(!*sr_field_format(packed, 1) && !*sr_field_name(packed, 4) && !sr_field_lanes(packed, 4));
}

static void arrays(const sr_converter *packed) {
  const float x[8] = {1.0625f, 1.0625f, 1.0625f, 1.0625f, 1.0625f, 1.0625f, 1.0625f, 1.0625f};
  uint64_t r[2] = {0x8000, 0x10000};
  uint8_t y[8], flags[2];
  sr_array all[] = {SR_ARRAY("y", y), SR_ARRAY("x", x), SR_ARRAY("r", r), SR_ARRAY("flags", flags)};
  SUCCEEDS(sr_evaluate(packed, all, 4, 2, &message));
  CHECK(!memcmp(y, "\x39\x38\x38\x38\x38\x38\x38\x39", 8) && flags[1] == SR_INEXACT);
  SUCCEEDS(sr_evaluate_seeded(packed, all, 2, 1, 0, 2, &message));
  SUCCEEDS(sr_evaluate(packed, all, 4, 0, &message));

  FAILS(sr_evaluate(packed, all, 2, 2, &message), BAD_ARGUMENT, "the input r is missing");
  FAILS(sr_evaluate(packed, NULL, 2, 2, &message), BAD_ARGUMENT, "`arrays` is null");
  FAILS(sr_evaluate(packed, all, 4, SIZE_MAX, &message), BAD_ARGUMENT, "no array has");
  r[1] <<= 16;
  FAILS(sr_evaluate(packed, all, 4, 2, &message), TOO_WIDE, "element 1 of r");
  all[3].data = y + 7;
  FAILS(sr_evaluate(packed, all, 4, 2, &message), BAD_ARGUMENT, "`flags` overlaps `y`");
  all[3].field = "a";
  FAILS(sr_evaluate(packed, all, 4, 2, &message), BAD_ARGUMENT, "no field `a`");
}

static void one_vector(const sr_converter *packed) {
  uint32_t x[5] = {HALFWAY, HALFWAY, HALFWAY, HALFWAY, 0}, r = 0x8000, y[2] = {1, 1};
  sr_vector *vector;
  char *trace;
  SUCCEEDS(sr_vector_open(packed, &vector, &message));
  SUCCEEDS(sr_vector_set(vector, "x", x, 5, &message));
  FAILS(sr_vector_get(vector, "y", y, 2, &message), BAD_ARGUMENT, "r has not been set");
  SUCCEEDS(sr_vector_set(vector, "r", &r, 1, &message));
  SUCCEEDS(sr_vector_get(vector, "y", y, 2, &message));
  CHECK(y[0] == 0x38383839 && y[1] == 0);
  SUCCEEDS(sr_vector_set(vector, "r", NULL, 0, &message));
  SUCCEEDS(sr_vector_get(vector, "y", y, 1, &message));
  CHECK(y[0] == 0x38383838);
  SUCCEEDS(sr_vector_trace(vector, &trace, &message));
  CHECK(strstr(trace, "renormalize"));
  sr_free_text(trace);

  FAILS(sr_vector_get(vector, "x", y, 2, &message), BAD_ARGUMENT, "x needs 4 limbs");
  FAILS(sr_vector_set(vector, "y", y, 1, &message), BAD_ARGUMENT, "y is an output");
  x[4] = 1;
  FAILS(sr_vector_set(vector, "x", x, 5, &message), TOO_WIDE, "wider than its 128 bits");
  FAILS(sr_vector_get(vector, "y", y, 2, &message), BAD_ARGUMENT, "x has not been set");
  sr_vector_close(vector);
}

int main(void) {
  sr_converter *packed;
  SUCCEEDS(sr_open_profile("blackwell-e4m3x4", NULL, &packed, &message));
  fields(packed);
  arrays(packed);
  one_vector(packed);
  sr_close(packed);
  puts("every check held");
}

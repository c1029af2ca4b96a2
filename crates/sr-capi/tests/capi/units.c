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

// In 1 - 2^-24, the bits that fall below the word still borrow from it.
static void an_adder(void) {
  const uint16_t a[2] = {0x3c00, 0x3c00}, b[2] = {0x8001, 0x8001}, r[2] = {0, 1};
  uint16_t y[2];
  uint32_t limb = a[0];
  sr_array all[] = {SR_ARRAY("a", a), SR_ARRAY("b", b), SR_ARRAY("r", r), SR_ARRAY("y", y)};
  sr_converter *adder;
  sr_vector *vector;
  sr_word word = {{0}};
  SUCCEEDS(sr_open_yaml("{op: add, to: fp16, bits: 4}", &adder, &message));
  SUCCEEDS(sr_evaluate(adder, all, 4, 2, &message));
  CHECK(y[0] == 0x3bff && y[1] == 0x3c00);
  CHECK(sr_x_bits(adder) == 0 && sr_r_bits(adder) == 4 && sr_y_bits(adder) == 16);
  FAILS(sr_convert(adder, 0, 0, &limb, NULL, &message), BAD_ARGUMENT, "fields are a, b, r, y");
  FAILS(sr_convert_wide(adder, &word, &word, &word, NULL, &message), BAD_ARGUMENT, "sr_evaluate");
  FAILS(sr_threshold(adder, 0, &word, &message), BAD_ARGUMENT, "only a conversion");

  SUCCEEDS(sr_vector_open(adder, &vector, &message));
  sr_close(adder);
  SUCCEEDS(sr_vector_set(vector, "a", &limb, 1, &message));
  FAILS(sr_vector_threshold(vector, 0, &word, &message), BAD_ARGUMENT, "b has not been set");
  limb = b[0];
  SUCCEEDS(sr_vector_set(vector, "b", &limb, 1, &message));
  SUCCEEDS(sr_vector_threshold(vector, 0, &word, &message));
  CHECK(word.limbs[0] == 1);
  FAILS(sr_vector_threshold(vector, 1, &word, &message), BAD_ARGUMENT, "no lane 1");
  sr_vector_close(vector);
}

static void a_binary64_source(void) {
  const double x[3] = {0.1, -1e-40, 3e38};
  float y[3];
  uint32_t narrow[2] = {0, 0};
  sr_array all[] = {SR_ARRAY("x", x), SR_ARRAY("y", y)};
  sr_converter *converter;
  sr_word word = {{0x9999999a, 0x3fb99999}};
  SUCCEEDS(sr_open_yaml("{from: binary64, to: binary32, rule: rne}", &converter, &message));
  SUCCEEDS(sr_evaluate(converter, all, 2, 3, &message));
  for (int i = 0; i < 3; i++) CHECK(y[i] == (float)x[i]);
  SUCCEEDS(sr_convert_wide(converter, &word, NULL, &word, NULL, &message));
  CHECK(word.limbs[0] == 0x3dcccccd);
  FAILS(sr_convert(converter, 0, 0, narrow, NULL, &message), BAD_ARGUMENT, "x has 64 bits");
  FAILS(sr_convert_seeded(converter, narrow, 0, 0, narrow + 1, NULL, 1, &message), BAD_ARGUMENT,
        "x has 64 bits");
  FAILS(sr_threshold(converter, 0, &word, &message), BAD_ARGUMENT, "sr_vector_threshold");
  sr_close(converter);
}

// Two rows of 33: each has a second block of one element and 31 zeros.
static void a_tensor(const sr_converter *no_blocks) {
  float x[66] = {1, 3, -4}, values[66], amax = 2688;
  uint8_t codes[64], scales[6];
  size_t code_bytes, scale_bytes;
  sr_tensor tensor = {2, 33, 1, codes, scales, 0};
  sr_converter *mx, *nv;
  x[65] = -96;
  SUCCEEDS(sr_open_profile("mxfp4", NULL, &mx, &message));
  SUCCEEDS(sr_tensor_bytes(mx, &tensor, &code_bytes, &scale_bytes, &message));
  CHECK(code_bytes == 64 && scale_bytes == 4);
  SUCCEEDS(sr_quantize(mx, x, sizeof *x, NULL, 1, 0, &tensor, &message));
  CHECK(codes[0] == 0x52 && codes[1] == 0x0e && codes[48] == 0x0f && tensor.tensor_scale == 1);
  CHECK(scales[0] == 127 && scales[1] == 0 && scales[3] == 131);
  SUCCEEDS(sr_dequantize(mx, &tensor, values, &message));
  CHECK(!memcmp(values, x, sizeof x));
  FAILS(sr_quantize(mx, x, 2, NULL, 1, 0, &tensor, &message), BAD_ARGUMENT, "x has 32 bits");
  FAILS(sr_quantize(mx, x, 4, &amax, 1, 0, &tensor, &message), BAD_ARGUMENT, "no use for amax");
  FAILS(sr_quantize(no_blocks, x, 4, NULL, 1, 0, &tensor, &message), BAD_ARGUMENT, "no scale");
  FAILS(sr_convert(mx, 0, 0, NULL, NULL, &message), BAD_ARGUMENT, "x, r, y, scale, flags");

  SUCCEEDS(sr_open_profile("nvfp4-torchao", NULL, &nv, &message));
  SUCCEEDS(sr_quantize(nv, x, sizeof *x, NULL, 0, 0, &tensor, &message));
  CHECK(tensor.tensor_scale == 96.0f / 2688 && scales[5] == 0x7e);
  SUCCEEDS(sr_quantize(nv, x, sizeof *x, &amax, 0, 0, &tensor, &message));
  SUCCEEDS(sr_dequantize(nv, &tensor, values, &message));
  CHECK(tensor.tensor_scale == 1 && values[65] == -96);
  tensor.tensor_scale = 0;
  FAILS(sr_dequantize(nv, &tensor, values, &message), BAD_ARGUMENT, "scale is 0");
  tensor.rows = SIZE_MAX;
  FAILS(sr_dequantize(nv, &tensor, values, &message), BAD_ARGUMENT, "no tensor has");
  sr_close(mx);
  sr_close(nv);
}

int main(void) {
  sr_converter *packed;
  SUCCEEDS(sr_open_profile("blackwell-e4m3x4", NULL, &packed, &message));
  fields(packed);
  arrays(packed);
  one_vector(packed);
  a_tensor(packed);
  sr_close(packed);
  an_adder();
  a_binary64_source();
  puts("every check held");
}

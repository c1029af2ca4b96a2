// Calls the functions that work from the signature, rightly and wrongly.
#include <pthread.h>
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

// -2.5 lies half way. A two's complement adder takes it up, toward -2, with the high words.
static void fixed_point(void) {
  const int16_t x[4] = {-640, -640, 32767, -32768};
  const uint8_t r[4] = {0x7f, 0x80, 0xff, 0};
  int8_t y[4];
  uint8_t flags[4];
  uint32_t code;
  double value;
  sr_array all[] = {SR_ARRAY("x", x), SR_ARRAY("r", r), SR_ARRAY("y", y), SR_ARRAY("flags", flags)};
  sr_converter *rounder;
  sr_word word;
  SUCCEEDS(sr_open_yaml("{from: sfix16_En8, to: int8}", &rounder, &message));
  SUCCEEDS(sr_evaluate(rounder, all, 4, 4, &message));
  CHECK(y[0] == -3 && y[1] == -2 && y[2] == 127 && y[3] == -128);
  CHECK(flags[2] == (SR_OVERFLOW | SR_INEXACT) && flags[3] == 0);
  SUCCEEDS(sr_threshold(rounder, (uint16_t)x[0], &word, &message));
  SUCCEEDS(sr_convert(rounder, (uint16_t)x[0], word.limbs[0], &code, NULL, &message));
  SUCCEEDS(sr_decode(rounder, code, &value, &message));
  CHECK(word.limbs[0] == 0x80 && code == 0xfe && value == -2);
  FAILS(sr_convert(rounder, (uint32_t)x[0], 0, &code, NULL, &message), TOO_WIDE, "16 bits");
  sr_close(rounder);
}

// 2048 + 1 + 1 in fp16, a term at a time. If the first word rounds up, the second sum is 2051.
static void a_dot_product(void) {
  const uint16_t ones[2] = {0x3c00, 0x3c00}, c[1] = {0x6800};
  const uint8_t r[2] = {8, 8};
  uint16_t y[1];
  uint32_t both = 0x3c003c00, addend = c[0], words = 0x08;
  sr_array all[] = {SR_ARRAY("a", ones), SR_ARRAY("b", ones), SR_ARRAY("c", c), SR_ARRAY("r", r),
                    SR_ARRAY("y", y)};
  sr_converter *dot;
  sr_vector *vector;
  sr_word word;
  SUCCEEDS(sr_open_yaml("{op: dot, terms: 2, group: 1, to: fp16, bits: 4}", &dot, &message));
  SUCCEEDS(sr_evaluate(dot, all, 5, 1, &message));
  CHECK(y[0] == 0x6802 && sr_field_lanes(dot, 0) == 2 && sr_r_bits(dot) == 8);
  SUCCEEDS(sr_vector_open(dot, &vector, &message));
  SUCCEEDS(sr_vector_set(vector, "a", &both, 1, &message));
  SUCCEEDS(sr_vector_set(vector, "b", &both, 1, &message));
  SUCCEEDS(sr_vector_set(vector, "c", &addend, 1, &message));
  FAILS(sr_vector_threshold(vector, 0, &word, &message), BAD_ARGUMENT, "r has not been set");
  // 4094 + 1 rounds up to 4096, where the next 1 is a quarter of a last place.
  addend = 0x6bff;
  SUCCEEDS(sr_vector_set(vector, "c", &addend, 1, &message));
  SUCCEEDS(sr_vector_set(vector, "r", &words, 1, &message));
  SUCCEEDS(sr_vector_threshold(vector, 0, &word, &message));
  CHECK(word.limbs[0] == 12);
  sr_vector_close(vector);
  sr_close(dot);
}

// It has a thread of its own, since Rust never frees the handle that it makes for the main one.
static void *a_matrix_product(void *unsuited) {
  const sr_converter *no_dot = (const sr_converter *)unsuited;
  enum { N = 300 };
  int8_t a[2][3] = {{1, 2, 3}, {-4, 5, -6}}, b[3][N];
  int32_t c[2][N] = {{0}}, y[2][N];
  sr_matrix left = {2, 3, a, 1}, right = {3, N, b, 1}, addend = {2, N, c, 4}, result = {2, N, y, 4};
  sr_converter *mac;
  for (int i = 0; i < 3 * N; i++) b[i / N][i % N] = (int8_t)(i % 251 - 125);
  c[1][N - 1] = 1000;
  SUCCEEDS(sr_open_yaml("{op: dot, terms: 2, a: int8, to: int32, rule: rne}", &mac, &message));
  SUCCEEDS(sr_matmul(mac, &left, &right, &addend, &result, 0, 0, 2, &message));
  for (int i = 0; i < 2; i++)
    for (int j = 0; j < N; j++)
      CHECK(y[i][j] == c[i][j] + a[i][0] * b[0][j] + a[i][1] * b[1][j] + a[i][2] * b[2][j]);
  SUCCEEDS(sr_matmul(mac, &left, &right, NULL, &result, 0, 0, 0, &message));
  CHECK(y[1][N - 1] == -4 * b[0][N - 1] + 5 * b[1][N - 1] - 6 * b[2][N - 1]);

  FAILS(sr_matmul(no_dot, &left, &right, NULL, &result, 0, 0, 0, &message), BAD_ARGUMENT, "op: dot");
  FAILS(sr_matmul(mac, &left, &left, NULL, &result, 0, 0, 0, &message), BAD_ARGUMENT, "b is 2 x 3");
  FAILS(sr_matmul(mac, &left, &right, &result, &result, 0, 0, 0, &message), BAD_ARGUMENT,
        "`y` overlaps `c`");
  FAILS(sr_matmul(mac, &left, &right, NULL, NULL, 0, 0, 0, &message), BAD_ARGUMENT, "`y` is null");
  result.element_size = 2;
  FAILS(sr_matmul(mac, &left, &right, NULL, &result, 0, 0, 0, &message), BAD_ARGUMENT, "32 bits");
  sr_close(mac);
  return NULL;
}

int main(void) {
  sr_converter *packed;
  pthread_t thread;
  SUCCEEDS(sr_open_profile("blackwell-e4m3x4", NULL, &packed, &message));
  fields(packed);
  arrays(packed);
  one_vector(packed);
  a_tensor(packed);
  CHECK(!pthread_create(&thread, NULL, a_matrix_product, packed) && !pthread_join(thread, NULL));
  sr_close(packed);
  an_adder();
  a_binary64_source();
  fixed_point();
  a_dot_product();
  puts("every check held");
}

// Calls every function rightly and wrongly. It compiles as C and as C++.
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sr_capi.h"

#define CHECK(truth) ((truth) ? (void)0 : fail(__LINE__, #truth))
#define SUCCEEDS(call) CHECK((call) == SR_STATUS_OK && message == NULL)
#define FAILS(call, status, cause) CHECK((call) == SR_STATUS_##status && message_has(cause))
#define REFUSES_NULL(call, name) FAILS(call, BAD_ARGUMENT, "`" name "` is null")

enum { HALFWAY = 0x3f880000, COUNT = 1 << 16, THREADS = 4 };

static char *message;
static sr_converter *e4m3;

static void fail(int line, const char *what) {
  fprintf(stderr, "line %d: %s\nmessage: %s\n", line, what, sr_text(message));
  exit(1);
}

static int message_has(const char *cause) {
  if (strstr(sr_text(message), cause) == NULL) return 0;
  sr_free_text(message);
  return 1;
}

static void opening(void) {
  sr_converter *converter = e4m3;
  char *yaml;
  FAILS(sr_open_yaml("to: e4m3\nbitz: 3", &converter, &message), BAD_SPEC, "spec:2: unknown key");
  CHECK(converter == NULL);
  CHECK(sr_open_yaml("", &converter, NULL) == SR_STATUS_BAD_SPEC);
  FAILS(sr_open_yaml("\xff", &converter, &message), BAD_ARGUMENT, "not UTF-8");
  FAILS(sr_open_profile("hopper", NULL, &converter, &message), BAD_SPEC, "unknown profile");
  FAILS(sr_open_profile("rdna4-e4m3", "relu", &converter, &message), BAD_SPEC, "overrides:1");
  FAILS(sr_open_file("missing.yaml", NULL, &converter, &message), BAD_SPEC, "missing.yaml");

  SUCCEEDS(sr_open_file("spec.yaml", "bits: 5", &converter, &message));
  SUCCEEDS(sr_spec(converter, &yaml, &message));
  CHECK(strstr(yaml, "{to: e5m2, from: binary32, rule: sr, bits: 5,") == yaml);
  sr_free_text(yaml);
  sr_close(converter);
}

static void one_value(void) {
  uint32_t y;
  uint8_t flags;
  double value;
  sr_word threshold;
  SUCCEEDS(sr_convert(e4m3, 0x44280000, 0, &y, &flags, &message));
  CHECK(y == 0x7e && flags == (SR_OVERFLOW | SR_INEXACT));
  SUCCEEDS(sr_decode(e4m3, y, &value, &message));
  CHECK(value == 448);
  SUCCEEDS(sr_threshold(e4m3, 0x3f800000, &threshold, &message));
  CHECK(threshold.limbs[0] == 0);
  SUCCEEDS(sr_convert(e4m3, HALFWAY, 0x8000, &y, NULL, &message));
  CHECK(y == 0x39);
  FAILS(sr_convert(e4m3, HALFWAY, 0x10000, &y, NULL, &message), TOO_WIDE, "its 16 bits");
  FAILS(sr_decode(e4m3, 0x100, &value, &message), TOO_WIDE, "its 8 bits");
}

static void wide_word(void) {
  sr_converter *converter;
  sr_word x = {{1}}, r, y;
  uint32_t narrow = 0;
  SUCCEEDS(sr_open_yaml("{to: e2m1, bits: full}", &converter, &message));
  // Of the 2^148 words, only the greatest takes binary32's least value up.
  SUCCEEDS(sr_threshold(converter, 1, &r, &message));
  CHECK(r.limbs[0] == ~0u && r.limbs[3] == ~0u && r.limbs[4] == 0xfffff && r.limbs[5] == 0);
  SUCCEEDS(sr_convert_wide(converter, &x, &r, &y, NULL, &message));
  CHECK(y.limbs[0] == 1);
  r.limbs[0]--;
  SUCCEEDS(sr_convert_slice_wide(converter, &x, &r, &y, NULL, 1, &message));
  CHECK(y.limbs[0] == 0);
  r.limbs[7] = 1;
  FAILS(sr_convert_slice_wide(converter, &x, &r, &y, NULL, 1, &message), TOO_WIDE, "element 0: r");
  FAILS(sr_convert(converter, 1, 0, &narrow, NULL, &message), BAD_ARGUMENT, "sr_convert_wide");
  FAILS(sr_convert_slice(converter, x.limbs, r.limbs, &narrow, NULL, 1, &message), BAD_ARGUMENT,
        "sr_convert_slice_wide");
  sr_close(converter);
}

static void packed_instruction(void) {
  sr_converter *converter;
  sr_word x = {{HALFWAY, HALFWAY, HALFWAY, HALFWAY}}, r = {{0}}, word = {{0x8000}}, y;
  char *trace;
  SUCCEEDS(sr_open_profile("blackwell-e4m3x4", NULL, &converter, &message));
  CHECK(sr_x_bits(converter) == 128 && sr_r_bits(converter) == 32 && sr_y_bits(converter) == 32);
  CHECK(sr_bits(converter) == 16 && sr_lane_count(converter) == 4);
  SUCCEEDS(sr_with_lane_word(converter, &r, 3, &word, &message));
  SUCCEEDS(sr_convert_wide(converter, &x, &r, &y, NULL, &message));
  CHECK(r.limbs[0] == 0x10000 && y.limbs[0] == 0x39383838);
  SUCCEEDS(sr_trace(converter, &x, &r, &trace, &message));
  CHECK(strstr(trace, "lane 3") != NULL);
  sr_free_text(trace);
  FAILS(sr_with_lane_word(converter, &r, 4, &word, &message), BAD_ARGUMENT, "choose 0 to 3");
  FAILS(sr_with_lane_word(converter, &r, 0, &r, &message), TOO_WIDE, "word = 0x10000");
  FAILS(sr_convert_seeded(converter, x.limbs, 1, 0, y.limbs, NULL, 4, &message), BAD_ARGUMENT, "lane");
  sr_close(converter);
}

static void bad_arrays(void) {
  uint32_t x[3] = {0}, r[3] = {0, 0, 0x10000}, y[3];
  FAILS(sr_convert_slice(e4m3, x, r, y, NULL, 3, &message), TOO_WIDE, "element 2: r");
  FAILS(sr_convert_slice(e4m3, x, r, x + 1, NULL, 2, &message), BAD_ARGUMENT, "`y` overlaps `x`");
  FAILS(sr_convert_slice(e4m3, x, r, y, NULL, SIZE_MAX, &message), BAD_ARGUMENT, "no array has");
  SUCCEEDS(sr_convert_slice(e4m3, x, x, x + 1, NULL, 1, &message));
  SUCCEEDS(sr_convert_slice(e4m3, NULL, NULL, NULL, NULL, 0, &message));
}

static void null_pointers(void) {
  sr_converter *converter;
  sr_word word = {{0}}, y;
  char *text;
  double value;
  REFUSES_NULL(sr_open_yaml(NULL, &converter, &message), "yaml");
  REFUSES_NULL(sr_open_yaml("to: e4m3", NULL, &message), "converter");
  REFUSES_NULL(sr_open_profile(NULL, NULL, &converter, &message), "name");
  REFUSES_NULL(sr_open_file(NULL, NULL, &converter, &message), "path");
  REFUSES_NULL(sr_spec(NULL, &text, &message), "converter");
  REFUSES_NULL(sr_spec(e4m3, NULL, &message), "yaml");
  REFUSES_NULL(sr_convert(NULL, 0, 0, y.limbs, NULL, &message), "converter");
  REFUSES_NULL(sr_convert(e4m3, 0, 0, NULL, NULL, &message), "y");
  REFUSES_NULL(sr_convert_wide(NULL, &word, &word, &y, NULL, &message), "converter");
  REFUSES_NULL(sr_convert_wide(e4m3, NULL, &word, &y, NULL, &message), "x");
  REFUSES_NULL(sr_convert_wide(e4m3, &word, NULL, &y, NULL, &message), "r");
  REFUSES_NULL(sr_convert_wide(e4m3, &word, &word, NULL, NULL, &message), "y");
  REFUSES_NULL(sr_convert_slice(NULL, NULL, NULL, NULL, NULL, 0, &message), "converter");
  REFUSES_NULL(sr_convert_slice(e4m3, word.limbs, NULL, y.limbs, NULL, 1, &message), "r");
  REFUSES_NULL(sr_convert_slice_wide(e4m3, NULL, &word, &y, NULL, 1, &message), "x");
  REFUSES_NULL(sr_convert_seeded(e4m3, word.limbs, 0, 0, NULL, NULL, 1, &message), "y");
  REFUSES_NULL(sr_threshold(NULL, 0, &y, &message), "converter");
  REFUSES_NULL(sr_threshold(e4m3, 0, NULL, &message), "threshold");
  REFUSES_NULL(sr_with_lane_word(e4m3, NULL, 0, &word, &message), "r");
  REFUSES_NULL(sr_with_lane_word(e4m3, &word, 0, NULL, &message), "word");
  REFUSES_NULL(sr_trace(e4m3, &word, &word, NULL, &message), "trace");
  REFUSES_NULL(sr_trace(NULL, &word, &word, &text, &message), "converter");
  CHECK(text == NULL);
  REFUSES_NULL(sr_decode(NULL, 0, &value, &message), "converter");
  REFUSES_NULL(sr_decode(e4m3, 0, NULL, &message), "value");
  CHECK(sr_x_bits(NULL) + sr_r_bits(NULL) + sr_y_bits(NULL) + sr_bits(NULL) + sr_lane_count(NULL) == 0);
  sr_close(NULL);
  sr_free_text(NULL);
}

// Converts HALFWAY with every word, through the handle that all the threads share.
static void *sweep(void *unused) {
  uint32_t *x = (uint32_t *)malloc(3 * COUNT * sizeof *x), *r = x + COUNT, *y = r + COUNT;
  uint8_t *flags = (uint8_t *)malloc(COUNT);
  for (uint32_t i = 0; i < COUNT; i++) {
    x[i] = HALFWAY;
    r[i] = i;
  }
  CHECK(sr_convert_slice(e4m3, x, r, y, flags, COUNT, NULL) == SR_STATUS_OK);
  for (uint32_t i = 0; i < COUNT; i++) CHECK(y[i] == 0x38 + (i >> 15) && flags[i] == SR_INEXACT);
  free(x);
  free(flags);
  return unused;
}

static void shared_handle(void) {
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, sweep, NULL) == 0);
  for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
}

int main(void) {
  SUCCEEDS(sr_open_yaml("{to: e4m3, bits: 16, overflow: saturate}", &e4m3, &message));
  opening();
  one_value();
  wide_word();
  packed_instruction();
  bad_arrays();
  null_pointers();
  shared_handle();
  sr_close(e4m3);
  puts("every check held");
}

// A bit-exact model of stochastic rounding hardware, through DPI-C. Link libsr_capi.
//
// Use the classes sr_converter and sr_vector, which stop the simulation with the cause when a call
// fails. To handle failures yourself, call the imports; sr_capi.h describes each.
package sr_capi_pkg;

  // Any field: x, r or y. Lane 0 is lowest.
  typedef bit [255:0] sr_word;

  // Any field of any unit, such as a whole block. Lane 0 is lowest.
  typedef bit [16383:0] sr_wide;

  typedef enum int {
    SR_STATUS_OK = 0,
    SR_STATUS_BAD_SPEC = 1,
    SR_STATUS_TOO_WIDE = 2,
    SR_STATUS_BAD_ARGUMENT = 3,
    SR_STATUS_INTERNAL = 4
  } sr_status;

  // The bits of flags.
  typedef enum bit [7:0] {
    SR_INEXACT = 8'h01,
    SR_UNDERFLOW = 8'h02,
    SR_OVERFLOW = 8'h04,
    SR_INVALID = 8'h10
  } sr_flag;

  import "DPI-C" function int sr_open_yaml(
    input string yaml, output chandle converter, output chandle message);
  import "DPI-C" function int sr_open_profile(
    input string name, input string overrides, output chandle converter, output chandle message);
  import "DPI-C" function int sr_open_file(
    input string path, input string overrides, output chandle converter, output chandle message);
  import "DPI-C" function void sr_close(input chandle converter);

  import "DPI-C" function int sr_spec(
    input chandle converter, output chandle yaml, output chandle message);
  import "DPI-C" function int unsigned sr_x_bits(input chandle converter);
  import "DPI-C" function int unsigned sr_r_bits(input chandle converter);
  import "DPI-C" function int unsigned sr_y_bits(input chandle converter);
  import "DPI-C" function int unsigned sr_bits(input chandle converter);
  import "DPI-C" function int unsigned sr_lane_count(input chandle converter);

  import "DPI-C" function int sr_convert_wide(
    input chandle converter, input sr_word x, input sr_word r,
    output sr_word y, output byte unsigned flags, output chandle message);
  import "DPI-C" function int sr_threshold(
    input chandle converter, input int unsigned x, output sr_word threshold,
    output chandle message);
  import "DPI-C" function int sr_with_lane_word(
    input chandle converter, inout sr_word r, input int unsigned lane, input sr_word word,
    output chandle message);
  import "DPI-C" function int sr_trace(
    input chandle converter, input sr_word x, input sr_word r, output chandle trace,
    output chandle message);
  import "DPI-C" function int sr_decode(
    input chandle converter, input int unsigned y, output real value, output chandle message);

  import "DPI-C" function int unsigned sr_field_count(input chandle converter);
  import "DPI-C" function string sr_field_name(input chandle converter, input int unsigned index);
  import "DPI-C" function string sr_field_format(input chandle converter, input int unsigned index);
  import "DPI-C" function int sr_field_is_input(input chandle converter, input int unsigned index);
  import "DPI-C" function int unsigned sr_field_lanes(
    input chandle converter, input int unsigned index);
  import "DPI-C" function int unsigned sr_field_lane_bits(
    input chandle converter, input int unsigned index);

  import "DPI-C" function int sr_vector_open(
    input chandle converter, output chandle opened, output chandle message);
  import "DPI-C" function void sr_vector_close(input chandle opened);
  import "DPI-C" function int sr_vector_set(
    input chandle opened, input string field, input sr_wide limbs, input int unsigned limb_count,
    output chandle message);
  import "DPI-C" function int sr_vector_get(
    input chandle opened, input string field, output sr_wide limbs, input int unsigned limb_count,
    output chandle message);
  import "DPI-C" function int sr_vector_threshold(
    input chandle opened, input int unsigned lane, output sr_word threshold,
    output chandle message);
  import "DPI-C" function int sr_vector_trace(
    input chandle opened, output chandle trace, output chandle message);

  import "DPI-C" function string sr_text(input chandle text);
  import "DPI-C" function void sr_free_text(input chandle text);

  // Reads a message, a spec or a trace as a string, and frees it.
  function automatic string sr_take_text(chandle text);
    string copy;
    copy = sr_text(text);
    sr_free_text(text);
    return copy;
  endfunction

  // Stops the simulation with the cause, if a call failed.
  function automatic void sr_require(int status, chandle message);
    string cause;
    if (status != SR_STATUS_OK) begin
      cause = sr_take_text(message);
      $fatal(1, "sr_converter: %s", cause);
    end
  endfunction

  // The model of one spec. Words come back as outputs, since a method cannot return over 64 bits
  // under some simulators.
  class sr_converter;
    local chandle handle;

    // `yaml` is the spec; with a `profile` or a `file`, its keys override theirs.
    function new(string yaml = "", string profile = "", string file = "");
      chandle message;
      int status;
      if (profile != "" && file != "") $fatal(1, "sr_converter: give a profile or a file, not both");
      if (profile != "") status = sr_open_profile(profile, yaml, handle, message);
      else if (file != "") status = sr_open_file(file, yaml, handle, message);
      else status = sr_open_yaml(yaml, handle, message);
      sr_require(status, message);
    endfunction

    // Frees the model. A conversion after this is an error.
    function void close();
      sr_close(handle);
      handle = null;
    endfunction

    // The spec as one line of YAML.
    function string spec();
      chandle yaml, message;
      int status;
      status = sr_spec(handle, yaml, message);
      sr_require(status, message);
      return sr_take_text(yaml);
    endfunction

    // The widths of the fields and of one lane's random word, and the number of lanes.
    function int unsigned x_bits(); return sr_x_bits(handle); endfunction
    function int unsigned r_bits(); return sr_r_bits(handle); endfunction
    function int unsigned y_bits(); return sr_y_bits(handle); endfunction
    function int unsigned bits(); return sr_bits(handle); endfunction
    function int unsigned lane_count(); return sr_lane_count(handle); endfunction

    // Converts one value or one packed instruction. Under a deterministic rule, r is 0.
    function void convert(sr_word x, sr_word r, output sr_word y, output bit [4:0] flags);
      chandle message;
      int status;
      byte unsigned raised;
      status = sr_convert_wide(handle, x, r, y, raised, message);
      sr_require(status, message);
      flags = 5'(raised & 8'h1f);
    endfunction

    // The least word at which one lane's input rounds the other way than at 0; 0 if none does.
    function void threshold(int unsigned x, output sr_word word);
      chandle message;
      int status;
      status = sr_threshold(handle, x, word, message);
      sr_require(status, message);
    endfunction

    // The random operand r, changed so that `lane` gets the random word `word`.
    function void with_lane_word(sr_word r, int unsigned lane, sr_word word, output sr_word operand);
      chandle message;
      int status;
      operand = r;
      status = sr_with_lane_word(handle, operand, lane, word, message);
      sr_require(status, message);
    endfunction

    // The wires of each stage of the datapath, as lines of text.
    function string trace(sr_word x, sr_word r);
      chandle text, message;
      int status;
      status = sr_trace(handle, x, r, text, message);
      sr_require(status, message);
      return sr_take_text(text);
    endfunction

    // The value of one lane's code.
    function real decode(int unsigned y);
      chandle message;
      int status;
      real value;
      status = sr_decode(handle, y, value, message);
      sr_require(status, message);
      return value;
    endfunction

    // The fields of a vector, by index: the inputs, then the outputs.
    function int unsigned field_count(); return sr_field_count(handle); endfunction
    function string field_name(int unsigned i); return sr_field_name(handle, i); endfunction
    function string field_format(int unsigned i); return sr_field_format(handle, i); endfunction
    function bit field_is_input(int unsigned i); return sr_field_is_input(handle, i) != 0; endfunction
    function int unsigned field_lanes(int unsigned i); return sr_field_lanes(handle, i); endfunction
    function int unsigned field_lane_bits(int unsigned i);
      return sr_field_lane_bits(handle, i);
    endfunction

    // What the imports take as `converter`.
    function chandle native(); return handle; endfunction
  endclass

  // One vector of any unit: set each input by its name, then get the outputs.
  class sr_vector;
    local chandle handle;

    function new(sr_converter converter);
      chandle message;
      int status;
      status = sr_vector_open(converter.native(), handle, message);
      sr_require(status, message);
    endfunction

    function void close();
      sr_vector_close(handle);
      handle = null;
    endfunction

    // An input keeps its value until it is set again.
    function void set(string field, sr_wide value);
      chandle message;
      int status;
      status = sr_vector_set(handle, field, value, $bits(sr_wide) / 32, message);
      sr_require(status, message);
    endfunction

    function void get(string field, output sr_wide value);
      chandle message;
      int status;
      status = sr_vector_get(handle, field, value, $bits(sr_wide) / 32, message);
      sr_require(status, message);
    endfunction

    // The least word at which `lane` rounds the other way than at 0; 0 if none does.
    function void threshold(int unsigned lane, output sr_word word);
      chandle message;
      int status;
      status = sr_vector_threshold(handle, lane, word, message);
      sr_require(status, message);
    endfunction

    // The wires of each stage of the datapath, as lines of text.
    function string trace();
      chandle text, message;
      int status;
      status = sr_vector_trace(handle, text, message);
      sr_require(status, message);
      return sr_take_text(text);
    endfunction
  endclass

endpackage

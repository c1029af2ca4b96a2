// A scoreboard for a converter. It has no clock, no signals and no output of its own: its methods
// return text, which a plain testbench prints and a UVM component hands to `uvm_error.
package sr_scoreboard_pkg;
  import sr_capi_pkg::*;

  class sr_scoreboard;
    local sr_converter converter;
    local bit has_flags;
    longint unsigned checked = 0;
    longint unsigned mismatches = 0;

    // Clear `design_has_flags` if the design has no flags port.
    function new(sr_converter model, bit design_has_flags = 1);
      converter = model;
      has_flags = design_has_flags;
    endfunction

    // Judges one conversion. Returns "" if it is right, and otherwise a report with the trace.
    // The arguments have four states, so that an X or a Z is a mismatch and not a zero.
    function string check(logic [255:0] x, logic [255:0] r, logic [255:0] y, logic [4:0] flags);
      sr_word right_y = '0;
      bit [4:0] right_flags = '0;
      string trace;
      checked++;
      if ($isunknown({x, r})) begin
        mismatches++;
        return $sformatf("an input has X or Z bits: x=%0h r=%0h", x, r);
      end
      converter.convert(x, r, right_y, right_flags);
      if (y === right_y && (!has_flags || flags === right_flags)) return "";
      mismatches++;
      trace = converter.trace(x, r);
      return $sformatf("x=%0h r=%0h: the design gives y=%0h flags=%h, the model y=%0h flags=%h\n%s",
                       x, r, y, flags, right_y, right_flags, trace);
    endfunction

    // A run that checked nothing has not passed.
    function bit passed();
      return checked > 0 && mismatches == 0;
    endfunction

    function string summary();
      return $sformatf("%0d checked, %0d wrong", checked, mismatches);
    endfunction
  endclass

endpackage

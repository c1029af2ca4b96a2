// The scoreboard as a UVM component. Connect a monitor's analysis port to its analysis_export, and
// set the string "spec" (YAML) or "profile" for it in uvm_config_db.
`include "uvm_macros.svh"

package sr_uvm_pkg;
  import uvm_pkg::*;
  import sr_capi_pkg::*;
  import sr_scoreboard_pkg::*;

  // One conversion as a monitor saw it. Assign whole fields, so that their high bits are zero.
  class sr_item extends uvm_sequence_item;
    `uvm_object_utils(sr_item)
    logic [255:0] x;
    logic [255:0] r = '0;
    logic [255:0] y;
    logic [4:0] flags;

    function new(string name = "sr_item");
      super.new(name);
    endfunction
  endclass

  class sr_subscriber extends uvm_subscriber #(sr_item);
    `uvm_component_utils(sr_subscriber)
    local sr_scoreboard scoreboard;

    function new(string name, uvm_component parent);
      super.new(name, parent);
    endfunction

    virtual function void build_phase(uvm_phase phase);
      sr_converter converter;
      string yaml, profile;
      bit has_flags = 1;
      super.build_phase(phase);
      void'(uvm_config_db#(string)::get(this, "", "spec", yaml));
      void'(uvm_config_db#(string)::get(this, "", "profile", profile));
      void'(uvm_config_db#(bit)::get(this, "", "has_flags", has_flags));
      converter = new(yaml, profile);
      scoreboard = new(converter, has_flags);
    endfunction

    virtual function void write(sr_item t);
      string report = scoreboard.check(t.x, t.r, t.y, t.flags);
      if (report != "") `uvm_error("SR_MISMATCH", report)
    endfunction

    virtual function void check_phase(uvm_phase phase);
      if (scoreboard.passed()) `uvm_info("SR_PASS", scoreboard.summary(), UVM_LOW)
      else `uvm_error("SR_FAIL", scoreboard.summary())
    endfunction
  endclass

endpackage

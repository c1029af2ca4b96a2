// The module `right`, with a fault for each plusarg. Macros give the ports' widths.
module sr_convert (
    input  logic [`X-1:0] x,
    input  logic [`R-1:0] r,
    output logic [`Y-1:0] y,
    output logic [4:0]    flags
);
  logic stuck_word_bit, no_underflow;
  logic [4:0] right_flags;

  initial begin
    stuck_word_bit = $test$plusargs("stuck_word_bit") != 0;
    no_underflow = $test$plusargs("no_underflow") != 0;
  end

  right right (.x, .r(r | `R'(stuck_word_bit)), .y, .flags(right_flags));
  assign flags = right_flags & ~{3'b0, no_underflow, 1'b0};
endmodule

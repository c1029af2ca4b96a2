// Adds 1 and -2^-24 in fp16, on each side of the threshold.
module add;
  import sr_capi_pkg::*;

  initial begin
    sr_converter adder;
    sr_vector vector;
    sr_word threshold;
    sr_wide y;
    adder = new("{op: add, to: fp16, bits: 4}");
    vector = new(adder);
    vector.set("a", sr_wide'(16'h3c00));
    vector.set("b", sr_wide'(16'h8001));
    vector.threshold(0, threshold);
    for (sr_word r = threshold - 1; r <= threshold; r++) begin
      vector.set("r", sr_wide'(r));
      vector.get("y", y);
      $display("r=%0h y=%h", r, y[15:0]);
    end
    vector.close();
    adder.close();
    $finish;
  end
endmodule
